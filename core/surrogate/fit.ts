import type { Body } from '../geometry/body.ts';
import { extentOf, longerAxis } from '../geometry/extent.ts';
import type { Tile } from '../geometry/tile.ts';
import { distance, type Vec3 } from '../geometry/vector.ts';
import { WallValues } from '../green/bulk/wall-values.ts';
import { Group } from '../linear/group.ts';
import { factor, type Factors, solveOnBothSides, withPivots } from '../linear/lu.ts';
import { addProduct, type HeapMatrix, setGram } from '../linear/matrix.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { layPanels } from '../quadrature/panels.ts';
import { type Arena, withArenaAsync } from '../simd/heap.ts';
import { addKernelBlocks, addToBlocks, allocateBlocks } from '../equation/blocks.ts';
import { directSystem } from '../equation/direct.ts';
import { solveCosts } from '../solver/cost.ts';
import type { Solver } from '../solver/solver.ts';
import { shapeTiles, splitBySize } from '../solver/tiling.ts';
import { type ExpansionData, shareBlocks } from './expansion.ts';
import { addGalerkin, type FitPoints } from './galerkin.ts';
import { findNecks, type Neck, scaleAt } from './necks.ts';
import { narrowSectors } from './sector.ts';
import { CHARGES, offsetPoints, SAMPLES } from './spread.ts';
import { storedFit } from './stored.ts';

/** R(x; y) ≈ (P(x) + P(y))/V + H(x; y), with the harmonic part H = b(x)ᵀ A b(y). */
export interface LowRankData extends ExpansionData {
  readonly centre: Vec3;
  readonly volume: number;
  readonly spacing: number;
  /** The wall has narrow gaps or creases, which make the model less accurate. */
  readonly narrow: boolean;
  /** Where `spacing`, and the depth from which the model holds, are less. */
  readonly necks: readonly Neck[];
}

/** R from every sample, with all their images, to each of the first `count`: a row for each. */
type Table = (samples: Float64Array, count: number) => Promise<Float64Array>;
/** Fills `out` with B S Bᵀ, where S is that table less a shift for each of the two samples. */
type Projection = (
  samples: Float64Array,
  shifts: readonly number[],
  basis: HeapMatrix,
  out: HeapMatrix,
) => Promise<void>;
/** A solver's way to that, if the body has no symmetry and it is quicker for these samples than the fit's own. */
export type QuickTable = (samples: readonly Vec3[]) => Projection | undefined;

/** Added to the two diagonals, relative to their mean: charges that crowd together are nearly dependent. */
const [ENERGY_RIDGE, GRAM_RIDGE] = [1e-6, 1e-8];
/** A charge below this share of its height is squeezed; a wall with more than this share of such charges is narrow. */
const [SQUEEZED, NARROW_SHARE] = [0.35, 0.03];
/** What a coarse solve of the integral equation may cost in its place, on one core. */
const SOLVE_SECONDS = 30;
/** A higher order than the first is a gain, not a need, so it may cost only this share of that. */
const HIGHER_ORDER_SHARE = 1 / 8;
/** In spacings: charges nearly twice as high as they are apart overlap smoothly, and twice as many samples fix them. */
const [CHARGE_GAP, CHARGE_HEIGHT, SAMPLE_GAP] = [0.8, 1.5, 0.55];
/** In spacings: the tiles' size and nodes that integrate the charges' fields. One node serves only on a very small face. */
const [TILE_SIZE, NODES_A_SPACING, SOLVED_NODES_A_SPACING, ONE_NODE_BELOW] = [3.2, 2.8, 2, 0.15];

/**
 * Fits the low-rank model, valid from `clearance` inward, with an error like exp(−2π·depth/spacing). For each sample
 * source y, H(·; y) = a(y)·b; then a(y) ≈ A b(y) by least squares over the samples.
 * @param largestRank Necks get closer charges as long as area/spacing² stays below this.
 */
