import { turn, type Frame } from './camera.ts';
import { GLASS, LAMP, LIGHT, viridis } from './colours.ts';
import type { Mesh } from './scene.ts';

/** Told of a run of pixels in one row, with three interpolated values at its first pixel and their steps. */
type Span = (from: number, to: number, first: number[], steps: number[]) => void;

/** Scans every triangle. `values` holds three numbers for each corner. Shared edges cover each pixel once. */
function scan({ vertices, triangles }: Mesh, frame: Frame, values: Float32Array, span: Span): void {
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
export function paintGlass(scene: Mesh, normals: Float32Array, frame: Frame): Uint8Array {
  const opacity = new Uint8Array(frame.width * frame.height);
  const [lampX, lampY, lampZ] = LAMP;
  const { face, rim, shade, behind } = GLASS;
  scan(scene, frame, turn(normals, frame.view), (from, to, first, steps) => {
    let x = first[0], y = first[1], z = first[2]; // prettier-ignore
    for (let pixel = from; pixel < to; pixel++, x += steps[0], y += steps[1], z += steps[2]) {
      const slant = 1 - Math.abs(z);
      const lit = z > 0 ? x * lampX + y * lampY + z * lampZ : behind;
      opacity[pixel] += (255 - opacity[pixel]) * (face + rim * slant * slant * slant + shade * (1 - lit)) + 0.5;
    }
  });
  return opacity;
}

/** An opaque mesh in the colours of its levels, four bytes a pixel. Without normals it is not shaded. */
export function paintField(
  mesh: Mesh,
  levels: Float32Array,
  normals: Float32Array | undefined,
  frame: Frame,
): Uint8Array {
  const pixels = new Uint8Array(4 * frame.width * frame.height);
  const depths = new Float32Array(frame.width * frame.height).fill(-Infinity);
  const colours = Uint8Array.from(Array.from({ length: 256 }, (_, k) => viridis(k / 255)).flat());
  const positions = turn(mesh.vertices, frame.view);
  const values = normals ? turn(normals, frame.view) : new Float32Array(3 * mesh.triangles.length);
  for (let at = 0; at < values.length; at += 3) {
    const vertex = mesh.triangles[at / 3];
    const lit = LAMP[0] * values[at] + LAMP[1] * values[at + 1] + LAMP[2] * values[at + 2];
    values[at + 2] = normals ? 1 - LIGHT + LIGHT * (values[at + 2] < 0 ? -lit : lit) : 1;
    values[at + 1] = levels[vertex];
    values[at] = positions[3 * vertex + 2];
  }
  scan(mesh, frame, values, (from, to, first, steps) => {
    let depth = first[0], level = first[1], light = first[2]; // prettier-ignore
    for (let pixel = from; pixel < to; pixel++, depth += steps[0], level += steps[1], light += steps[2]) {
      if (depth <= depths[pixel]) continue;
      depths[pixel] = depth;
      const colour = 3 * Math.min(255, Math.max(0, Math.round(255 * level)));
      for (let c = 0; c < 3; c++) pixels[4 * pixel + c] = Math.min(1, light) * colours[colour + c];
      pixels[4 * pixel + 3] = 255;
    }
  });
  return pixels;
}
