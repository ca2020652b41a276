import { type BoxTree, buildBoxTree, buildPointTree, visitNear } from '../../geometry/box-tree.ts';
import { expand, gaussNodes } from '../../geometry/expansion.ts';
import { type Extent, extentOf, longerAxis } from '../../geometry/extent.ts';
import { Tile } from '../../geometry/tile.ts';
import { distance, type Vec3 } from '../../geometry/vector.ts';
import { lagrangeRow } from '../../quadrature/interpolation.ts';
import { gaussRule } from '../../legendre.ts';
import { type Panel, seriesOrderOf } from '../../quadrature/panels.ts';

/** Offsets within a sample: its point, its unit normal, its area, and the least width of a footprint there. */
export const [POINT, NORMAL, AREA, WIDTH, SAMPLE_SIZE] = [0, 3, 6, 7, 8];
/** A cell of the quadrature is no longer than this part of the radius that it is gathered in: about two widths. */
const CELL = 0.45;
/** A cell has this many more Gauss points a side than its panel, and at least so many unless it is small. */
const [EXTRA_POINTS, LEAST_POINTS, SMALL_CELL] = [1, 4, 0.4];

/** A quadrature rule on a piece of the wall, and the unknowns that carry a flux there. */
export interface Samples {
  readonly values: Float64Array;
  readonly indices: Int32Array;
  /** From a flux on each sample to its strength on each of `indices`. */
  project(flux: Float64Array): Float64Array;
}

/** The samples of at least all the wall within a radius of a point. */
export type Gather = (centre: Vec3, radius: number) => Samples;

/** For samples that are the unknowns themselves. */
export function gatherPoints(all: Float64Array): Gather {
  const point = (i: number): Vec3 => [all[SAMPLE_SIZE * i], all[SAMPLE_SIZE * i + 1], all[SAMPLE_SIZE * i + 2]];
  const points = Array.from({ length: all.length / SAMPLE_SIZE }, (_, i) => point(i));
  const tree = buildPointTree(points.flat());
  return (centre, radius) => {
    const found: number[] = [];
    visitNear(tree, ...centre, radius, (i) => {
      if (distance(points[i], centre) < radius) found.push(i);
      return radius;
    });
    const values = new Float64Array(SAMPLE_SIZE * found.length);
    for (let at = 0; at < values.length; at++)
      values[at] = all[SAMPLE_SIZE * found[Math.floor(at / SAMPLE_SIZE)] + (at % SAMPLE_SIZE)];
    return { values, indices: Int32Array.from(found), project: (flux) => flux };
  };
}

/** Part of a panel, with its Gauss rule. */
interface Cell {
  /** Where the panel's nodes start among the `indices`. */
  readonly offset: number;
  readonly points: number;
  /** The panel's Lagrange polynomials at the cell's points, along u and along v. */
  readonly bases: readonly Float64Array[];
}

/**
 * For panels of one order. A flux is sampled as finely as it needs, however large they are, and projected on their
 * polynomials, so its product with a field that they resolve is right.
 * @param widths One for each panel.
 */
export function gatherPanels(panels: readonly Panel[], widths: readonly number[]): Gather {
  const extents = panels.map(({ patch }) => extentOf(patch));
  const tree: BoxTree = buildBoxTree(
    Float64Array.from(
      extents.flatMap(({ centre, radius }) => [-1, 1].flatMap((s) => centre.map((c) => c + s * radius))),
    ),
  );
  const { order } = panels[0];
  return (centre, radius) => {
    const [values, indices, cells]: [number[], number[], Cell[]] = [[], [], []];
    const cover = (tile: Tile, extent: Extent, panel: number): void => {
      if (distance(extent.centre, centre) > radius + extent.radius) return;
      if (extent.size > CELL * radius)
        return tile.split(longerAxis(extent)).forEach((half) => cover(half, extentOf(half), panel));
      const points = Math.max(order + EXTRA_POINTS, extent.size < SMALL_CELL * CELL * radius ? 0 : LEAST_POINTS);
      const terms = seriesOrderOf(tile, order);
      const nodes = gaussNodes(expand(tile, terms), terms, points, tile.collapsed);
      for (let at = 0; at < nodes.length; at += 6) {
        const area = Math.sqrt(nodes[at + 3] ** 2 + nodes[at + 4] ** 2 + nodes[at + 5] ** 2);
        values.push(nodes[at], nodes[at + 1], nodes[at + 2]);
        values.push(nodes[at + 3] / area, nodes[at + 4] / area, nodes[at + 5] / area, area, widths[panel]);
      }
      cells.push({ offset: indices.length, points, bases: [0, 1].map((axis) => basis(tile, axis, points, order)) });
    };
    visitNear(tree, ...centre, radius, (panel) => {
      const before = cells.length;
      cover(new Tile(panels[panel].patch), extents[panel], panel);
      if (cells.length > before) for (let i = 0; i < order ** 2; i++) indices.push(panels[panel].first + i);
      return radius;
    });
    return {
      values: Float64Array.from(values),
      indices: Int32Array.from(indices),
      project: (flux) => moments(cells, order, flux, new Float64Array(indices.length)),
    };
  };
}

function basis(tile: Tile, axis: number, points: number, order: number): Float64Array {
  const rows = new Float64Array(points * order);
  gaussRule(points, axis === 0 && tile.collapsed).nodes.forEach((t, a) =>
    lagrangeRow(order, axis === 0 && tile.root.collapsed, tile.toRoot(t, t)[axis], rows, a * order),
  );
  return rows;
}

function moments(cells: readonly Cell[], order: number, flux: Float64Array, out: Float64Array): Float64Array {
  let first = 0;
  for (const { offset, points, bases } of cells) {
    const [inU, inV] = bases;
    for (let a = 0; a < points; a++, first += points) {
      for (let j = 0; j < order; j++) {
        let sum = 0;
        for (let b = 0; b < points; b++) sum += flux[first + b] * inV[b * order + j];
        for (let i = 0; i < order; i++) out[offset + i * order + j] += sum * inU[a * order + i];
      }
    }
  }
  return out;
}
