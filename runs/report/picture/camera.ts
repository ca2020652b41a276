import { addScaled, cross, dot, scale, unit, type Vec3 } from '../../../core/geometry/vector.ts';
import { UP, type Directions, type Mesh, type View } from './scene.ts';

/** A picture's size, and where the scene lies in it. */
export interface Frame {
  readonly view: View;
  readonly width: number;
  readonly height: number;
  /** Pixels to one unit of the scene. */
  readonly scale: number;
  /** The pixel of the scene's origin. */
  readonly origin: readonly [number, number];
}

/** An eye this close to `up`, as a cosine, has no upright view. */
const OVERHEAD = 0.9999;

/** From the direction `eye`, with `up` at the top; or, from straight above or below, with `across` to the right. */
export function lookFrom(eye: Vec3, up: Vec3 = UP, across: Vec3 = [1, 0, 0]): View {
  const right = unit(Math.abs(dot(eye, up)) < OVERHEAD ? cross(up, eye) : addScaled(across, -dot(across, eye), eye));
  return { right, top: cross(eye, right), eye };
}

/** From above and to one side, off every plane of symmetry. */
export const OBLIQUE = lookFrom(unit([0.318, -0.71, 0.629]));

/** From the other side, with the same top. */
export const opposite = ({ right, top, eye }: View): View => ({ right: scale(right, -1), top, eye: scale(eye, -1) });

/** Along the third direction, the second and the first: from above, from the front and from the end. */
export const viewsAlong = ([a, b, c]: Directions): [View, View, View] => [
  { right: a, top: b, eye: c },
  { right: a, top: c, eye: scale(b, -1) },
  { right: b, top: c, eye: a },
];

/** The camera after a turn about an axis through the origin, by Rodrigues' formula. */
export function orbit(view: View, axis: Vec3, angle: number): View {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const rotate = (v: Vec3): Vec3 =>
    addScaled(addScaled(scale(v, cosine), sine, cross(axis, v)), (1 - cosine) * dot(axis, v), axis);
  return { right: rotate(view.right), top: rotate(view.top), eye: rotate(view.eye) };
}

/** Each vector's components along the view's right, top and eye. */
export function turn(vectors: Float32Array, { right, top, eye }: View): Float32Array {
  const turned = new Float32Array(vectors.length);
  [right, top, eye].forEach(([x, y, z]: Vec3, c) => {
    for (let at = 0; at < vectors.length; at += 3) {
      turned[at + c] = x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2];
    }
  });
  return turned;
}

/** The least and the most that the meshes reach along a direction. */
export function reach(meshes: readonly Mesh[], [x, y, z]: Vec3): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const { vertices } of meshes) {
    for (let at = 0; at < vertices.length; at += 3) {
      const height = x * vertices[at] + y * vertices[at + 1] + z * vertices[at + 2];
      if (height < low) low = height;
      if (height > high) high = height;
    }
  }
  return [low, high];
}

/** The frame of this scale that holds the meshes, with a margin in pixels all round. */
export function frameAt(meshes: readonly Mesh[], view: View, scale: number, margin = 1): Frame {
  const [[left, right], [bottom, top]] = [reach(meshes, view.right), reach(meshes, view.top)];
  const [width, height] = [right - left, top - bottom].map((side) => Math.round(scale * side) + 2 * margin);
  return { view, width, height, scale, origin: [margin - scale * left, margin + scale * top] };
}

/** The frame that holds the meshes, with this many pixels along its longer side. */
export function fitFrame(meshes: readonly Mesh[], view: View, size: number, margin = 1): Frame {
  const sides = [view.right, view.top].map((direction) => reach(meshes, direction)).map(([low, high]) => high - low);
  return frameAt(meshes, view, (size - 2 * margin) / Math.max(...sides), margin);
}

/** The same picture with more pixels. */
export function magnify({ view, width, height, scale, origin }: Frame, factor: number): Frame {
  const [wide, high] = [width, height].map((side) => Math.ceil(factor * side));
  return { view, width: wide, height: high, scale: factor * scale, origin: [factor * origin[0], factor * origin[1]] };
}

/** To a tenth of a pixel. */
export const round = (value: number): number => Math.round(10 * value) / 10;

export const project = ({ view, scale, origin }: Frame, point: Vec3): [number, number] => [
  round(origin[0] + scale * dot(point, view.right)),
  round(origin[1] - scale * dot(point, view.top)),
];