export function fitLowRank(
  solver: Solver,
  spacing: number,
  clearance: number,
  largestRank: number,
  quick?: QuickTable,
): Promise<LowRankData> {
  return withArenaAsync(async (arena) => {
    const { domain, resources } = solver;
    const surface = narrowSectors(domain, spacing);
    const { symmetry } = surface;
    const group = new Group(symmetry);
    const shaped = shapeTiles({ surface }).flatMap((tile) => splitBySize(tile, TILE_SIZE * spacing));
    const even = layWall(arena, shaped, group, spacing, []);
    const necks = findNecks(domain, even.nodes, group.motions, clearance, (largestRank * spacing ** 2) / domain.area);
    const { tiles, sizes, wall, nodes } = necks.length > 0 ? layWall(arena, shaped, group, spacing, necks) : even;
    const wanted = Math.ceil(SOLVED_NODES_A_SPACING * sizes.reduce((a, b) => Math.max(a, b)));
    const placed = offsetPoints(
      domain,
      nodes,
      group.motions,
      CHARGE_GAP * spacing,
      CHARGE_HEIGHT * spacing,
      CHARGES,
      necks,
    );
    // Charges squeezed into a gap or a crease are too near the wall for Galerkin's method, which works on it. They
    // serve well at the samples, so with many of them H comes from the integral equation instead.
    const roomy = placed.filter(({ share }) => share > SQUEEZED);
    const narrow = roomy.length < (1 - NARROW_SHARE) * placed.length;
    const spread = offsetPoints(domain, nodes, group.motions, SAMPLE_GAP * spacing, -clearance, SAMPLES, necks);
    const inside = spread.map(({ point }) => point);
    const lent = quick?.(inside);
    const order = narrow && !lent ? affordableOrder(solver, tiles, group, wanted) : undefined;
    const table = order === undefined ? undefined : solvedTable(solver, tiles, order, group);
    const outside = (table || lent ? placed : roomy).map(({ point }) => point);
    const settings = ['low rank', symmetry, spacing, clearance, lent ? 'lent' : order, necks];
    return storedFit(resources.store, wall.data, settings, async () => {
      resources.onProgress?.('fitting the surrogate');
      const [charges, samples] = [outside, inside].map((all) => NodeSet.of(arena, all, group.motions));
      const blocks = await fitBlocks(solver, arena, { group, wall, charges, samples }, table, lent);
      return {
        charges: outside,
        symmetry,
        blocks,
        centre: domain.centre,
        volume: domain.volume,
        spacing,
        narrow,
        necks,
      };
    });
  });
}

interface FitWall {
  readonly tiles: readonly Tile[];
  /** Of each tile, in the spacing there. */
  readonly sizes: readonly number[];
  readonly wall: NodeSet;
  /** Those of the fundamental piece. */
  readonly nodes: NodeSet;
}

/** A quadrature of the wall that integrates the charges' fields. */
function layWall(
  arena: Arena,
  shaped: readonly Tile[],
  group: Group,
  spacing: number,
  necks: readonly Neck[],
): FitWall {
  const sizeOf = (tile: Tile): number => {
    const probes = necks.length > 0 ? [-1, 0, 1].flatMap((u) => [-1, 0, 1].map((v) => tile.point(u, v))) : [];
    return extentOf(tile).size / (spacing * Math.min(1, ...probes.map((point) => scaleAt(necks, point))));
  };
  const graded = (tile: Tile): Tile[] =>
    sizeOf(tile) > TILE_SIZE ? tile.split(longerAxis(extentOf(tile))).flatMap(graded) : [tile];
  const tiles = necks.length > 0 ? shaped.flatMap(graded) : shaped;
  const sizes = tiles.map(sizeOf);
  const orders = sizes.map((size) => (size < ONE_NODE_BELOW ? 1 : Math.max(2, Math.ceil(NODES_A_SPACING * size))));
  const wall = layPanels(arena, tiles, orders, group).nodeSet;
  return { tiles, sizes, wall, nodes: wall.slice(0, wall.count / group.order) };
}

