import type { Domain } from '../core/geometry/body.ts';
import type { Symmetry } from '../core/geometry/surface.ts';
import { motions } from '../core/geometry/symmetry.ts';
import type { Vec3 } from '../core/geometry/vector.ts';
import type { CheckedSurface, MeshSummary, PieceSummary } from './checked.ts';

export interface DomainSummary {
  readonly name: string;
  readonly volume: number;
  readonly area: number;
  /** Handles, summed over the outer wall and the obstacles. */
  readonly genus: number;
  readonly obstacles: number;
  readonly repairs: readonly string[];
  /** The named parts of the wall, which may overlap. */
  readonly parts: readonly { readonly name: string; readonly area: number }[];
  /** The bodies in the file that `piece` can choose from. */
  readonly pieces: readonly PieceSummary[];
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
export function inspectDomain({ surface, volume, area, bounds, centre, parts }: Domain): DomainSummary {
  const { name, genus, smooth, symmetry, repairs = [] } = surface;
  const {
    obstacles = Number(surface.patches.some((patch) => patch.obstacle)),
    pieces = [],
    describeMesh,
  }: CheckedSurface = surface;
  const order = motions(symmetry).length;
  return {
    name,
    volume,
    area,
    genus,
    obstacles,
    repairs,
    parts,
    pieces,
    bounds,
    centre,
    smooth,
    patches: order * surface.patches.length,
    ...(symmetry && order > 1 && { symmetry: { ...symmetry, order } }),
    ...(describeMesh && { mesh: describeMesh() }),
  };
}
