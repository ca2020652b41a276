export const INK = '#1f2933';
export const MUTED = '#66727f';
export const FAINT = '#aab4be';
export const RULE = '#e3e8ed';
export const COPLANAR = '#d1362f';
export const NON_COPLANAR = '#ee9b00';
/** The same for dots, which are too small to show in so pale a colour. */
export const NON_COPLANAR_DOTS = '#a85500';
export const FIXED = '#3e4c59';
export const ALLOWED = '#009e73';
export const REPAIRED = '#d0189b';
/** For named parts of the wall: none is near a colour that has another meaning. */
export const PARTS = ['#7b4fc9', '#a6761d', '#17a8c4', '#8a9a0b', '#1f4fd1', '#777777'];
/** The body in a line drawing: its fill and its line. */
export const PAPER = { fill: '#e9f0f7', line: '#2c6ca8' } as const;
export const FONT = 'Helvetica, Arial, sans-serif';

/** The wall's colour, and the opacity of one sheet of it seen face on and the most that its slant and its shade add. A sheet seen from behind is lit evenly. */
export const GLASS = { rgb: [44, 108, 168], face: 0.055, rim: 0.36, shade: 0.07, behind: 0.6 } as const;
/** Toward the lamp, in the picture's right, top and depth. */
export const LAMP = [-0.45, 0.65, 0.61] as const;
/** The share of a field's brightness that the lamp decides: little, so that colours can still be read off the bar. */
export const LIGHT = 0.15;

/** Okabe and Ito's colours for colour-blind readers, less their yellow. */
export const SERIES = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333'];

/** Nine even samples of the viridis colour map. */
export const VIRIDIS = [
  '#440154',
  '#472d7b',
  '#3b528b',
  '#2c728e',
  '#21918c',
  '#28ae80',
  '#5ec962',
  '#addc30',
  '#fde725',
];

/** Red, green and blue from 0 to 255, for a level from 0 to 1. */
export function viridis(level: number): number[] {
  const place = Math.min(1, Math.max(0, level)) * (VIRIDIS.length - 1);
  const below = Math.min(Math.floor(place), VIRIDIS.length - 2);
  return [1, 3, 5].map((at) => {
    const [from, to] = [below, below + 1].map((stop) => parseInt(VIRIDIS[stop].slice(at, at + 2), 16));
    return Math.round(from + (place - below) * (to - from));
  });
}
