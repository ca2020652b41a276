import { addScaled, dot, pointAt, tangents, type Vec3 } from '../../core/geometry/vector.ts';
import type { FullObjective, Objective } from '../../core/objective.ts';
import type { Pace } from '../execution/observe.ts';
import type { Space } from '../optimizer.ts';
import { energyScale, spacing } from '../space.ts';
import { accumulate, addToBlock, inner, magnitude, multiply, rescale } from './arrays.ts';

/** A placement with its energy and the directions in which it may not move. */
export class Point {
  energy = Infinity;
  readonly x: Float64Array;
  /** Without its parts along `normals` and `rotations`. */
  readonly gradient: Float64Array;
  /** The wall's normal at each site that the wall holds; zero at free sites. */
  readonly normals: Float64Array;
  /** The gradient's part along each of `normals`. */
  readonly pressures: Float64Array;
  /** Orthonormal rigid rotations; a zero vector where one moves nothing. */
  readonly rotations: Float64Array[];
  held = false;

  constructor({ count, rotationAxes }: Space) {
    this.x = new Float64Array(3 * count);
    this.gradient = new Float64Array(3 * count);
    this.normals = new Float64Array(3 * count);
    this.pressures = new Float64Array(count);
    this.rotations = rotationAxes.map(() => new Float64Array(3 * count));
  }

  copy(from: Point): void {
    this.energy = from.energy;
    this.held = from.held;
    this.x.set(from.x);
    this.gradient.set(from.gradient);
    this.normals.set(from.normals);
    this.pressures.set(from.pressures);
    this.rotations.forEach((rotation, k) => rotation.set(from.rotations[k]));
  }

  /** Removes the forbidden directions from `v`. */
  project(v: Float64Array): void {
    this.projectOnWall(v);
    for (const rotation of this.rotations) accumulate(v, -inner(v, rotation), rotation);
  }

  projectOnWall(v: Float64Array, offset = 0): void {
    if (!this.held) return;
    const { normals } = this;
    for (let i = 0, at = offset; i < normals.length; i += 3, at += 3) {
      const part = v[at] * normals[i] + v[at + 1] * normals[i + 1] + v[at + 2] * normals[i + 2];
      for (let a = 0; a < 3; a++) v[at + a] -= part * normals[i + a];
    }
  }
}

/**
 * An energy on the manifold of feasible placements, modulo rotations. The wall holds a site that belongs on it, and
 * also a site of the volume that presses against it, so every local method serves both kinds.
 */
export class Landscape {
  readonly size: number;
  readonly spacing: number;
  /** How far inside the wall a site of the volume rests: a little more than rounding. */
  private readonly skin: number;

  constructor(
    readonly space: Space,
    readonly objective: Objective | FullObjective,
    readonly pace: Pace,
  ) {
    const { length, centre } = space.body;
    this.size = 3 * space.count;
    this.spacing = spacing(space);
    this.skin = 1e-12 * length + 1e-14 * Math.hypot(...centre);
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
    return this.evaluate(to);
  }

  /** Takes the forbidden directions out of a gradient that was written to `point.gradient`. */
  constrain(point: Point): void {
    const { gradient, normals, pressures } = point;
    for (let j = 0; point.held && j < pressures.length; j++) {
      pressures[j] = dot(pointAt(gradient, j), pointAt(normals, j));
      if (this.space.sites === 'volume' && pressures[j] > 0) {
        pressures[j] = 0;
        normals.fill(0, 3 * j, 3 * j + 3);
      }
    }
    this.findRotations(point);
    point.project(gradient);
  }

  /**
   * Fills the Hessian on the manifold, P·H·P + (g·n)·κ, and returns its mean diagonal entry, the stiffness. Forbidden
   * directions get the stiffness as their eigenvalue, so that they are neither flat nor followed.
   */
  async hessian(point: Point, matrix: Float64Array): Promise<number> {
    const n = this.size;
    if (this.objective.hessian) {
      await this.objective.hessian(point.x, matrix);
      this.addCurvature(point, matrix);
    } else await this.differenceHessian(point, matrix);
    if (point.held) {
      for (let pass = 0; pass < 2; pass++) {
        for (let i = 0; i < n; i++) point.projectOnWall(matrix, i * n);
        transpose(matrix, n);
      }
    }
    let trace = 0;
    for (let i = 0; i < n; i++) trace += Math.abs(matrix[i * n + i]);
    const stiffness = Math.max(trace / n, (1e-6 * this.space.energyUnit) / this.spacing ** 2);
    for (let j = 0; point.held && j < n / 3; j++) addToBlock(matrix, n, j, stiffness, pointAt(point.normals, j));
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
    const h = (1e-4 * this.spacing) / magnitude(v);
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

  private evaluate(point: Point): Promise<void> | undefined {
    this.retract(point);
    const energy = this.objective.evaluate(point.x, point.gradient);
    if (typeof energy !== 'number') return energy.then((value) => this.receive(point, value));
    return this.receive(point, energy);
  }

  private receive(point: Point, energy: number): Promise<void> | undefined {
    if (energy < Infinity) this.constrain(point);
    point.energy = Number.isFinite(energy + inner(point.gradient, point.gradient)) ? energy : Infinity;
    return this.pace();
  }

  /** Brings the sites back to where they may be, and notes which of them touch the wall. */
  retract(point: Point): void {
    const { body, sites, count, wallRepels } = this.space;
    if (sites === 'volume' && wallRepels) return;
    point.held = false;
    point.normals.fill(0);
    point.pressures.fill(0);
    for (let j = 0; j < count; j++) {
      const site = pointAt(point.x, j);
      if (sites === 'volume' && body.contains(site, 1e-3 * body.length)) continue;
      const wall = body.nearest(site);
      if (sites === 'volume' && wall.signedDistance < -100 * this.skin) continue;
      point.x.set(sites === 'volume' ? addScaled(wall.point, -this.skin, wall.normal) : wall.point, 3 * j);
      point.normals.set(wall.normal, 3 * j);
      point.held = true;
    }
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
      rescale(q, size > 1e-4 * body.length ? 1 / size : 0, q);
    }
  }

  private addCurvature(point: Point, matrix: Float64Array): void {
    point.pressures.forEach((pressure, j) => {
      if (pressure === 0) return;
      const { values, directions } = this.space.body.curvature(pointAt(point.x, j));
      for (let k = 0; k < 2; k++) addToBlock(matrix, this.size, j, pressure * values[k], directions[k]);
    });
  }

  private async differenceHessian(point: Point, matrix: Float64Array): Promise<void> {
    const n = this.size;
    const plain = new Landscape({ ...this.space, rotationAxes: [] }, this.objective, this.pace);
    const [base, probe] = [await plain.at(point.x), new Point(plain.space)];
    const [v, column] = [new Float64Array(n), new Float64Array(n)];
    matrix.fill(0);
    for (let j = 0; j < n / 3; j++) {
      const normal = pointAt(point.normals, j);
      for (const direction of dot(normal, normal) > 0 ? tangents(normal) : AXES) {
        v.fill(0).set(direction, 3 * j);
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

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function transpose(matrix: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) {
      const entry = matrix[i * n + k];
      matrix[i * n + k] = matrix[k * n + i];
      matrix[k * n + i] = entry;
    }
  }
}
