import { short, withinError } from '../../api/numbers.ts';
import { drawGallery, hasSideViews, type Tile } from '../figures/bodies/gallery.ts';
import { coordinatesAlong, defineCoordinates, drawViews } from '../figures/bodies/views.ts';
import type { Figure } from '../figures/figure.ts';
import type { Content } from '../markup.ts';
import { italic, signed } from '../picture/lettering.ts';
import { CROWD, stems, THRONG, type Marks } from '../picture/scene.ts';
import type { Sited, Stage } from '../stage/stage.ts';

/** A picture's note gives the energy to this share of it, and the tables give the rest. */
const NOTE_ERROR = 1e-4;

export const noun = (sites: string, count: number): string =>
  `${sites === 'surface' ? 'window' : 'trap'}${count === 1 ? '' : 's'}`;

export function absorbersTitle({ setting: { sites, absorb } }: Stage, count: number): string {
  if (count === 0) return 'An absorbing part of the wall';
  return `${count} ${noun(sites, count)}${absorb === undefined ? '' : ' and an absorbing part'}`;
}

export const equation = (name: string, value: number): Content => [italic(name), ` = ${signed(short(value))}`];

export const energyNote = (energy: number, error: number): Content => [
  italic('p'),
  ` = ${signed(withinError(energy, Math.max(error, NOTE_ERROR * Math.abs(energy))))}`,
];

export const tile = (stage: Stage, label: Content, note: Content, sited: Sited): Tile => ({
  label,
  note,
  scene: stage.scene,
  marks: stage.sites(sited),
  coplanar: sited.coplanar,
});

function depthNote(all: readonly Marks[]): string {
  const counts = all.filter(({ normals }) => normals).map(({ points }) => points.length);
  return [
    all.some((marks) => stems(marks).length > 0) ? 'Stems run to the outlined middle plane. ' : '',
    counts.some((count) => count > 0 && count <= THRONG) ? 'Pale windows are on the far side. ' : '',
    counts.some((count) => count > THRONG) ? `With over ${THRONG} windows, those on the far side are left out. ` : '',
  ].join('');
}

function sizeNote(stage: Stage, all: readonly Marks[]): string {
  const counts = all.map(({ points }) => points.length).filter((count) => count > 0);
  const [factor, ...others] = new Set(counts.map((count) => stage.enlargement(count)));
  if (factor === undefined)
    return counts.length > 0 && !stage.setting.windows ? 'Sites are points, drawn at a size that shows.' : '';
  if (others.length > 0) return 'Small sites are enlarged.';
  return factor === 1 ? 'Sites are drawn to scale.' : `Sites are drawn at ${short(factor)} times their size.`;
}

export function gallery(stage: Stage, name: string, title: string, tiles: readonly Tile[]): Figure {
  const all = tiles.map(({ marks }) => marks);
  const sides = hasSideViews(tiles)
    ? 'Below each is its side view, where a dashed line is the plane that holds every site. '
    : '';
  return {
    name,
    title,
    caption: `${depthNote(all)}${sides}${sizeNote(stage, all)}`,
    ...drawGallery(name, stage.home, tiles),
  };
}

/** One placement: shaded, and along three axes. */
export function placementFigures(stage: Stage, title: string, note: Content, sited: Sited): Figure[] {
  const { points, coplanar } = sited;
  const count = points.length - (stage.setting.fixed?.length ?? 0);
  const planarity = coplanar !== undefined && points.length > 3 && (coplanar ? ', coplanar' : ', not coplanar');
  const only = tile(stage, count > 0 && [equation('N', count), planarity], note, sited);
  const caption = [
    `Three perpendicular views to one scale${only.marks.axes.every((axis) => axis.some((cosine) => Math.abs(cosine) === 1)) ? '' : ', turned to the plane of the sites'}.`,
    coplanar && points.length > 2 ? ' Every site lies in the plane that is dashed.' : '',
    points.length > 0 && points.length <= CROWD
      ? ' Numbers are rows of points.csv; sites that hide each other share a label, the nearest first.'
      : '',
    defineCoordinates(coordinatesAlong(stage, only.marks.axes)),
  ].join('');
  return [
    gallery(stage, 'placement', title, [only]),
    { name: 'views', title: 'Along the principal axes', caption, ...drawViews(stage, only.marks, coplanar ?? false) },
  ];
}