/** A, by Galerkin's method, or from a table of R. */
async function fitBlocks(
  solver: Solver,
  arena: Arena,
  points: FitPoints,
  table?: Table,
  lent?: Projection,
): Promise<Float64Array[]> {
  const [{ domain, pool }, { group, charges, samples }] = [solver, points];
  const [m, s] = [charges.count / group.order, samples.count / group.order];
  const square = (): Factors[] => allocateBlocks(arena, group, m, m).map((block) => withPivots(arena, block));
  const addProducts = async (sums: HeapMatrix[], a: HeapMatrix[], b: HeapMatrix[]): Promise<void> => {
    for (const [k, sum] of sums.entries()) await addProduct(pool, sum, a[k], b[k]);
  };
  const [gram, fitted, basis] = [square(), square(), allocateBlocks(arena, group, m, s)];
  await addKernelBlocks(pool, basis, { group, kernel: 'charge', targets: charges, sources: samples.slice(0, s) });
  for (const [k, block] of gram.entries()) await setGram(pool, block, basis[k]);
  addRidge(gram, GRAM_RIDGE);
  await factor(pool, gram);

  const equations = table || lent ? gram : square();
  if (lent) await lent(samples.coordinates(), quadraticAt(domain, samples), basis[0], fitted[0]);
  else {
    const loads = allocateBlocks(arena, group, m, s);
    if (table) {
      const harmonic = allocateBlocks(arena, group, s, s);
      await addHarmonic(domain, table, points, harmonic);
      await addProducts(loads, basis, harmonic);
    } else {
      await addGalerkin(pool, domain, points, equations, loads);
      addRidge(equations, ENERGY_RIDGE);
      await factor(pool, equations);
    }
    await addProducts(fitted, loads, basis);
  }
  await solveOnBothSides(pool, equations, fitted, gram);
  return shareBlocks(fitted);
}

/** The highest order up to `wanted` at which the tiles can be factored quickly, if there is one. */
function affordableOrder({ memory }: Solver, tiles: readonly Tile[], group: Group, wanted: number): number | undefined {
  for (let order = wanted; order >= 1; order--) {
    const [direct] = solveCosts(tiles, order, group, 1e-3, 'volume');
    if (direct.seconds < SOLVE_SECONDS * (order === 1 ? 1 : HIGHER_ORDER_SHARE) && direct.bytes < memory / 2)
      return order;
  }
  return undefined;
}

/** The table from the integral equation on the tiles. */
function solvedTable({ domain, pool }: Solver, tiles: readonly Tile[], order: number, group: Group): Table {
  return (samples, count) =>
    withArenaAsync(async (arena) => {
      const wall = layPanels(arena, tiles, order, group);
      const system = await directSystem({ pool, arena, body: domain, side: 'interior', wall }, false);
      return new WallValues(system, domain, 'interior').matrix(samples, samples.subarray(0, 3 * count));
    });
}

/** P/V at each sample. */
const quadraticAt = ({ centre, volume }: Body, samples: NodeSet): number[] =>
  Array.from({ length: samples.count }, (_, i) => distance(samples.point(i), centre) ** 2 / (6 * volume));

/** Adds H between every two samples. */
async function addHarmonic(
  body: Body,
  table: Table,
  { group, samples }: FitPoints,
  blocks: readonly HeapMatrix[],
): Promise<void> {
  const s = samples.count / group.order;
  const matrix = await table(samples.coordinates(), s);
  const quadratic = quadraticAt(body, samples);
  for (let i = 0; i < samples.count; i++) for (let k = 0; k < s; k++) matrix[i * s + k] -= quadratic[i] + quadratic[k];
  for (let g = 0; g < group.order; g++)
    addToBlocks(group, g, { data: matrix.subarray(g * s * s, (g + 1) * s * s), rows: s, columns: s }, blocks);
}

function addRidge(blocks: readonly HeapMatrix[], ridge: number): void {
  const diagonal = blocks.flatMap(({ data, rows }) => Array.from({ length: rows }, (_, i) => data[i * rows + i]));
  const shift = (ridge * diagonal.reduce((sum, value) => sum + Math.abs(value), 0)) / diagonal.length;
  for (const { data, rows } of blocks) for (let i = 0; i < rows; i++) data[i * rows + i] += shift;
}
