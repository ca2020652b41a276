import { distance, pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import { defect } from './defect.ts';
import { CROWDED, Groups, nextSide, OPEN, type Sides, sidesMarked } from './edges.ts';
import { meanOf, type Mesh, sizeOf, wallError } from './mesh.ts';

/** The connected pieces of a closed mesh. */
export interface Shells {
  readonly count: number;
  readonly ofFace: Int32Array;
  /** 1 where a face runs against the first face of its shell. */
  readonly against: Uint8Array;
  /** The genus of each shell. */
  readonly handles: readonly number[];
  /** Summed over the shells. */
  readonly genus: number;
}

/** Second-order neighbours whose mid-edge nodes are further apart than this share of the mesh's size leave a gap. */
const WIDEST_CRACK = 1e-9;

const midpoint = ({ vertices }: Mesh, sides: Sides, side: number): Vec3 =>
  meanOf([pointAt(vertices, sides.from[side]), pointAt(vertices, sides.to[side])]);

function refuseBadEdges(name: string, mesh: Mesh, sides: Sides): void {
  const crowded = sidesMarked(sides, CROWDED);
  if (crowded.length > 0) {
    const edges = new Set(crowded.map((side) => [sides.from[side], sides.to[side]].sort().join())).size;
    const fault = `has ${counted(edges, 'non-manifold edge')}, where more than two faces meet, the first`;
    throw defect(
      'crowded',
      name,
      fault,
      midpoint(mesh, sides, crowded[0]),
      'Delete inner walls, and join or part bodies that touch.',
    );
  }
  const open = sidesMarked(sides, OPEN);
  if (open.length > 0) {
    const rims = new Groups(mesh.vertices.length / 3);
    for (const side of open) rims.join(sides.from[side], sides.to[side]);
    const holes = new Set(open.map((side) => rims.find(sides.from[side]))).size;
    const fault = `is not closed: it has ${counted(holes, 'hole')} with ${counted(open.length, 'open edge')}, the first`;
    throw defect(
      'hole',
      name,
      fault,
      midpoint(mesh, sides, open[0]),
      'Fill the holes in a mesh editor, or check that the file is whole.',
    );
  }
}

function refuseCracks(name: string, mesh: Mesh, sides: Sides): void {
  if (!mesh.faces.some((face) => face.middles)) return;
  const widest = WIDEST_CRACK * sizeOf(mesh);
  const middle = (side: number): Vec3 => {
    const node = mesh.faces[sides.face[side]].middles?.[side - sides.first[sides.face[side]]];
    return node === undefined ? midpoint(mesh, sides, side) : pointAt(mesh.vertices, node);
  };
  const cracks = sides.twin.filter((twin, side) => twin > side && distance(middle(side), middle(twin)) > widest);
  if (cracks.length === 0) return;
  const fault = `is not closed: on ${counted(cracks.length, 'edge')} the two elements have different mid-edge nodes, the first`;
  throw wallError(name, fault, middle(cracks[0]), 'Mesh the whole surface at one order.');
}

/** The corners of faces that follow one another round a vertex. A side stands for the corner at which it starts. */
export function findFans(sides: Sides): Groups {
  const fans = new Groups(sides.twin.length);
  sides.twin.forEach((twin, side) => {
    const parallel = sides.from[twin] === sides.from[side];
    fans.join(side, parallel ? twin : nextSide(sides, twin));
    if (parallel) fans.join(nextSide(sides, side), nextSide(sides, twin));
  });
  return fans;
}

/** Around each vertex the faces must form a single fan. */
function refusePinches(name: string, mesh: Mesh, sides: Sides, fans: Groups): void {
  const [used, pinched] = [new Set<number>(), new Set<number>()];
  sides.from.forEach((vertex, side) => {
    if (fans.find(side) === side) (used.has(vertex) ? pinched : used).add(vertex);
  });
  if (pinched.size === 0) return;
  const fault = `has ${counted(pinched.size, 'non-manifold vertex', 'non-manifold vertices')}, where pieces of the wall meet in a point, the first`;
  throw defect(
    'pinch',
    name,
    fault,
    pointAt(mesh.vertices, [...pinched][0]),
    'Join the pieces with a neck, or move them apart.',
  );
}

/** Refuses a mesh that is not a closed, two-sided manifold, and finds its pieces. */
export function findShells(name: string, mesh: Mesh, sides: Sides): Shells {
  refuseBadEdges(name, mesh, sides);
  refuseCracks(name, mesh, sides);
  const fans = findFans(sides);
  refusePinches(name, mesh, sides, fans);
  const ofFace = new Int32Array(mesh.faces.length).fill(-1);
  const against = new Uint8Array(mesh.faces.length);
  let count = 0;
  for (let seed = 0; seed >= 0; seed = ofFace.indexOf(-1, seed), count++) {
    ofFace[seed] = count;
    const queue = [seed];
    for (const face of queue) {
      for (let side = sides.first[face]; side < sides.first[face + 1]; side++) {
        const twin = sides.twin[side];
        const [neighbour, wanted] = [sides.face[twin], against[face] ^ Number(sides.from[twin] === sides.from[side])];
        if (ofFace[neighbour] < 0) {
          [ofFace[neighbour], against[neighbour]] = [count, wanted];
          queue.push(neighbour);
        } else if (against[neighbour] !== wanted) {
          const fault = 'has only one side, like a Klein bottle, so it intersects itself; its faces disagree';
          throw wallError(name, fault, midpoint(mesh, sides, side), 'Give the wall of a solid body.');
        }
      }
    }
  }
  // Euler: genus = 1 − (V − E + F)/2.
  const handles = Array<number>(count).fill(1);
  for (const shell of ofFace) handles[shell] -= 1 / 2;
  sides.face.forEach((face, side) => (handles[ofFace[face]] += fans.find(side) === side ? -1 / 4 : 1 / 4));
  return { count, ofFace, against, handles, genus: handles.reduce((sum, own) => sum + own, 0) };
}
