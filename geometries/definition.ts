/** A function, or a formula in the same variables as text, such as `'1 + 0.1*cos(2*theta)'`. */
type Formula<Arguments extends number[]> = ((...values: Arguments) => number) | string | number;
type Formulas<Arguments extends number[]> =
  ((...values: Arguments) => ArrayLike<number>) | readonly (string | number)[];

type PatchMap = (u: number, v: number) => ArrayLike<number>;

export interface DeclaredSymmetry {
  /** The coordinates whose sign can change: `'x'` is the mirror x → −x. */
  readonly mirrors?: readonly ('x' | 'y' | 'z')[];
  /** The body is unchanged by a turn of 2π/rotation about the z axis. */
  readonly rotation?: number;
}

interface Named {
  /** Shown in messages and results. A file's name stands in for it. */
  readonly name?: string;
}

interface Smooth extends Named {
  /** Symmetry is found without being declared. A declaration is verified; `false` makes the solver use none. */
  readonly symmetry?: DeclaredSymmetry | 'auto' | 'none' | boolean;
  /** Named numbers for formulas in text. */
  readonly parameters?: Readonly<Record<string, number | string>>;
}

/** The distance from the origin to the wall, with theta measured from +z. */
export interface RadialDefinition extends Smooth {
  readonly kind: 'radial';
  readonly radius: Formula<[theta: number, phi: number]>;
}

/** [x, y, z], with phi in [0, 2π) and theta in [0, π] on a sphere or [0, 2π) on a torus. */
export interface ParametricDefinition extends Smooth {
  readonly kind: 'parametric';
  readonly topology?: 'sphere' | 'torus';
  readonly point: Formulas<[theta: number, phi: number]>;
}

/** [r, z], turned about the z axis, with t in [0, π] on a sphere or [0, 2π) on a torus. */
export interface RevolutionDefinition extends Smooth {
  readonly kind: 'revolution';
  readonly topology?: 'sphere' | 'torus';
  readonly profile: Formulas<[t: number]>;
}

/** The body is where `level` is negative, within the box between two opposite corners. */
export interface ImplicitDefinition extends Smooth {
  readonly kind: 'implicit';
  readonly level: Formula<[x: number, y: number, z: number]>;
  readonly bounds: readonly (readonly (number | string)[])[];
  /** Cells along each side of the grid on which the wall is first looked for; 40 by default. */
  readonly resolution?: number;
}

/** Polygons, as lists of indices from 0 into `vertices`. They are mended and checked as a mesh file is. */
export interface MeshDefinition extends Named {
  readonly kind: 'mesh';
  readonly vertices: readonly (readonly number[])[];
  readonly faces: readonly (readonly number[])[];
}

/** Smooth maps of [−1, 1]² that cover the whole wall, obstacles included, each in either orientation. */
export interface PatchesDefinition extends Named {
  readonly kind: 'patches';
  readonly patches: readonly (PatchMap | { readonly point: PatchMap })[];
}

export type DomainDefinition =
  | RadialDefinition
  | ParametricDefinition
  | RevolutionDefinition
  | ImplicitDefinition
  | MeshDefinition
  | PatchesDefinition;
