import type { RegularPart, SiteCurvature, SiteField } from '../green/regular-part.ts';
import { applyTransform, Group } from '../linear/group.ts';
import { rowProducts } from '../linear/matrix.ts';
import { Cloud } from '../quadrature/cloud.ts';
import { type Arena, arenaOf, heap, withArena } from '../simd/heap.ts';
import type { LowRankData } from './fit.ts';

/** Evaluates a fitted low-rank model for `count` sites. */
export class LowRankPart implements RegularPart {
  private readonly group: Group;
  private readonly charges: Cloud;
  private readonly blocks: readonly Float64Array[];
  private readonly transform: Float64Array;
  /** Work vectors of the model's rank. */
  private readonly strengths: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly image: Float64Array;
  private readonly out: Float64Array;
  private readonly result: SiteField;

  constructor(
    private readonly data: LowRankData,
    count: number,
  ) {
    const arena = arenaOf(this);
    this.group = new Group(data.symmetry);
    this.charges = Cloud.of(arena, data.charges, this.group.motions);
    this.blocks = data.blocks.map((block) => arena.copy(block));
    this.transform = arena.copy(this.group.transform);
    [this.strengths, this.spectrum, this.image] = [0, 1, 2].map(() => arena.floats(this.charges.count));
    this.out = arena.floats(6);
    this.result = { potential: new Float64Array(count), gradient: new Float64Array(3 * count) };
  }

  field(x: Float64Array, weights: Float64Array): SiteField {
    const { out, result, data } = this;
    const { address, stride, count } = this.charges;
    const { chargeField } = heap().kernels;
    const [outAddress, strengths] = [out.byteOffset, this.induce(x, weights)];
    let [total, level] = [0, 0];
    for (let j = 0; j < weights.length; j++) {
      total += weights[j];
      level += weights[j] * this.quadratic(x, j);
    }
    for (let j = 0; j < weights.length; j++) {
      chargeField(outAddress, address, stride, count, x[3 * j], x[3 * j + 1], x[3 * j + 2], strengths);
      result.potential[j] = out[0] + level + total * this.quadratic(x, j);
      for (let c = 0; c < 3; c++) {
        result.gradient[3 * j + c] = out[1 + c] + (total * (x[3 * j + c] - data.centre[c])) / (3 * data.volume);
      }
    }
    return result;
  }

  curvature(x: Float64Array, weights: Float64Array): SiteCurvature {
    const { address, stride, count } = this.charges;
    const { chargeCurvature, chargeGradientRows } = heap().kernels;
    const strengths = this.induce(x, weights);
    const bend = weights.reduce((sum, weight) => sum + weight, 0) / (3 * this.data.volume);
    return withArena((arena) => {
      const [local, rows] = [arena.floats(2 * x.length), arena.floats(x.length * count)];
      for (let j = 0; j < x.length; j += 3) {
        chargeCurvature(local.byteOffset + 16 * j, address, stride, count, x[j], x[j + 1], x[j + 2], strengths);
        for (const diagonal of [0, 3, 5]) local[2 * j + diagonal] += bend;
        chargeGradientRows(rows.byteOffset + 8 * j * count, address, stride, count, x[j], x[j + 1], x[j + 2]);
      }
      const [spectra, mixed] = [this.spectra(arena, rows), arena.floats(x.length ** 2)];
      rowProducts(mixed, spectra, this.multiply(spectra, rows), count);
      return { local: local.slice(), mixed: mixed.slice() };
    });
  }

  matrix(places: Float64Array, x: Float64Array): Float64Array {
    return withArena((arena) => {
      const [left, right] = [places, x].map((points) => this.spectra(arena, this.potentials(arena, points)));
      const [columns, matrix] = [x.length / 3, arena.floats((places.length * x.length) / 9)];
      rowProducts(matrix, left, this.multiply(right, arena.floats(right.length)), this.charges.count);
      return matrix.map(
        (value, at) => value + this.quadratic(places, Math.floor(at / columns)) + this.quadratic(x, at % columns),
      );
    });
  }

  diagonal(places: Float64Array): Float64Array {
    return withArena((arena) => {
      const { count } = this.charges;
      const rows = this.potentials(arena, places);
      const spectra = this.spectra(arena, rows);
      this.multiply(spectra, rows);
      return Float64Array.from(
        { length: places.length / 3 },
        (_, i) =>
          heap().kernels.dot(spectra.byteOffset + 8 * i * count, rows.byteOffset + 8 * i * count, count) +
          2 * this.quadratic(places, i),
      );
    });
  }

  /** P(xⱼ)/V */
  private quadratic(x: Float64Array, j: number): number {
    const { centre, volume } = this.data;
    return (
      ((x[3 * j] - centre[0]) ** 2 + (x[3 * j + 1] - centre[1]) ** 2 + (x[3 * j + 2] - centre[2]) ** 2) / (6 * volume)
    );
  }

  /** The address of the charges' strengths A Σ cₖ b(xₖ). */
  private induce(x: Float64Array, weights: Float64Array): number {
    const { strengths, spectrum, image, transform } = this;
    const { address, stride, count } = this.charges;
    const { addChargeRow } = heap().kernels;
    const row = strengths.fill(0).byteOffset;
    for (let j = 0; j < weights.length; j++)
      addChargeRow(row, address, stride, count, x[3 * j], x[3 * j + 1], x[3 * j + 2], weights[j]);
    applyTransform(transform, strengths, spectrum, count, false);
    applyTransform(transform, this.multiply(spectrum, image), strengths, count, true);
    return row;
  }

  /** A row b(x) for each point. */
  private potentials(arena: Arena, x: Float64Array): Float64Array {
    const { address, stride, count } = this.charges;
    const rows = arena.floats((x.length / 3) * count);
    for (let j = 0; j < x.length; j += 3) {
      heap().kernels.addChargeRow(
        rows.byteOffset + (8 * j * count) / 3,
        address,
        stride,
        count,
        x[j],
        x[j + 1],
        x[j + 2],
        1,
      );
    }
    return rows;
  }

  private spectra(arena: Arena, rows: Float64Array): Float64Array {
    const spectra = arena.floats(rows.length);
    applyTransform(this.transform, rows, spectra, this.charges.count, false);
    return spectra;
  }

  /** Writes A times each transformed row into `out`. */
  private multiply(spectra: Float64Array, out: Float64Array): Float64Array {
    const { kernels, scratch } = heap();
    const [rank, segment] = [this.charges.count, this.data.charges.length];
    const rows = spectra.length / rank;
    const [from, to] = [spectra.byteOffset, (rows > 1 ? out.fill(0) : out).byteOffset];
    this.group.representations.forEach(({ first, dimension, copies }, k) => {
      const [block, size] = [this.blocks[k].byteOffset, dimension * segment];
      for (let copy = 0, at = 8 * first * segment; copy < copies; copy++, at += 8 * size) {
        if (rows === 1) kernels.gemv(to + at, block, from + at, size, size);
        else kernels.gemm(scratch, to + at, rank, from + at, rank, 1, block, 1, size, rows, size, size, 1);
      }
    });
    return out;
  }
}
