import type { Patch, Symmetry } from '../../core/geometry/surface.ts';
import { cross, distance, dot, subtract, type Vec3 } from '../../core/geometry/vector.ts';
import { Groups } from '../mesh/edges.ts';
import { sharpestCorner, startingAt } from '../mesh/elements.ts';
import { wallError } from '../mesh/mesh.ts';
import { pairTriangles } from '../mesh/pairing.ts';
import { widestAngle } from '../mesh/polygons.ts';
import { Coarsener } from './coarsen.ts';
import type { Field, Site } from './field.ts';
import type { Skin } from './lattice.ts';
import { ProjectedPatch } from './projected.ts';
import { Sizing } from './sizing.ts';
import { confined, fundamentalPiece, mirrorsOf } from './symmetry.ts';

/** The angle through which the normal may turn along a side of a patch. */
const SIDE_TURN = 1.3;
/** The longest side, as a share of the diagonal of the body's box. */
const LONGEST_SIDE = 0.35;
const WIDEST_CORNER = (140 * Math.PI) / 180;
const MOST_ATTEMPTS = 8;

/** For each site, the volume that its closed piece of the wall encloses: negative around a cavity. */
export function enclosedVolumes(
  { sites, triangles }: Skin,
  origin: Vec3,
): { pieceOf: Groups; volumes: Map<number, number> } {
  const pieceOf = new Groups(sites.length);
  for (const [a, b, c] of triangles) for (const other of [b, c]) pieceOf.join(a, other);
  const volumes = new Map<number, number>();
  for (const triangle of triangles) {
    const [a, b, c] = triangle.map((site) => subtract(sites[site].point, origin));
    const piece = pieceOf.find(triangle[0]);
    volumes.set(piece, (volumes.get(piece) ?? 0) + dot(a, cross(b, c)) / 6);
  }
  return { pieceOf, volumes };
}

/** The largest part of the wall's symmetry that mirrors generate, since only they give a piece with a fixed border. */
function mirrorSymmetry(symmetry: Symmetry, { sites }: Skin, sizing: Sizing): Symmetry {
  if (symmetry.mirrorAzimuth === undefined) return { ...symmetry, rotation: 1 };
  if (symmetry.rotation < Infinity) return symmetry;
  // On a body of revolution the piece is a wedge about one patch wide.
  const wedges = sites.reduce(
    (most, { point }) => Math.max(most, (Math.PI * Math.hypot(point[0], point[1])) / sizing.at(point)),
    0,
  );
  return { ...symmetry, rotation: Math.min(32, Math.max(4, 2 * Math.ceil(0.7 * wedges))) };
}

function patchesOn(field: Field, coarse: Skin, isObstacle: (site: number) => boolean): ProjectedPatch[] {
  const patchOn = (corners: readonly number[]): ProjectedPatch => {
    const sites: Site[] = corners.map((k) => coarse.sites[k]);
    const first = sites.length === 3 ? sharpestCorner(sites.map(({ point }) => point)) : 0;
    return new ProjectedPatch(field, startingAt(sites, first), isObstacle(corners[0]));
  };
  const cost = (corners: readonly number[]): number => {
    const widest = widestAngle(corners.map((k) => coarse.sites[k].point));
    return widest <= WIDEST_CORNER && patchOn(corners).isSound() ? widest : Infinity;
  };
  const { faces } = pairTriangles(
    coarse.triangles.map((corners) => ({ corners })),
    coarse.sites.length,
    cost,
  );
  return faces.map(({ corners }) => patchOn(corners));
}

/** A few well-shaped patches on one fundamental piece of a wall of any genus, smaller where it bends more. */
export function layPatches(field: Field, skin: Skin, wall: Symmetry): { patches: Patch[]; symmetry: Symmetry } {
  const sizing = new Sizing(skin, SIDE_TURN, LONGEST_SIDE * distance(...field.box));
  const symmetry = mirrorSymmetry(wall, skin, sizing);
  const mirrors = mirrorsOf(symmetry);
  const piece = fundamentalPiece(field, skin, mirrors);
  // From a point of every mirror, the faces that would close the piece add no volume.
  const origin: Vec3 = mirrors.length === 3 ? [0, 0, 0] : confined(skin.sites[0].point, mirrors, 3);
  for (let attempt = 1; ; attempt++) {
    const coarse = new Coarsener(field, sizing, mirrors, piece).run();
    const { pieceOf, volumes } = enclosedVolumes(coarse, origin);
    const patches = patchesOn(field, coarse, (site) => volumes.get(pieceOf.find(site))! < 0);
    const unsound = patches.filter((patch) => !patch.isSound());
    if (unsound.length === 0) return { patches, symmetry };
    if (attempt === MOST_ATTEMPTS) {
      throw wallError(
        field.name,
        'is too thin or too sharply bent for curved patches',
        unsound[0].centre,
        'Round or thicken it there, or give the body as a mesh.',
      );
    }
    for (const { centre } of unsound) sizing.shorten(centre, 0.5 * sizing.at(centre));
  }
}
