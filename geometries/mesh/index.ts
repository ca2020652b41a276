import { InputError } from '../../core/errors.ts';
import { distance, dot, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import type { CheckedSurface } from '../inspect.ts';
import { placeShells, type ShellSoup } from './bodies.ts';
import { elementPatch } from './elements.ts';
import {
  areaVector,
  cornersOf,
  counted,
  type Face,
  meanOf,
  type Mesh,
  type MeshFile,
  reversed,
  sizeOf,
  wallError,
} from './mesh.ts';
import { pairTriangles } from './pairing.ts';
import { triangulatePolygon, warpOf, widestAngle } from './polygons.ts';
import { elementQuality } from './quality.ts';
import { mend } from './repair.ts';
import { findShells } from './topology.ts';

/** A quadrilateral with a wider corner maps the square badly, and is better as two triangles. */
const WIDEST_CORNER = (150 * Math.PI) / 180;
/** Corners count as coplanar within what single precision leaves of the mesh's size, and a small share of their own. */
const [MESH_WARP, FACE_WARP] = [1e-7, 1e-5];
const REMESH = 'Repair the mesh in an editor, or mesh the shape again.';

const isPlanar = (points: readonly Vec3[], size: number): boolean =>
  warpOf(points) <= Math.min(MESH_WARP * size, FACE_WARP * distance(points[0], points[points.length >> 1]));

/** The cost of one flat patch on four corners: its widest angle, or Infinity if it is not fit to be one. */
function quadrilateralCost(points: readonly Vec3[], size: number): number {
  const widest = isPlanar(points, size) ? widestAngle(points) : Infinity;
  return widest <= WIDEST_CORNER ? widest : Infinity;
}

/** Triangles, flat convex quadrilaterals and second-order elements, with the face that each came from. */
function splitPolygons(
  name: string,
  { vertices, faces }: Mesh,
  size: number,
): { elements: Face[]; sources: number[]; warped: number } {
  const [elements, sources]: [Face[], number[]] = [[], []];
  let warped = 0;
  faces.forEach((face, f) => {
    let parts = [face];
    const points = face.middles || face.corners.length === 3 ? undefined : cornersOf(vertices, face);
    if (points && (points.length > 4 || quadrilateralCost(points, size) === Infinity)) {
      const triangles = triangulatePolygon(points);
      if (!triangles) throw wallError(name, 'has a face whose outline intersects itself', meanOf(points), REMESH);
      if (!isPlanar(points, size)) warped++;
      parts = triangles.map((triangle) => ({ corners: triangle.map((k) => face.corners[k]) }));
    }
    for (const part of parts) {
      elements.push(part);
      sources.push(f);
    }
  });
  return { elements, sources, warped };
}

/** Flat triangles through every node on the elements' sides. */
function flatten({ vertices, faces }: Mesh, shellOfFace: readonly number[]): ShellSoup {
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

function refuseTangled(name: string, { vertices, faces }: Mesh): void {
  const steps = [-0.999, -0.5, 0, 0.5, 0.99];
  const tangled = faces.filter((face) => {
    if (!face.middles) return false;
    const [patch, normal] = [elementPatch(vertices, face), areaVector(cornersOf(vertices, face))];
    const turn = (u: number, v: number): Vec3 =>
      areaVector([patch.point(u, v), patch.point(u + 0.01, v), patch.point(u + 0.01, v + 0.01)]);
    return steps.some((u) => steps.some((v) => dot(turn(u, v), normal) <= 0));
  });
  if (tangled.length === 0) return;
  const fault = `has ${counted(tangled.length, 'second-order element')} folded over by a mid-edge node, so it intersects itself, first`;
  throw wallError(
    name,
    fault,
    meanOf(cornersOf(vertices, tangled[0])),
    'Mesh it more finely there, or run gmsh -optimize_ho.',
  );
}

/** Mends and checks a mesh, and turns it into patches that face out of the body. */
export function meshSurface(name: string, file: MeshFile): CheckedSurface {
  const { vertices } = file;
  if (file.faces.length === 0)
    throw new InputError(`${name} holds no faces. Export the body's closed surface as a mesh, not as points or lines.`);
  const { faces, sides, repairs } = mend(file);
  if (faces.length === 0)
    throw new InputError(`${name} holds no face with any area. Export the mesh again, with more digits.`);
  const size = sizeOf({ vertices, faces });
  const shells = findShells(name, { vertices, faces }, sides);
  const aligned = faces.map((face, f) => (shells.against[f] ? reversed(face) : face));
  const { elements, sources, warped } = splitPolygons(name, { vertices, faces: aligned }, size);
  const shellOf = sources.map((f) => shells.ofFace[f]);
  refuseTangled(name, { vertices, faces: elements });
  const placements = placeShells(name, flatten({ vertices, faces: elements }, shellOf), size, REMESH);

  const flipped = shells.against.filter(
    (against, f) => Boolean(against) !== placements[shells.ofFace[f]].inverted,
  ).length;
  if (flipped > 0 && !file.fromCells)
    repairs.push(`Flipped ${counted(flipped, 'face')} of ${faces.length} to point out of the body.`);
  if (warped > 0)
    repairs.push(`Split ${counted(warped, 'non-planar face')} into flat triangles along the shortest diagonals.`);

  const outward = elements.map((face, e) => (placements[shellOf[e]].inverted ? reversed(face) : face));
  const paired = pairTriangles(outward, vertices.length / 3, (corners) =>
    quadrilateralCost(
      corners.map((corner) => pointAt(vertices, corner)),
      size,
    ),
  );
  return {
    name,
    patches: paired.faces.map((face, k) =>
      elementPatch(vertices, face, placements[shellOf[paired.sources[k]]].obstacle),
    ),
    smooth: false,
    genus: shells.genus,
    repairs,
    obstacles: shells.count - 1,
    describeMesh: () => ({
      format: file.format,
      vertices: new Set(sides.from).size,
      faces: faces.length,
      order: faces.some((face) => face.middles) ? 2 : 1,
      quality: elementQuality({ vertices, faces: elements }),
    }),
  };
}
