import type { Vec3 } from '../../../core/geometry/vector.ts';
import { GLASS, LAMP, viridis } from './colours.ts';
import type { Scene, View } from './scene.ts';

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

/** Each vector's components along the view's right, top and eye. */
function turn(vectors: Float32Array, { right, top, eye }: View): Float32Array {
  const turned = new Float32Array(vectors.length);
  [right, top, eye].forEach(([x, y, z]: Vec3, c) => {
    for (let at = 0; at < vectors.length; at += 3) {
      turned[at + c] = x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2];
    }
  });
  return turned;
}

/** The frame that holds the body tightly, with this many pixels along its longer side. */
export function fitFrame(scene: Scene, view: View, size: number): Frame {
  const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]]; // prettier-ignore
  turn(scene.vertices, view).forEach((value, at) => {
    low[at % 3] = Math.min(low[at % 3], value);
    high[at % 3] = Math.max(high[at % 3], value);
  });
  const scale = (size - 2) / Math.max(high[0] - low[0], high[1] - low[1]);
  const [width, height] = [0, 1].map((c) => Math.round(scale * (high[c] - low[c])) + 2);
  return { view, width, height, scale, origin: [1 - scale * low[0], 1 + scale * high[1]] };
}

/** Told of a run of pixels in one row, with three interpolated values at its first pixel and their steps. */
type Span = (from: number, to: number, first: number[], steps: number[]) => void;

/** Scans every triangle. `values` holds three numbers for each corner. Shared edges cover each pixel once. */
function scan({ vertices, triangles }: Scene, frame: Frame, values: Float32Array, span: Span): void {
  const { width, height, scale, origin } = frame;
  const turned = turn(vertices, frame.view);
  const [xs, ys, first, steps, rises] = Array.from({ length: 5 }, () => [0.5, 0.5, 0.5]);
  for (let face = 0; face < triangles.length; face += 3) {
    for (let k = 0; k < 3; k++) {
      xs[k] = origin[0] + scale * turned[3 * triangles[face + k]] - 0.5;
      ys[k] = origin[1] - scale * turned[3 * triangles[face + k] + 1] - 0.5;
    }
    const area = (xs[1] - xs[0]) * (ys[2] - ys[0]) - (xs[2] - xs[0]) * (ys[1] - ys[0]);
    if (area === 0) continue;
    for (let c = 0, at = 3 * face; c < 3; c++, at++) {
      const p = values[at + 3] - values[at], q = values[at + 6] - values[at]; // prettier-ignore
      steps[c] = (p * (ys[2] - ys[0]) - q * (ys[1] - ys[0])) / area;
      rises[c] = (q * (xs[1] - xs[0]) - p * (xs[2] - xs[0])) / area;
    }
    const bottom = Math.min(height, Math.max(ys[0], ys[1], ys[2]));
    for (let row = Math.max(0, Math.ceil(Math.min(ys[0], ys[1], ys[2]))); row < bottom; row++) {
      let left = Infinity, right = -Infinity; // prettier-ignore
      for (let k = 0, j = 2; k < 3; j = k++) {
        if (ys[j] <= row === ys[k] <= row) continue;
        const x = xs[j] + ((row - ys[j]) * (xs[k] - xs[j])) / (ys[k] - ys[j]);
        left = Math.min(left, x);
        right = Math.max(right, x);
      }
      const from = Math.max(0, Math.ceil(left)), to = Math.min(width, Math.ceil(right)); // prettier-ignore
      if (from >= to) continue;
      for (let c = 0; c < 3; c++)
        first[c] = values[3 * face + c] + steps[c] * (from - xs[0]) + rises[c] * (row - ys[0]);
      span(row * width + from, row * width + to, first, steps);
    }
  }
}

/** The opacity of the translucent body at each pixel. It has one colour, so the order of its sheets does not matter. */
export function paintGlass(scene: Scene, normals: Float32Array, frame: Frame): Uint8Array {
  const opacity = new Uint8Array(frame.width * frame.height);
  const [lampX, lampY, lampZ] = LAMP;
  const { face, rim, shade } = GLASS;
  scan(scene, frame, turn(normals, frame.view), (from, to, first, steps) => {
    let x = first[0], y = first[1], z = first[2]; // prettier-ignore
    for (let pixel = from; pixel < to; pixel++, x += steps[0], y += steps[1], z += steps[2]) {
      const slant = 1 - Math.abs(z);
      const lit = z > 0 ? x * lampX + y * lampY + z * lampZ : 0.6;
      opacity[pixel] += (255 - opacity[pixel]) * (face + rim * slant * slant * slant + shade * (1 - lit)) + 0.5;
    }
  });
  return opacity;
}

/** The opaque body in the colours of its map, four bytes a pixel. */
export function paintMap(scene: Scene, levels: Float32Array, normals: Float32Array, frame: Frame): Uint8Array {
  const pixels = new Uint8Array(4 * frame.width * frame.height);
  const depths = new Float32Array(frame.width * frame.height).fill(-Infinity);
  const colours = Array.from({ length: 256 }, (_, k) => viridis(k / 255));
  const positions = turn(scene.vertices, frame.view);
  const values = turn(normals, frame.view);
  scene.triangles.forEach((vertex, corner) => {
    const lit = LAMP.reduce((sum: number, toward, c) => sum + toward * values[3 * corner + c], 0);
    values.set([positions[3 * vertex + 2], levels[vertex], 0.85 + 0.15 * lit], 3 * corner);
  });
  scan(scene, frame, values, (from, to, [depth, level, light], steps) => {
    for (let pixel = from; pixel < to; pixel++, depth += steps[0], level += steps[1], light += steps[2]) {
      if (depth <= depths[pixel]) continue;
      depths[pixel] = depth;
      const colour = colours[Math.min(255, Math.max(0, Math.round(255 * level)))];
      for (let c = 0; c < 3; c++) pixels[4 * pixel + c] = Math.min(1, light) * colour[c];
      pixels[4 * pixel + 3] = 255;
    }
  });
  return pixels;
}
