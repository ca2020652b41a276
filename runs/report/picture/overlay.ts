import { dot, type Vec3 } from '../../../core/geometry/vector.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import { project, round, type Frame } from './camera.ts';
import { GLASS, INK, PAPER, REPAIRED } from './colours.ts';
import { haloed } from './lettering.ts';
import { type Marks, type Mesh, type Pin, type Scene } from './scene.ts';
import { shadows } from './shadow.ts';

/** The opacity of a layer where it faces the eye, and where it faces away. */
const TINT = { near: 0.2, far: 0.09 };
/** A window whose normal points away from the eye by more than this cosine is on the far side, and has this opacity. */
export const FAR_SIDE = { cosine: -0.2, opacity: 0.45 };

export const segments = (frame: Frame, ends: readonly Vec3[]): string =>
  ends.map((end, k) => `${k % 2 ? 'L' : 'M'}${project(frame, end).join(' ')}`).join('');

export const drawOutline = (frame: Frame, ends: readonly Vec3[]): Markup =>
  markup`<path d="${segments(frame, ends)}" fill="none" stroke="rgb(${GLASS.rgb.join()})" stroke-opacity="0.5" stroke-width="0.6"/>`;

/** The body as a line drawing. The fill hides the heavy line wherever it is not the outermost. */
export function drawSilhouette(body: Mesh, frame: Frame): Markup {
  const [path] = shadows(body, frame, [1]);
  return markup`<g stroke="${PAPER.line}" stroke-linejoin="round"><path d="${path}" fill="none" stroke-width="1.6"/><path d="${path}" fill="${PAPER.fill}" stroke-width="0.5" stroke-opacity="0.35"/></g>`;
}

export const drawLayers = ({ layers }: Scene, frame: Frame): Content =>
  layers.map((layer) => {
    const [far, near, rim] = shadows(layer, frame, [-1, 1, 0]);
    return markup`<g class="layer" fill="${layer.colour}"><path d="${far}" fill-opacity="${TINT.far}"/><path d="${near}" fill-opacity="${TINT.near}"/><path d="${rim}" fill="none" stroke="${layer.colour}" stroke-width="0.8" stroke-linejoin="round"/></g>`;
  });

/** About the origin: a star for the release point, and a ring for a repair. */
export const PIN_SHAPES: Readonly<Record<Pin['kind'], Markup>> = {
  release: markup`<path d="M0-7.5 1.8-2.5 7.1-2.3 2.9.9 4.4 6.1 0 3-4.4 6.1-2.9.9-7.1-2.3-1.8-2.5Z" fill="#fff" stroke="${INK}" stroke-width="1.1" stroke-linejoin="round"/>`,
  repair: markup`<circle r="5.5" fill="none" stroke="${REPAIRED}" stroke-width="1.4"/>`,
};

export const drawPins = ({ pins }: Scene, frame: Frame): Content =>
  pins.map(
    ({ kind, point }) =>
      markup`<g class="${kind}" transform="translate(${project(frame, point).join(' ')})">${PIN_SHAPES[kind]}</g>`,
  );

/** Rings with names, for points of an opaque wall; those that face away are left out. */
export function drawNames(frame: Frame, { points, normals, names = [] }: Marks): Content {
  return names.map((name, j) => {
    if (!name || (normals && dot(normals[j], frame.view.eye) < FAR_SIDE.cosine / 2)) return false;
    const [x, y] = project(frame, points[j]);
    const text = markup`<text x="${x}" y="${round(y - 9)}" text-anchor="middle" font-size="12">${name}</text>`;
    return markup`<g fill="${INK}"><circle cx="${x}" cy="${y}" r="4" fill="#fff" stroke="${INK}" stroke-width="1.2"/>${haloed(text)}</g>`;
  });
}
