import { InputError } from '../../core/errors.ts';
import { pointAt } from '../../core/geometry/vector.ts';
import type { CheckedSurface } from '../inspect.ts';
import { arrange } from './arrange.ts';
import { placementOf } from './bodies.ts';
import { elementPatch } from './elements.ts';
import { mend } from './mend.ts';
import { counted, type Face, type MeshFile, reversed, sizeOf } from './mesh.ts';
import { pairTriangles } from './pairing.ts';
import { choosePiece, namedFaces } from './pieces.ts';
import { elementQuality } from './quality.ts';
import { quadrilateralCost } from './split.ts';

export interface MeshOptions {
  /** Allows repairs that change the shape. */
  readonly repair?: boolean;
  /** One of several bodies: its rank in volume, 1 being the largest, or the name of an object. */
  readonly piece?: number | string;
}

/** Mends and checks a mesh, and turns one body of it into patches that face outwards. */
export function meshSurface(name: string, file: MeshFile, { piece }: MeshOptions = {}): CheckedSurface {
  const { vertices } = file;
  if (file.faces.length === 0)
    throw new InputError(`${name} holds no faces. Export the body's closed surface as a mesh, not as points or lines.`);
  const { faces, sides, repairs } = mend(
    typeof piece === 'string' ? { ...file, faces: namedFaces(name, file, piece) } : file,
  );
  if (faces.length === 0)
    throw new InputError(`${name} holds no face with any area. Export the mesh again, with more digits.`);
  const { shells, nestings, pieces, elements, shellOf, warped } = arrange(name, { vertices, faces }, sides);
  const chosen = choosePiece(name, nestings, pieces, typeof piece === 'number' ? piece : undefined);
  const isChosen = new Set(chosen.shells);
  const placements = nestings.map(placementOf);

  const own = [...faces.keys()].filter((f) => isChosen.has(shells.ofFace[f]));
  const flipped = own.filter((f) => Boolean(shells.against[f]) !== placements[shells.ofFace[f]].inverted).length;
  if (flipped > 0 && !file.fromCells)
    repairs.push(`Flipped ${counted(flipped, 'face')} of ${own.length} to point out of the body.`);
  if (warped > 0)
    repairs.push(`Split ${counted(warped, 'non-planar face')} into flat triangles along the shortest diagonals.`);

  const kept = [...elements.keys()].filter((e) => isChosen.has(shellOf[e]));
  const outward = kept.map((e): Face => (placements[shellOf[e]].inverted ? reversed(elements[e]) : elements[e]));
  const size = sizeOf({ vertices, faces: outward });
  const paired = pairTriangles(outward, vertices.length / 3, (corners) =>
    quadrilateralCost(
      corners.map((corner) => pointAt(vertices, corner)),
      size,
    ),
  );
  return {
    name,
    patches: paired.faces.map((face, k) =>
      elementPatch(vertices, face, placements[shellOf[kept[paired.sources[k]]]].obstacle),
    ),
    smooth: false,
    genus: chosen.shells.reduce((sum, shell) => sum + shells.handles[shell], 0),
    repairs,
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
