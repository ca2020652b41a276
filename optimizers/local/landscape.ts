import { AXES, dot, pointAt, tangents } from '../../core/geometry/vector.ts';
import type { FullObjective, Objective } from '../../core/objective.ts';
import { Contacts, RIDGE } from '../constraints/contacts.ts';
import type { Pace } from '../observe.ts';
import type { Space } from '../optimizer.ts';
import { energyScale, spacing } from '../space.ts';
import { accumulate, addDyad, addToBlock, inner, magnitude, multiply, rescale } from '../arrays.ts';
import { Point, type Load } from './point.ts';

/** Differences of the gradient take steps of this many spacings. */
const DIFFERENCE_STEP = 1e-4;
/** The stiffness counts as at least this many energy units for a spacing squared, so that tolerances stay positive. */
const LEAST_STIFFNESS = 1e-6;
/** A rotation that moves the sites by less than this share of the body's length moves nothing. */
const ON_AXIS = 1e-4;

/**
 * An energy on the feasible set, modulo rotations. The constraints that the sites press against count as equations, so
 * every local method sees a smooth manifold, and a constraint is let go as soon as its multiplier would turn negative.
 */
export class Landscape {
  readonly size: number;
  readonly spacing: number;

  constructor(
    readonly space: Space,
    readonly objective: Objective | FullObjective,
    readonly pace: Pace,
  ) {
    this.size = 3 * space.count;
    this.spacing = spacing(space);
  }

  scale(point: Point): number {
    return energyScale(this.space, point.energy);
  }

  async at(x: Float64Array, point = new Point(this.space)): Promise<Point> {
    point.x.set(x);
    await this.evaluate(point);
    return point;
  }

  /** Sets `to` to the feasible placement nearest to from + share·step. */
  move(to: Point, from: Point, share: number, step: Float64Array): Promise<void> | undefined {
    for (let i = 0; i < step.length; i++) to.x[i] = from.x[i] + share * step[i];
    return this.evaluate(to, from.loads);
  }

  /** Takes the forbidden directions out of a gradient that was written to `point.gradient`. */
  constrain(point: Point): void {
    const { gradient, normals, pressures } = point;
    if (point.touching.length > 0 || point.loads.length > 0) this.findLoads(point);
    for (let j = 0; j < pressures.length; j++) pressures[j] = dot(pointAt(gradient, j), pointAt(normals, j));
    for (const { constraint, multiplier } of point.onWall ? point.loads : []) {
      const { site, other, normal } = constraint;
      pressures[site] -= multiplier * dot(normal, pointAt(normals, site));
      if (other !== undefined) pressures[other] += multiplier * dot(normal, pointAt(normals, other));
    }
    this.findRotations(point);
    point.project(gradient);
  }

  /**
   * Fills the Lagrangian's Hessian on the manifold, P·(H − Σ λ·∇∇gap)·P, and returns its mean diagonal entry, the
   * stiffness. Forbidden directions get about the stiffness as their eigenvalue, so they are neither flat nor followed.
   */
  async hessian(point: Point, matrix: Float64Array): Promise<number> {
    const n = this.size;
    if (this.objective.hessian) {
      await this.objective.hessian(point.x, matrix);
      this.addCurvature(point, matrix);
    } else await this.differenceHessian(point, matrix);
    if (point.onWall) onBothSides(matrix, n, (offset) => point.projectOnWall(matrix, offset));
    let trace = point.loads.reduce((sum, { multiplier }) => sum + multiplier / this.spacing, 0);
    for (let i = 0; i < n; i++) trace += Math.abs(matrix[i * n + i]);
    const stiffness = Math.max(trace / n, (LEAST_STIFFNESS * this.space.energyUnit) / this.spacing ** 2);
    if (point.loads.length > 0) {
      // P·(H − s)·P + s, with the wall's normals left for the next step.
      for (let i = 0; i < n; i++) matrix[i * n + i] -= stiffness;
      onBothSides(matrix, n, (offset) => point.contacts.forEach((contacts) => contacts.project(matrix, offset)));
      for (let i = 0; i < n; i++) matrix[i * n + i] += stiffness;
    }
    for (let j = 0; point.onWall && j < n / 3; j++) addToBlock(matrix, n, j, stiffness, pointAt(point.normals, j));
    const image = new Float64Array(n);
    for (const q of point.rotations) {
      multiply(image, matrix, q);
      accumulate(image, -(inner(q, image) + stiffness) / 2, q);
      for (let i = 0; i < n; i++) for (let k = 0; k < n; k++) matrix[i * n + k] -= q[i] * image[k] + image[i] * q[k];
    }
    await this.pace();
    return stiffness;
  }

