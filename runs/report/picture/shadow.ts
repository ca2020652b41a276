import { following, twinsOf } from '../../../core/triangles/twins.ts';
import { round, turn, type Frame } from './camera.ts';
import type { Mesh } from './scene.ts';

/** A path's points are this many pixels apart at least, which keeps a fine mesh's path short. */
const STEP = 0.8;
/** A triangle whose picture is thinner than this, in the scene's units, is seen edge on. */
const EDGE_ON = 1e-6;

const neighbours = new WeakMap<Mesh, Int32Array>();

/** The boundary of the triangles with `sides[face] === side`, as the loops of an SVG path. */
function boundary(mesh: Mesh, frame: Frame, turned: Float32Array, sides: Int8Array, side: number): string {
  const { triangles } = mesh;
  if (!neighbours.has(mesh)) neighbours.set(mesh, twinsOf(mesh));
  const twins = neighbours.get(mesh)!;
  const leaving = new Map<number, number[]>();
  for (let corner = 0; corner < triangles.length; corner++) {
    if (sides[(corner / 3) | 0] !== side || (twins[corner] >= 0 && sides[(twins[corner] / 3) | 0] === side)) continue;
    leaving.set(triangles[corner], [...(leaving.get(triangles[corner]) ?? []), triangles[following(corner)]]);
  }
  let path = '';
  for (const [start, ends] of leaving) {
    while (ends.length > 0) {
      const loop: string[] = [];
      let [lastX, lastY] = [Infinity, Infinity];
      for (let vertex: number | undefined = start; vertex !== undefined; vertex = leaving.get(vertex)?.pop()) {
        const x = frame.origin[0] + frame.scale * turned[3 * vertex];
        const y = frame.origin[1] - frame.scale * turned[3 * vertex + 1];
        if (Math.abs(x - lastX) + Math.abs(y - lastY) < STEP) continue;
        [lastX, lastY] = [x, y];
        loop.push(`${round(x)} ${round(y)}`);
      }
      if (loop.length > 2) path += `M${loop.join(' ')}Z`;
    }
  }
  return path;
}

/**
 * Outlines of the triangles that face the eye (side 1) or face away (−1), as SVG paths. Filled by the non-zero rule,
 * each covers just what those triangles cover, so either is the shadow of a closed mesh. Side 0 gives the mesh's rim.
 */
export function shadows(mesh: Mesh, frame: Frame, wanted: readonly (1 | -1 | 0)[]): string[] {
  const { triangles } = mesh;
  const v = turn(mesh.vertices, frame.view);
  const sides = new Int8Array(triangles.length / 3);
  for (let face = 0; face < sides.length; face++) {
    const a = 3 * triangles[3 * face], b = 3 * triangles[3 * face + 1], c = 3 * triangles[3 * face + 2]; // prettier-ignore
    const px = v[b] - v[a], py = v[b + 1] - v[a + 1], qx = v[c] - v[a], qy = v[c + 1] - v[a + 1]; // prettier-ignore
    const area = px * qy - py * qx;
    const least = EDGE_ON * (Math.abs(px) + Math.abs(py) + Math.abs(qx) + Math.abs(qy));
    sides[face] = area > least ? 1 : area < -least ? -1 : 0;
  }
  return wanted.map((side) => boundary(mesh, frame, v, side ? sides : new Int8Array(sides.length), side));
}
