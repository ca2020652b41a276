import { dot, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import type { ShellSoup } from './bodies.ts';
import { elementPatch } from './elements.ts';
import { areaVector, cornersOf, meanOf, type Mesh, wallError } from './mesh.ts';

/** The parameters at which an element is tested for a fold, which starts at a corner or a side, and the step that gives its normal there. */
const [PROBES, STEP] = [[-0.999, -0.5, 0, 0.5, 0.99], 0.01];

/** Flat triangles through every node on the elements' sides. */
export function flatten({ vertices, faces }: Mesh, shellOfFace: readonly number[]): ShellSoup {
  const [triangles, shellOf]: [number[], number[]] = [[], []];
  // Neighbours may name different nodes for the middle of one edge; `findShells` has checked that they agree.
  const middleOf = new Map<string, number>();
  faces.forEach(({ corners, middles: own }, f) => {
    const middles = own?.map((node, k) => {
      const edge = [corners[k], corners[(k + 1) % corners.length]].sort().join();
      return middleOf.get(edge) ?? middleOf.set(edge, node).get(edge)!;
    });
    const core = middles ?? corners;
    for (let k = 2; k < core.length; k++) triangles.push(core[0], core[k - 1], core[k]);
    middles?.forEach((middle, k) => triangles.push(corners[k], middle, middles.at(k - 1)!));
    while (3 * shellOf.length < triangles.length) shellOf.push(shellOfFace[f]);
  });
  return { vertices, triangles, shellOf };
}

export function refuseTangled(name: string, { vertices, faces }: Mesh): void {
  const tangled = faces.filter((face) => {
    if (!face.middles) return false;
    const [patch, normal] = [elementPatch(vertices, face), areaVector(cornersOf(vertices, face))];
    const turn = (u: number, v: number): Vec3 =>
      areaVector([patch.point(u, v), patch.point(u + STEP, v), patch.point(u + STEP, v + STEP)]);
    return PROBES.some((u) => PROBES.some((v) => dot(turn(u, v), normal) <= 0));
  });
  if (tangled.length === 0) return;
  const fault = `has ${counted(tangled.length, `${tangled[0].lattice ? 'high' : 'second'}-order element`)} folded over by its nodes, so it intersects itself, first`;
  throw wallError(
    name,
    fault,
    meanOf(cornersOf(vertices, tangled[0])),
    'Mesh it more finely there, or run gmsh -optimize_ho.',
  );
}
