import type { Vec3 } from '../../core/geometry/vector.ts';

/** A place where a repair changed the wall. */
export interface WallChange {
  /** A hole was capped, crossing faces were cut, a pinch was parted, or faces that bound no volume were removed. */
  readonly kind: 'hole' | 'crossing' | 'pinch' | 'removed';
  readonly point: Vec3;
  /** Indices of the surface's patches that were added, cut or moved. None where faces were only removed. */
  readonly patches: readonly number[];
}

/** What the surface of a mesh keeps of its repairs. */
export interface RepairRecord {
  readonly changes?: readonly WallChange[];
  /** Set when there are `changes`, unless elements are above second order: a mesh file of the body, with its parts, that loads without any repair. */
  readonly repairedMesh?: () => { readonly fileName: string; readonly text: string };
}
