import type { Body } from '../geometry/body.ts';
import { expand, gaussNodes } from '../geometry/expansion.ts';
import { type Extent, extentOf, longerAxis } from '../geometry/extent.ts';
import { type Motion, move } from '../geometry/symmetry.ts';
import { Tile } from '../geometry/tile.ts';
import { addScaled, distance, type Vec3 } from '../geometry/vector.ts';
import { NodeSet } from '../quadrature/node-set.ts';
import { gridInterpolator } from '../quadrature/interpolation.ts';
import { gaussRule, lagrange } from '../legendre.ts';
import { cellRule } from '../quadrature/near-field.ts';
import { type Discretisation, type Panel, seriesOrderOf } from '../quadrature/panels.ts';
import { Arena, heap } from '../simd/heap.ts';
import type { Side } from '../geometry/side.ts';

/** The function K·values + S·fluxes − volumes·N, with one number a node in the kernels' memory. */
export interface Layer {
  readonly values: Float64Array;
  /** Normal derivative times the node's area. */
  readonly fluxes?: Float64Array;
  readonly volumes?: number;
}

/** One image of a panel. */
interface Sheet {
  readonly panel: Panel;
  readonly motion: Motion;
  readonly first: number;
  readonly centre: Vec3;
  root?: Cell;
}

interface Cell {
  readonly tile: Tile;
  readonly extent: Extent;
  readonly centre: Vec3;
  children?: Cell[];
  sampled?: { nodeSet: NodeSet; layers: Layer[] };
}

/** Steps along the normal from which a value at the wall is extrapolated. */
const CHECK_STEPS = [1, 2, 3, 4, 5, 6];
const CACHE_BYTES = 1e8;
const MAX_DEPTH = 60;

/** Evaluates layer potentials and their gradients anywhere in the region, the wall included. */
export class LayerPotentials {
  private readonly sheets: Sheet[];
  private readonly arena = new Arena();
  private jet = this.arena.floats(10);

  constructor(
    private readonly body: Body,
    private readonly side: Side,
    private readonly wall: Discretisation,
    private readonly layers: readonly Layer[],
  ) {
    const segment = wall.nodeSet.count / wall.group.order;
    this.sheets = wall.group.motions.flatMap((motion, g) =>
      wall.panels.map((panel) => ({
        panel,
        motion,
        first: g * segment + panel.first,
        centre: move(motion, panel.centre),
      })),
    );
  }

  /**
   * Four numbers a layer: the value and the gradient. The piecewise density's small jumps spoil the gradient right at
   * the wall, so there both are extrapolated along the normal.
   * @param smoothness The distance to the nearest source.
   */
  at(point: Vec3, smoothness: number): Float64Array {
    if (this.arena.bytes > CACHE_BYTES) this.forgetCells();
    const { point: foot, normal, signedDistance } = this.body.nearest(point);
    const nearest = this.sheets.reduce((best, sheet) =>
      distance(sheet.centre, foot) < distance(best.centre, foot) ? sheet : best,
    );
    // The step shrinks as the order grows, so that comparing two orders shows the extrapolation's error too.
    const step = (0.2 * Math.min(nearest.panel.reach, smoothness)) / (nearest.panel.order + 2) ** 2;
    const outward = this.side === 'interior' ? -1 : 1;
    const depth = outward * signedDistance;
    if (depth >= step) return this.sum(point);
    const result = new Float64Array(4 * this.layers.length);
    CHECK_STEPS.forEach((steps, k) => {
      const weight = lagrange(CHECK_STEPS, k, depth / step);
      this.sum(addScaled(foot, outward * steps * step, normal)).forEach((value, i) => (result[i] += weight * value));
    });
    return result;
  }

  release(): void {
    this.arena.release();
  }

  private forgetCells(): void {
    this.arena.release();
    this.jet = this.arena.floats(10);
    for (const sheet of this.sheets) sheet.root = undefined;
  }

  /** Runs of distant panels use their own nodes; each near one is replaced by cells. */
  private sum(point: Vec3): Float64Array {
    const result = new Float64Array(4 * this.layers.length);
    let from = 0;
    for (const sheet of this.sheets) {
      if (distance(sheet.centre, point) >= sheet.panel.reach) continue;
      this.add(result, point, this.wall.nodeSet.slice(from, sheet.first), this.layers, from);
      this.addCell(result, point, sheet, (sheet.root ??= makeCell(new Tile(sheet.panel.patch), sheet)), 0);
      from = sheet.first + sheet.panel.order ** 2;
    }
    this.add(result, point, this.wall.nodeSet.slice(from, this.wall.nodeSet.count), this.layers, from);
    return result;
  }

  private add(
    result: Float64Array,
    point: Vec3,
    { address, stride, count }: NodeSet,
    layers: readonly Layer[],
    first: number,
  ): void {
    const { layerField, chargeField } = heap().kernels;
    const { jet } = this;
    layers.forEach(({ values, fluxes, volumes = 0 }, k) => {
      layerField(jet.byteOffset, address, stride, count, ...point, values.byteOffset + 8 * first, volumes);
      for (let c = 0; c < 4; c++) result[4 * k + c] += jet[c];
      if (!fluxes) return;
      chargeField(jet.byteOffset, address, stride, count, ...point, fluxes.byteOffset + 8 * first);
      for (let c = 0; c < 4; c++) result[4 * k + c] += jet[c];
    });
  }

  private addCell(result: Float64Array, point: Vec3, sheet: Sheet, cell: Cell, depth: number): void {
    const { extent, tile } = cell;
    if (depth < MAX_DEPTH && distance(cell.centre, point) < extent.radius + 0.75 * extent.size) {
      cell.children ??= tile.split(longerAxis(extent)).map((half) => makeCell(half, sheet));
      for (const child of cell.children) this.addCell(result, point, sheet, child, depth + 1);
      return;
    }
    cell.sampled ??= this.sample(tile, sheet);
    this.add(result, point, cell.sampled.nodeSet, cell.sampled.layers, 0);
  }

  private sample(tile: Tile, { panel, motion, first }: Sheet): { nodeSet: NodeSet; layers: Layer[] } {
    // Gradients are two orders more singular than the kernel that the cell rule was chosen for.
    const q = cellRule(panel.order)[0] + 2;
    const [nodeSet, terms] = [NodeSet.allocate(this.arena, q * q), seriesOrderOf(tile, panel.order)];
    nodeSet.setNodes(0, gaussNodes(expand(tile, terms), terms, q), motion);
    const [us, vs] = [0, 1].map((axis) => gaussRule(q).nodes.map((t) => tile.toRoot(t, t)[axis]));
    const interpolate = gridInterpolator(panel.order, panel.patch.collapsed, us, vs);
    const layers = this.layers.map(({ values, fluxes, volumes }): Layer => {
      const layer = { values: this.arena.floats(q * q), fluxes: fluxes && this.arena.floats(q * q), volumes };
      interpolate(values, first, layer.values);
      if (!fluxes || !layer.fluxes) return layer;
      const densities = fluxes
        .subarray(first, first + panel.order ** 2)
        .map((flux, i) => flux / this.wall.nodeSet.area(first + i));
      interpolate(densities, 0, layer.fluxes);
      for (let i = 0; i < q * q; i++) layer.fluxes[i] *= nodeSet.area(i);
      return layer;
    });
    return { nodeSet, layers };
  }
}

function makeCell(tile: Tile, { motion }: Sheet): Cell {
  const extent = extentOf(tile);
  return { tile, extent, centre: move(motion, extent.centre) };
}
