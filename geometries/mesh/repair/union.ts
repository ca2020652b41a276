import { createRandom } from '../../../core/random.ts';
import { findCrossings } from '../crossings.ts';
import { findSheets, matchSides } from '../edges.ts';
import { areaOf } from '../fins.ts';
import { type Face, reversed, sizeOf } from '../mesh.ts';
import { cutOuterSurface } from './cut.ts';
import { dissolve } from './dissolve.ts';
import {
  type Change,
  type Draft,
  marked,
  type MarkedFace,
  soupOf,
  touchingSoupOf,
  Undecided,
  volumeOf,
} from './draft.ts';
import { perturbed, restore } from './perturb.ts';
import { splitPinches } from './pinches.ts';
import { tidy } from './tidy.ts';
import { Triangulation } from './triangulation.ts';

/**
 * The perturbations that are tried in turn, as shares of the size. The first spans what six printed digits leave of
 * faces that were coplanar; smaller ones spare fine detail, and larger ones get past a tangle at that scale.
 */
const STEPS = [2e-6, 2e-6, 2e-7, 2e-6, 1e-5, 1e-8, 2e-7, 1e-5, 5e-5, 1e-9, 5e-5, 5e-5, 1e-4, 1e-4];
/** An obstacle swells by more steps than the wall, so that where it touched it now breaks through. */
const OBSTACLE_SWELL = -3;
/** What is thinner than this many steps is an artefact of the perturbation. */
const ARTEFACT = 10;
/** Shells that a cut leaves, and hollows that it closes, are dropped below this share of the volume. */
const CRUMB = 0.01;
/** To remove a sliver the wall may move by these shares of the cut faces' mean edge, and of the size. The first that gives a sound wall is kept. */
const LEEWAYS = [
  [0.05, 1e-3],
  [0.01, 2e-4],
  [0, 0],
];
/** An edge below this share of the cut faces' mean edge is a speck. */
const SPECK = 0.1;

function withoutCrumbs({ vertices, faces }: Draft): MarkedFace[] {
  const shells = findSheets(matchSides(faces, vertices.length / 3)).map((sheet) => sheet.map((f) => faces[f]));
  const volumes = shells.map((shell) => Math.abs(volumeOf({ vertices, faces: shell })));
  const largest = volumes.reduce((a, b) => Math.max(a, b), 0);
  return shells.filter((_, k) => volumes[k] >= CRUMB * largest).flat();
}

/** One attempt: perturb, cut, put the vertices back, and clear up. The new faces bear `mark`. */
function attempt(given: Draft, hollows: ReadonlySet<Face>, mark: Change, share: number, seed: number): Draft {
  const [vertices, size] = [[...given.vertices], sizeOf(given)];
  const [firstNew, step] = [vertices.length / 3, share * size];
  const { triangles } = soupOf(given);
  const swell = (face: Face): number => (hollows.has(face) ? OBSTACLE_SWELL : 1);
  const { fragments, piercings } = cutOuterSurface({
    vertices: perturbed(given, step, swell, createRandom('cut', seed)),
    triangles,
  });
  restore({ vertices, triangles }, piercings, step);

  const cutFaces = new Set<MarkedFace>();
  const pieces = fragments.map(({ corners, source }) => {
    if (corners.every((corner) => corner < firstNew)) return { ...given.faces[source], corners };
    cutFaces.add(given.faces[source]);
    return { ...marked(given.faces[source], mark), corners };
  });
  const isCut = (face: MarkedFace): boolean => face.marks?.includes(mark) ?? false;
  const rough = new Triangulation(vertices, pieces);
  dissolve(rough, isCut, ARTEFACT * step);
  const faces = withoutCrumbs(splitPinches({ vertices, faces: [...rough.faces] }));
  if (faces.length === 0) throw new Undecided('nothing is left');

  const edge = Math.sqrt((2 * areaOf({ vertices, faces: [...cutFaces] })) / cutFaces.size) || 0;
  for (const [ofEdge, ofSize] of LEEWAYS) {
    const [mesh, exact] = [new Triangulation(vertices, faces), ARTEFACT * step];
    tidy(mesh, firstNew, isCut, {
      exact,
      loose: Math.max(exact, Math.min(ofEdge * edge, ofSize * size)),
      speck: SPECK * edge,
    });
    const result = { vertices, faces: [...mesh.faces] };
    if (!findCrossings(touchingSoupOf(result), size, 1)) return result;
  }
  throw new Undecided('faces still cross');
}

/**
 * Replaces closed shells that face outwards, and cross themselves or each other, by the wall of their union, less the
 * `obstacles`. The result is a manifold in which no faces cross; undefined if no attempt gives one.
 */
export function unite(
  { vertices, faces: walls }: Draft,
  obstacles: readonly MarkedFace[],
  known: Omit<Extract<Change, { kind: 'crossing' }>, 'volume'>,
): (Draft & { readonly change: Change }) | undefined {
  const hollows = new Set(obstacles.map((face) => ({ ...reversed(face), turned: !face.turned })));
  const given = { vertices, faces: [...walls, ...hollows] };
  const change = { ...known, volume: 0 };
  for (const [seed, share] of STEPS.entries()) {
    try {
      const result = attempt(given, hollows, change, share, seed);
      change.volume = volumeOf(result) - volumeOf(given);
      return { ...result, change };
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
    }
  }
  return undefined;
}
