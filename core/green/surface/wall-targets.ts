import type { Domain } from '../../geometry/body.ts';
import { curvedFoot } from '../../geometry/foot.ts';
import type { Patch } from '../../geometry/surface.ts';
import { distance, dot, subtract, type Vec3 } from '../../geometry/vector.ts';
import { lagrangeRow } from '../../quadrature/interpolation.ts';
import type { Discretisation } from '../../quadrature/panels.ts';
import { type LocalMesh, wholeWall } from './local-mesh.ts';
import { fromRoot } from './pieces.ts';
import type { Singularity } from './singularity.ts';
import { explicitPart } from './sites.ts';
import { alongShifts, type SolvedSource } from './source.ts';

/** A point of a panel, with the panel's Lagrange polynomials there: those in u, then those in v. */
interface Place {
  readonly patch: Patch;
  readonly u: number;
  readonly v: number;
  readonly rows: Float64Array;
}

/** Many points of the wall, at which a source's solution is read from its own panels with no quadrature. */
export class WallTargets {
  private readonly order: number;
  private readonly places: Place[];

  constructor(
    private readonly domain: Domain,
    base: Discretisation,
    private readonly points: readonly Vec3[],
  ) {
    const { panels } = wholeWall(base);
    this.order = panels[0].order;
    this.places = points.map((point) => {
      const { patch, u, v } = panels
        .filter(({ centre, reach }) => distance(point, centre) < reach)
        .map(({ patch, series, seriesOrder }) => ({
          patch,
          ...curvedFoot(series, 0, seriesOrder, !!patch.collapsed, point),
        }))
        .reduce((best, foot) => (foot.distance < best.distance ? foot : best));
      return this.placeOn(patch, u, v);
    });
  }

  /** G at each point, and R(y; y) at the source's own, whose index is `own`. */
  values({ singularity, system, values, regular }: SolvedSource, own: number): Float64Array {
    return this.read(system.mesh, values).map((value, k) =>
      k === own ? regular : value + explicitPart(this.domain, singularity, 0, this.points[k]).value,
    );
  }

  /** The gradient in the source of Σ cₖG(xₖ; y) over the other points. It takes two more solves. */
  async pull(solved: SolvedSource, own: number, weights: Float64Array): Promise<Vec3> {
    const { shifts, system, singularity } = solved;
    const changes: Float64Array[] = [];
    for (const { slope } of shifts) changes.push(this.read(system.mesh, await system.solve(slope)));
    // The monopole is differentiated exactly, since a neighbour may be nearer than the difference step is small.
    const rest = (moved: Singularity, point: Vec3): number =>
      moved.at(point).value - 1 / (2 * Math.PI * distance(point, moved.frame.origin));
    return alongShifts(shifts, ({ direction, ahead, behind, span }, axis) =>
      this.points.reduce((sum, point, k) => {
        if (k === own) return sum;
        const offset = subtract(point, singularity.frame.origin);
        const monopole = dot(offset, direction) / (2 * Math.PI * dot(offset, offset) ** 1.5);
        return sum + weights[k] * (monopole + (rest(ahead, point) - rest(behind, point)) / span + changes[axis][k]);
      }, 0),
    );
  }

  private read(mesh: LocalMesh, values: Float64Array): Float64Array {
    const firsts = new Map(mesh.kept.panels.map(({ patch, first }) => [patch, first]));
    return Float64Array.from(this.places, ({ patch, u, v, rows }) => {
      const pieces = mesh.pieces.get(patch);
      if (!pieces) return this.interpolate(rows, values, firsts.get(patch) as number);
      let best = { ...pieces[0], place: [0, 0] as readonly [number, number], size: Infinity };
      for (const { piece, first } of pieces) {
        const place = fromRoot(piece, u, v);
        const size = Math.max(Math.abs(place[0]), Math.abs(place[1]));
        if (size < best.size) best = { piece, first, place, size };
        if (size <= 1) break;
      }
      return this.interpolate(this.placeOn(best.piece, ...best.place).rows, values, best.first);
    });
  }

  private placeOn(patch: Patch, u: number, v: number): Place {
    const rows = new Float64Array(2 * this.order);
    lagrangeRow(this.order, patch.collapsed, u, rows);
    lagrangeRow(this.order, false, v, rows, this.order);
    return { patch, u, v, rows };
  }

  private interpolate(rows: Float64Array, values: Float64Array, first: number): number {
    const { order } = this;
    let sum = 0;
    for (let i = 0; i < order; i++)
      for (let j = 0; j < order; j++) sum += rows[i] * rows[order + j] * values[first + i * order + j];
    return sum;
  }
}
