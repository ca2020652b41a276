import type { Domain } from '../core/geometry/body.ts';
import type { Surface, Symmetry } from '../core/geometry/surface.ts';
import { motions } from '../core/geometry/symmetry.ts';
import type { Vec3 } from '../core/geometry/vector.ts';
import type { ElementQuality } from './mesh/quality.ts';

export interface MeshSummary {
  readonly format: string;
  /** Corner vertices and faces of the wall, after repairs. */
  readonly vertices: number;
  readonly faces: number;
  /** 2 if any element is curved. */
  readonly order: 1 | 2;
  readonly quality: ElementQuality;
}

/** A surface with what its checks found out. */
export interface CheckedSurface extends Surface {
  readonly obstacles?: number;
  readonly describeMesh?: () => MeshSummary;
}

export interface DomainSummary {
  readonly name: string;
  readonly volume: number;
  readonly area: number;
  /** Handles, summed over the outer wall and the obstacles. */
  readonly genus: number;
  readonly obstacles: number;
  readonly repairs: readonly string[];
  readonly bounds: readonly [Vec3, Vec3];
  /** Centre of mass. */
  readonly centre: Vec3;
  /** Whether the wall has a curvature everywhere, as sources on it need. */
  readonly smooth: boolean;
  /** Patches of the whole wall, before the solver refines them. */
  readonly patches: number;
  /** The symmetry that the solver uses; `order` counts its motions. */
  readonly symmetry?: Symmetry & { readonly order: number };
  readonly mesh?: MeshSummary;
}

/** The measures of a domain and what was done to its file, as plain data. */
export function inspectDomain({ surface, volume, area, bounds, centre }: Domain): DomainSummary {
  const { name, genus, smooth, symmetry, repairs = [], obstacles = 0, describeMesh }: CheckedSurface = surface;
  const order = motions(symmetry).length;
  return {
    name,
    volume,
    area,
    genus,
    obstacles,
    repairs,
    bounds,
    centre,
    smooth,
    patches: order * surface.patches.length,
    ...(symmetry && order > 1 && { symmetry: { ...symmetry, order } }),
    ...(describeMesh && { mesh: describeMesh() }),
  };
}
