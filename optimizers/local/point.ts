import type { Constraint } from '../constraints/constraint.ts';
import type { Contacts } from '../constraints/contacts.ts';
import type { Space } from '../optimizer.ts';
import { accumulate, inner } from '../arrays.ts';

/** A constraint that takes up part of the gradient. */
export interface Load {
  readonly constraint: Constraint;
  readonly multiplier: number;
}

const NONE: readonly never[] = [];

/** A placement with its energy and the directions in which it may not move. */
export class Point {
  energy = Infinity;
  readonly x: Float64Array;
  /** Without its parts along `normals`, `contacts` and `rotations`. */
  readonly gradient: Float64Array;
  readonly onWall: boolean;
  /** For sites on the wall, its normal at each, and the part of the gradient that it takes up there. */
  readonly normals: Float64Array;
  readonly pressures: Float64Array;
  /** The constraints that the sites touch. Those that they press against are the `loads`, grouped in `contacts`. */
  touching: readonly Constraint[] = NONE;
  loads: readonly Load[] = NONE;
  contacts: readonly Contacts[] = NONE;
  /** Orthonormal rigid rotations; a zero vector where one moves nothing. */
  readonly rotations: Float64Array[];

  constructor({ count, sites, rotationAxes }: Pick<Space, 'count' | 'sites' | 'rotationAxes'>) {
    this.x = new Float64Array(3 * count);
    this.gradient = new Float64Array(3 * count);
    this.onWall = sites === 'surface';
    this.normals = new Float64Array(this.onWall ? 3 * count : 0);
    this.pressures = new Float64Array(this.onWall ? count : 0);
    this.rotations = rotationAxes.map(() => new Float64Array(3 * count));
  }

  copy(from: Point): void {
    this.energy = from.energy;
    this.touching = from.touching;
    this.loads = from.loads;
    this.contacts = from.contacts;
    this.x.set(from.x);
    this.gradient.set(from.gradient);
    this.normals.set(from.normals);
    this.pressures.set(from.pressures);
    this.rotations.forEach((rotation, k) => rotation.set(from.rotations[k]));
  }

  /** Removes the forbidden directions from `v`. */
  project(v: Float64Array): void {
    this.projectOnConstraints(v);
    for (const rotation of this.rotations) accumulate(v, -inner(v, rotation), rotation);
  }

  projectOnConstraints(v: Float64Array, offset = 0): void {
    this.projectOnWall(v, offset);
    for (const contacts of this.contacts) contacts.project(v, offset);
  }

  projectOnWall(v: Float64Array, offset = 0): void {
    const { normals } = this;
    for (let i = 0, at = offset; i < normals.length; i += 3, at += 3) {
      const part = v[at] * normals[i] + v[at + 1] * normals[i + 1] + v[at + 2] * normals[i + 2];
      for (let a = 0; a < 3; a++) v[at + a] -= part * normals[i + a];
    }
  }
}
