import type { Vec3 } from '../../../core/geometry/vector.ts';
import { findCrossings } from '../../mesh/crossings.ts';
import { Collapser } from './collapse.ts';
import { following, measure, type Skin, squaredLength } from './skin.ts';

/** A collapse may always move the wall by this many voxels, as the stack does not place it any better. */
const VOXEL_SHIFT = 0.2;
/** Or by this share of 3V/A, the body's thickness: finer roughness changes no energy at the default tolerance. */
const ROUGHNESS = 0.004;
/** In radii of the sphere with the body's area: edges longer than this need a wall that moves by less than that. */
const [SMOOTH_EDGE, SMOOTH_SHIFT] = [0.24, 0.001];
/** Above this many faces the shifts allowed are doubled, so many times at most. */
const [AMPLE_FACES, MOST_DOUBLINGS] = [6000, 2];
/** Each round lets edges grow by this factor, so that the skin stays even. */
const GROWTH = 1.35;
/** Edges are taken in this many bands of rising length, up to this share of the longest allowed. */
const [BANDS, SHORT] = [8, 0.8];
/** A round that removes less than this share of the faces has stalled. */
const STALLED = 0.01;
/** How often a round is tried again without the collapses that made faces cross. */
const MOST_RETRIES = 8;

export interface Simplified extends Skin {
  /** The most that a collapse could move the wall, as a multiple of the usual. */
  readonly slack: number;
}

interface Stage extends Simplified {
  /** No edge may grow longer than this in the next round. */
  readonly longest: number;
}

/** The short edges as pairs of vertices, roughly shortest first. */
function shortEdges({ vertices, triangles, longest }: Stage): number[] {
  const bands = Array.from({ length: BANDS }, (): number[] => []);
  for (let at = 0; at < triangles.length; at++) {
    const a = triangles[at];
    const b = triangles[following(at)];
    if (a > b) continue;
    const share = Math.sqrt(squaredLength(vertices, 3 * a, 3 * b)) / (SHORT * longest);
    if (share < 1) bands[Math.floor(BANDS * share)].push(a, b);
  }
  return bands.reduce((all, band) => all.concat(band));
}

/** Drops the triangles that have vanished, and the vertices that they leave unused. */
function compact({ vertices, triangles, sides }: Skin): Skin {
  const index = new Int32Array(sides.length).fill(-1);
  const kept = new Int32Array(triangles.length);
  let [count, corners] = [0, 0];
  for (let at = 0; at < triangles.length; at++) {
    const v = triangles[at];
    if (v >= 0) kept[corners++] = index[v] < 0 ? (index[v] = count++) : index[v];
  }
  const skin = {
    vertices: new Float64Array(3 * count),
    triangles: kept.slice(0, corners),
    sides: new Uint8Array(count),
  };
  for (let v = 0; v < sides.length; v++) {
    if (index[v] < 0) continue;
    skin.sides[index[v]] = sides[v];
    for (let c = 0; c < 3; c++) skin.vertices[3 * index[v] + c] = vertices[3 * v + c];
  }
  return skin;
}

/** A skin of the same volume and topology, with as few faces as its shape needs. */
export function simplify(fine: Skin, voxel: Vec3): Simplified {
  const { volume, area } = measure(fine);
  const radius = Math.sqrt(area / (4 * Math.PI));
  const roughness = (ROUGHNESS * 3 * volume) / area;
  const crossings = (skin: Skin): number[] => findCrossings(skin, 2 * radius, skin.sides.length)?.pairs.flat() ?? [];

  /** Collapses those of the edges that it may, and says which. Vertices keep their numbers. */
  const collapseAll = (stage: Stage, edges: readonly number[]): Skin & { collapsed: number[] } => {
    const skin = { vertices: stage.vertices.slice(), triangles: stage.triangles.slice(), sides: stage.sides.slice() };
    const collapser = new Collapser(skin, voxel);
    const [{ effect }, { slack }, used] = [collapser, stage, new Uint8Array(skin.sides.length)];
    const collapsed: number[] = [];
    for (let k = 0; k < edges.length; k += 2) {
      const a = edges[k];
      const b = edges[k + 1];
      if (used[a] || used[b] || !collapser.plan(a, b) || effect.longest > stage.longest) continue;
      if (effect.voxelShift > slack * VOXEL_SHIFT && effect.shift > slack * roughness) continue;
      if (effect.longest > SMOOTH_EDGE * radius && effect.shift > SMOOTH_SHIFT * radius) continue;
      collapser.collapse(a, b);
      used[a] = used[b] = 1;
      collapsed.push(a, b);
    }
    return { ...skin, collapsed };
  };

  const guardedRound = (stage: Stage): Skin => {
    for (let [retry, edges] = [0, shortEdges(stage)]; retry < MOST_RETRIES; retry++) {
      const { collapsed, ...skin } = collapseAll(stage, edges);
      const triangles = skin.triangles.filter((v) => v >= 0);
      const blamed = new Set(
        crossings({ ...skin, triangles }).flatMap((t) => [...triangles.subarray(3 * t, 3 * t + 3)]),
      );
      if (blamed.size === 0) return skin;
      edges = collapsed.filter((_, k) => !blamed.has(collapsed[k - (k % 2)]));
    }
    return stage;
  };

  /** The stages from `first` to the last, leaving out those with more than half the faces of the one before. */
  const run = (first: Stage, round: (stage: Stage) => Skin): Stage[] => {
    const stages = [first];
    for (let stage = first; ;) {
      const skin = compact(round(stage));
      const faces = skin.triangles.length / 3;
      const stalled = stage.longest > 2 * radius && skin.triangles.length > (1 - STALLED) * stage.triangles.length;
      if (stalled && (faces <= AMPLE_FACES || stage.slack === 2 ** MOST_DOUBLINGS))
        return [...stages, { ...stage, ...skin }];
      stage = { ...skin, longest: GROWTH * stage.longest, slack: stalled ? 2 * stage.slack : stage.slack };
      if (2 * stage.triangles.length < stages[stages.length - 1].triangles.length) stages.push(stage);
    }
  };

  // Faces seldom cross, and looking is dear. So only then is the work done again with care, from a stage that was sound.
  const first = { ...fine, longest: 2 * Math.sqrt(area / fine.sides.length), slack: 1 };
  const stages = run(first, (stage) => collapseAll(stage, shortEdges(stage)));
  const sound = stages.findLast((stage) => stage === first || crossings(stage).length === 0) as Stage;
  return sound === stages.at(-1) ? sound : (run(sound, guardedRound).at(-1) as Stage);
}
