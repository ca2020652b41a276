import { dot } from '../../../core/geometry/vector.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import { project, round, type Frame } from './camera.ts';
import { FIXED, INK, MUTED, NON_COPLANAR, NON_COPLANAR_DOTS } from './colours.ts';
import { FAR_SIDE, segments } from './overlay.ts';
import { CROWD, stems, THRONG, type Marks } from './scene.ts';

/** A disc seen edge on keeps this share of its width. */
const THINNEST = 0.35;
/** The least radius of a site, in pixels. */
const SPECK = 0.6;
/** Pixels from a site to the ring that says that a constraint holds it. */
export const RING = 2;

const pixelRadius = (frame: Frame, { radii }: Marks, j: number): number =>
  round(Math.max(SPECK, radii[j] * frame.scale));

export const colourOf = ({ colour, points }: Marks): string =>
  colour === NON_COPLANAR && points.length > THRONG ? NON_COPLANAR_DOTS : colour;

/** Far balls of a crowd fade, as through the body. */
const fading = (depth: number): number => round(Math.min(1, Math.max(0.3, 0.75 + 0.4 * depth)));

/** The lines from traps to the middle plane, with their feet. */
export function drawStems(frame: Frame, marks: Marks): Content {
  const lines = stems(marks);
  const feet = lines
    .map(([, foot]) => project(frame, foot))
    .map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="1.1"/>`);
  return (
    lines.length > 0 &&
    markup`<path d="${segments(frame, lines.flat())}" stroke="${MUTED}" stroke-width="0.7"/><g fill="${MUTED}">${feet}</g>`
  );
}

/** Dots, as the round ends of one path for each look, in a sixth of the bytes. Windows on the far side are left out. */
function drawDots(frame: Frame, marks: Marks, order: readonly number[]): Markup {
  const { points, normals, fixed } = marks;
  const colour = colourOf(marks);
  const paths = new Map<string, { look: Markup; path: string }>();
  for (const j of order) {
    const facing = normals && dot(normals[j], frame.view.eye);
    if (facing !== undefined && facing < 0) continue;
    const opacity = facing === undefined ? fading(dot(points[j], frame.view.eye)) : 1;
    const look = markup`stroke="${j < fixed ? FIXED : colour}" stroke-width="${2 * pixelRadius(frame, marks, j)}" opacity="${opacity}"`;
    if (!paths.has(look.text)) paths.set(look.text, { look, path: '' });
    paths.get(look.text)!.path += `M${project(frame, points[j]).join(' ')}h.01`;
  }
  return markup`<g class="sites" stroke-linecap="round">${[...paths.values()].map(({ look, path }) => markup`<path ${look} d="${path}"/>`)}</g>`;
}

/** Balls or discs, from the back to the front. */
export function drawSites(frame: Frame, marks: Marks): Markup {
  const { points, normals, colour, fixed } = marks;
  const { right, top, eye } = frame.view;
  const order = [...points.keys()].sort((j, k) => dot(points[j], eye) - dot(points[k], eye));
  if (points.length > THRONG) return drawDots(frame, marks, order);
  const sites = order.map((j) => {
    const [[x, y], r] = [project(frame, points[j]), pixelRadius(frame, marks, j)];
    const fill = j < fixed && markup` fill="${FIXED}"`;
    if (!normals) {
      const opacity = points.length > CROWD ? fading(dot(points[j], eye)) : 1;
      const gleam = markup`<circle cx="${round(x - 0.3 * r)}" cy="${round(y - 0.35 * r)}" r="${round(0.3 * r)}" fill="#fff" fill-opacity="0.55" stroke="none"/>`;
      return markup`<g opacity="${opacity}"><circle cx="${x}" cy="${y}" r="${r}"${fill}/>${gleam}</g>`;
    }
    const facing = dot(normals[j], eye);
    const angle = round((-180 / Math.PI) * Math.atan2(dot(normals[j], top), dot(normals[j], right)));
    const opacity = facing < FAR_SIDE.cosine ? FAR_SIDE.opacity : 1;
    return markup`<ellipse rx="${round(r * Math.max(THINNEST, Math.abs(facing)))}" ry="${r}" transform="translate(${x} ${y}) rotate(${angle})" opacity="${opacity}"${fill}/>`;
  });
  return markup`<g class="sites" fill="${colour}" stroke="#000" stroke-opacity="0.45" stroke-width="0.5">${sites}</g>`;
}

/** A ring around each site that a constraint holds, and a line between two that one holds apart. */
export function drawHeld(frame: Frame, marks: Marks): Content {
  const { points, held } = marks;
  const rings = [...new Set(held.flat())].map((j) => {
    const [x, y] = project(frame, points[j]);
    return markup`<circle cx="${x}" cy="${y}" r="${round(pixelRadius(frame, marks, j) + RING)}"/>`;
  });
  const ends = held.filter((sites) => sites.length === 2).flatMap((pair) => pair.map((j) => points[j]));
  const links = ends.length > 0 && markup`<path d="${segments(frame, ends)}" stroke-dasharray="1.5 2"/>`;
  return held.length > 0 && markup`<g class="held" fill="none" stroke="${INK}" stroke-width="0.9">${rings}${links}</g>`;
}
