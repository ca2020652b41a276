import { dot, type Vec3 } from '../../../core/geometry/vector.ts';
import { markup, type Markup } from '../markup.ts';
import { GLASS, INK, MUTED } from './colours.ts';
import type { Frame } from './raster.ts';
import { stems, type Marks, type Scene, type View } from './scene.ts';

const round = (value: number): number => Math.round(10 * value) / 10;

const project = ({ view, scale, origin }: Frame, point: Vec3): [number, number] => [
  round(origin[0] + scale * dot(point, view.right)),
  round(origin[1] - scale * dot(point, view.top)),
];

const segments = (frame: Frame, ends: readonly Vec3[]): string =>
  ends.map((end, k) => `${k % 2 ? 'L' : 'M'}${project(frame, end).join(' ')}`).join('');

export const drawOutline = (frame: Frame, ends: readonly Vec3[]): Markup =>
  markup`<path d="${segments(frame, ends)}" fill="none" stroke="rgb(${GLASS.rgb.join()})" stroke-opacity="0.5" stroke-width="0.6"/>`;

/** Balls with their stems, or discs, from the back to the front. */
export function drawSites(scene: Scene, frame: Frame, marks: Marks): Markup {
  const { points, radii, normals, colour } = marks;
  const { right, top, eye } = frame.view;
  const lines = stems(scene, marks).filter(([from], j) => Math.abs(from[scene.up]) > radii[j] / 4);
  const feet = lines
    .map(([, foot]) => project(frame, foot))
    .map(([x, y]) => markup`<circle cx="${x}" cy="${y}" r="1.1"/>`);
  const order = [...points.keys()].sort((j, k) => dot(points[j], eye) - dot(points[k], eye));
  const sites = order.map((j) => {
    const [x, y] = project(frame, points[j]);
    const r = round(Math.max(0.6, radii[j] * frame.scale));
    if (!normals) {
      // Far balls of a crowd fade, as through the body.
      const opacity = points.length > 30 ? round(0.75 + 0.4 * dot(points[j], eye)) : 1;
      return markup`<g opacity="${Math.min(1, opacity)}"><circle cx="${x}" cy="${y}" r="${r}"/><circle cx="${round(x - 0.3 * r)}" cy="${round(y - 0.35 * r)}" r="${round(0.3 * r)}" fill="#fff" fill-opacity="0.55" stroke="none"/></g>`;
    }
    const facing = dot(normals[j], eye);
    const angle = round((-180 / Math.PI) * Math.atan2(dot(normals[j], top), dot(normals[j], right)));
    return markup`<ellipse rx="${round(r * Math.max(0.35, Math.abs(facing)))}" ry="${r}" transform="translate(${x} ${y}) rotate(${angle})" opacity="${facing < -0.2 ? 0.45 : 1}"/>`;
  });
  return markup`${lines.length > 0 && markup`<path d="${segments(frame, lines.flat())}" stroke="${MUTED}" stroke-width="0.7"/><g fill="${MUTED}">${feet}</g>`}<g class="sites" fill="${colour}" stroke="#000" stroke-opacity="0.45" stroke-width="0.5">${sites}</g>`;
}

/** Rings with names, for a map's extrema; those that face away are left out. */
export function drawNames(frame: Frame, { points, normals, names = [] }: Marks): Markup {
  return markup`${names.map((name, j) => {
    if (normals && dot(normals[j], frame.view.eye) < -0.1) return false;
    const [x, y] = project(frame, points[j]);
    const text = (paint: Markup): Markup =>
      markup`<text x="${x}" y="${round(y - 9)}" text-anchor="middle" font-size="12" ${paint}>${name}</text>`;
    return markup`<circle cx="${x}" cy="${y}" r="4" fill="#fff" stroke="${INK}" stroke-width="1.2"/>${text(markup`fill="#fff" stroke="#fff" stroke-width="3" stroke-linejoin="round"`)}${text(markup`fill="${INK}"`)}`;
  })}`;
}

/** The coordinate axes, about the pixel (x, y). */
export function drawAxes({ right, top }: View, x: number, y: number): Markup {
  const axes = [...'xyz'].map((name, c) => {
    const at = (length: number): number[] => [round(x + length * right[c]), round(y - length * top[c])];
    const [textX, textY] = at(17 + 6 / Math.max(0.3, Math.hypot(right[c], top[c])));
    return markup`<path d="M${x} ${y}L${at(17).join(' ')}" stroke="${MUTED}"/><text x="${textX}" y="${round(textY + 3)}">${name}</text>`;
  });
  return markup`<g fill="${MUTED}" font-size="11" font-style="italic" text-anchor="middle">${axes}</g>`;
}
