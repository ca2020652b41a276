import { InputError } from '../../core/errors.ts';
import { pointAt } from '../../core/geometry/vector.ts';
import { counted } from '../../core/text/counted.ts';
import type { CheckedSurface } from '../checked.ts';
import { placementOf } from './bodies.ts';
import { elementPatch } from './elements.ts';
import { areaOf } from './fins.ts';
import { mend } from './mend.ts';
import { type MeshFile, reversed, sizeOf } from './mesh.ts';
import { pairTriangles } from './pairing.ts';
import { choosePiece, namedFaces } from './pieces.ts';
import { elementQuality } from './quality.ts';
import type { RepairRecord } from './record.ts';
import { describeChanges, locateChanges } from './repair/describe.ts';
import type { MarkedFace } from './repair/draft.ts';
import { soundMesh } from './repair/index.ts';
import { isCap, renameReserved } from './reserved.ts';
import { countWarped, quadrilateralCost } from './split.ts';
import { meshWriter } from './written.ts';

export interface MeshOptions {
  /** Allows repairs that change the shape. */
  readonly repair?: boolean;
  /** One of several bodies: its rank in volume, 1 being the largest, or the name of an object. */
  readonly piece?: number | string;
}

/** Mends and checks a mesh, and turns one body of it into patches that face outwards. */
export function meshSurface(
  name: string,
  file: MeshFile,
  { piece, repair = false }: MeshOptions = {},
): CheckedSurface & RepairRecord {
  if (file.faces.length === 0)
    throw new InputError(`${name} holds no faces. Export the body's closed surface as a mesh, not as points or lines.`);
  const { sides, repairs, fins, ...mended } = mend(
    typeof piece === 'string' ? { ...file, faces: namedFaces(name, file, piece) } : file,
  );
  if (mended.faces.length === 0) {
    const fault =
      fins.length > 0 ? 'encloses no volume: its faces lie flat or back to back' : 'holds no face with any area';
    throw new InputError(`${name} ${fault}. Export the closed wall of a solid body, with enough digits.`);
  }
  const given = { vertices: file.vertices, faces: mended.faces };
  const { vertices, faces, arrangement, changes, notes } = soundMesh(name, given, sides, repair);
  const { shells, nestings, pieces, elements, shellOf } = arrangement;
  const chosen = choosePiece(name, nestings, pieces, typeof piece === 'number' ? piece : undefined);
  const isChosen = new Set(chosen.shells);
  const placements = nestings.map(placementOf);

  const own = [...faces.keys()].filter((f) => isChosen.has(shells.ofFace[f]));
  const isTurned = (f: number): boolean => Boolean(shells.against[f]) !== placements[shells.ofFace[f]].inverted;
  const flipped = own.filter((f) => !isCap(faces[f]) && isTurned(f) !== Boolean(faces[f].turned)).length;
  const warped = countWarped(given);
  if (flipped > 0 && !file.fromCells)
    repairs.push(`Flipped ${counted(flipped, 'face')} of ${own.length} to point out of the body.`);
  if (warped > 0)
    repairs.push(`Split ${counted(warped, 'non-planar face')} into flat triangles along the shortest diagonals.`);

  const kept = [...elements.keys()].filter((e) => isChosen.has(shellOf[e]));
  const isObstacle = (k: number): boolean => placements[shellOf[kept[k]]].obstacle;
  const { faces: outward, warnings } = renameReserved(
    kept.map((e): MarkedFace => (placements[shellOf[e]].inverted ? reversed(elements[e]) : elements[e])),
    isObstacle,
  );
  const size = sizeOf({ vertices, faces: outward });
  const paired = pairTriangles(outward, vertices.length / 3, (corners) =>
    quadrilateralCost(
      corners.map((corner) => pointAt(vertices, corner)),
      size,
    ),
  );
  const sourcesOfPatches = paired.sources.map((source, k) => [outward[source], outward[paired.partners[k]]]);
  const located = locateChanges(changes, sourcesOfPatches, faces);
  if (located.size > 0) {
    const body = { volume: chosen.volume, area: areaOf({ vertices, faces: outward }) };
    repairs.push(...notes, ...describeChanges([...located.keys()], body));
  }
  const wallChanges = [
    ...fins.map((point) => ({ kind: 'removed' as const, point, patches: [] })),
    ...[...located].map(([{ kind, point }, patches]) => ({ kind, point, patches })),
  ];
  return {
    name,
    patches: paired.faces.map((face, k) => elementPatch(vertices, face, isObstacle(paired.sources[k]))),
    smooth: false,
    genus: chosen.shells.reduce((sum, shell) => sum + shells.handles[shell], 0),
    repairs,
    ...(warnings.length > 0 && { warnings }),
    ...(wallChanges.length > 0 && { changes: wallChanges, repairedMesh: meshWriter({ vertices, faces: outward }) }),
    obstacles: chosen.shells.length - 1,
    pieces: pieces.map(({ rank, name, volume }) => ({
      rank,
      ...(name !== undefined && { name }),
      volume,
      chosen: rank === chosen.rank,
    })),
    describeMesh: () => ({
      format: file.format,
      vertices: new Set(outward.flatMap(({ corners }) => corners)).size,
      faces: own.length,
      order: outward.reduce((most, face) => Math.max(most, face.lattice?.order ?? (face.middles ? 2 : 1)), 1),
      quality: elementQuality({ vertices, faces: outward }),
    }),
  };
}