  /** out = H·v for a feasible v, from gradients on either side. */
  async differenceProduct(out: Float64Array, point: Point, v: Float64Array, probe: Point): Promise<void> {
    const h = (DIFFERENCE_STEP * this.spacing) / magnitude(v);
    out.fill(0);
    let width = 0;
    for (const side of [1, -1]) {
      await this.move(probe, point, side * h, v);
      const usable = probe.energy < Infinity;
      accumulate(out, side, (usable ? probe : point).gradient);
      if (usable) width += h;
    }
    rescale(out, width > 0 ? 1 / width : 0, out);
    point.project(out);
  }

  private evaluate(point: Point, held?: readonly Load[]): Promise<void> | undefined {
    if (!this.retract(point, held)) return this.receive(point, Infinity);
    const energy = this.objective.evaluate(point.x, point.gradient);
    if (typeof energy !== 'number') return energy.then((value) => this.receive(point, value));
    return this.receive(point, energy);
  }

  private receive(point: Point, energy: number): Promise<void> | undefined {
    if (energy < Infinity) this.constrain(point);
    point.energy = Number.isFinite(energy + inner(point.gradient, point.gradient)) ? energy : Infinity;
    return this.pace();
  }

  /** Brings the sites back into the feasible set, and tells whether that succeeded. */
  retract(point: Point, held?: readonly Load[]): boolean {
    const constraints = held?.length ? held.map(({ constraint }) => constraint) : undefined;
    const touching = this.space.feasible.restore(point.x, point.normals, constraints);
    if (touching) point.touching = touching;
    return touching !== undefined;
  }

  /** The multipliers λ ≥ 0 that leave the least gradient, ∇p − Σ λ·∇gap. */
  private findLoads(point: Point): void {
    const [contacts, loads]: [Contacts[], Load[]] = [[], []];
    for (const group of Contacts.group(point.touching, point.onWall ? point.normals : undefined)) {
      const { loaded, multipliers } = group.bear(group.slopes(point.gradient), RIDGE);
      if (multipliers.length > 0) contacts.push(loaded);
      loaded.rows.forEach(({ constraint }, i) => loads.push({ constraint, multiplier: Math.max(0, multipliers[i]) }));
    }
    [point.contacts, point.loads] = [contacts, loads];
  }

  private findRotations({ x, rotations }: Point): void {
    const { body, rotationAxes } = this.space;
    const { centre } = body;
    for (let k = 0; k < rotations.length; k++) {
      const axis = rotationAxes[k];
      const q = rotations[k];
      for (let i = 0; i < x.length; i += 3) {
        const u = x[i] - centre[0];
        const v = x[i + 1] - centre[1];
        const w = x[i + 2] - centre[2];
        q[i] = axis[1] * w - axis[2] * v;
        q[i + 1] = axis[2] * u - axis[0] * w;
        q[i + 2] = axis[0] * v - axis[1] * u;
      }
      for (let l = 0; l < k; l++) accumulate(q, -inner(q, rotations[l]), rotations[l]);
      const size = magnitude(q);
      rescale(q, size > ON_AXIS * body.length ? 1 / size : 0, q);
    }
  }

  private addCurvature(point: Point, matrix: Float64Array): void {
    point.pressures.forEach((pressure, j) => {
      if (pressure === 0) return;
      const { values, directions } = this.space.body.curvature(pointAt(point.x, j));
      for (let k = 0; k < 2; k++) addToBlock(matrix, this.size, j, pressure * values[k], directions[k]);
    });
    for (const { constraint, multiplier } of point.loads) {
      for (const [size, direction] of constraint.bend())
        addDyad(matrix, this.size, constraint, -multiplier * size, direction);
    }
  }

  private async differenceHessian(point: Point, matrix: Float64Array): Promise<void> {
    const n = this.size;
    const plain = new Landscape({ ...this.space, rotationAxes: [] }, this.objective, this.pace);
    const [base, probe] = [await plain.at(point.x), new Point(plain.space)];
    const [v, column] = [new Float64Array(n), new Float64Array(n)];
    matrix.fill(0);
    for (let j = 0; j < n / 3; j++) {
      for (const direction of point.onWall ? tangents(pointAt(point.normals, j)) : AXES) {
        v.fill(0).set(direction, 3 * j);
        for (const contacts of base.contacts) contacts.project(v);
        if (magnitude(v) < DIFFERENCE_STEP) continue;
        await plain.differenceProduct(column, base, v, probe);
        for (let a = 0; a < 3; a++) {
          for (let k = 0, i = 3 * j + a; k < n; k++) {
            matrix[i * n + k] += (direction[a] * column[k]) / 2;
            matrix[k * n + i] += (direction[a] * column[k]) / 2;
          }
        }
      }
    }
  }
}

/** Applies a projection, which works on the row at an offset, to the rows and to the columns. */
function onBothSides(matrix: Float64Array, n: number, project: (offset: number) => void): void {
  for (let pass = 0; pass < 2; pass++) {
    for (let i = 0; i < n; i++) project(i * n);
    transpose(matrix, n);
  }
}

function transpose(matrix: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) {
      const entry = matrix[i * n + k];
      matrix[i * n + k] = matrix[k * n + i];
      matrix[k * n + i] = entry;
    }
  }
}
