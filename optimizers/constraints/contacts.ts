import { addScaled, dot, pointAt, scale, type Vec3 } from '../../core/geometry/vector.ts';
import { ShiftedFactor } from '../../core/linear/shifted-factor.ts';
import type { Constraint } from './constraint.ts';

/** Added to the diagonal of A·Aᵀ, whose rows are unit vectors, so that redundant constraints share their load. */
export const RIDGE = 1e-11;
/** Pivoting exchanges whole blocks, unless this many in a row have not lowered the number of faults. */
const BLOCK_TRIES = 3;

/** A constraint's gradient within the directions in which its one or two sites can move. */
interface Row {
  readonly constraint: Constraint;
  readonly parts: readonly (readonly [site: number, direction: Vec3])[];
}

/** Constraints that are linked through their sites. Their gradients are the rows of a matrix A. */
export class Contacts {
  private factor?: ShiftedFactor;

  private constructor(readonly rows: readonly Row[]) {}

  /** Splits constraints into sets that share no site. `normals` are the wall's, for sites that lie on it. */
  static group(constraints: readonly Constraint[], normals?: Float64Array): Contacts[] {
    const leaders = new Map<number, number>();
    const leaderOf = (site: number): number => {
      while (leaders.has(site)) site = leaders.get(site) as number;
      return site;
    };
    for (const { site, other = site } of constraints) {
      if (leaderOf(site) !== leaderOf(other)) leaders.set(leaderOf(site), leaderOf(other));
    }
    const along = (site: number, v: Vec3): Row['parts'][number] => {
      const normal = normals && pointAt(normals, site);
      return [site, normal ? addScaled(v, -dot(v, normal), normal) : v];
    };
    const groups = new Map<number, Row[]>();
    for (const constraint of constraints) {
      const { site, other, normal } = constraint;
      const parts = [along(site, normal), ...(other === undefined ? [] : [along(other, scale(normal, -1))])];
      if (!groups.get(leaderOf(site))?.push({ constraint, parts })) groups.set(leaderOf(site), [{ constraint, parts }]);
    }
    return Array.from(groups.values(), (rows) => new Contacts(rows));
  }

  /** A·v */
  slopes(v: Float64Array, offset = 0): Float64Array {
    const out = new Float64Array(this.rows.length);
    this.rows.forEach(({ parts }, i) => {
      for (const [site, [a, b, c]] of parts) {
        const at = offset + 3 * site;
        out[i] += a * v[at] + b * v[at + 1] + c * v[at + 2];
      }
    });
    return out;
  }

  /** v += share·Aᵀλ */
  push(v: Float64Array, share: number, multipliers: ArrayLike<number>, offset = 0): void {
    this.rows.forEach(({ parts }, i) => {
      for (const [site, direction] of parts) {
        for (let a = 0; a < 3; a++) v[offset + 3 * site + a] += share * multipliers[i] * direction[a];
      }
    });
  }

  /** Removes from `v` every part that would change a gap. */
  project(v: Float64Array, offset = 0): void {
    const multipliers = this.slopes(v, offset);
    (this.factor ??= this.factorise(RIDGE)).solve(multipliers);
    this.push(v, -1, multipliers, offset);
  }

  /**
   * The least push Aᵀλ with λ ≥ 0 that gives A·Aᵀλ ≥ `wanted`, by block principal pivoting. A row that is `exact` is an
   * equation, and its λ may have either sign. Returns the rows that bear a load, with their λ.
   */
  bear(
    wanted: Float64Array,
    ridge: number,
    exact?: readonly boolean[],
  ): { loaded: Contacts; multipliers: Float64Array } {
    const { rows } = this;
    const noise = 1e-10 * wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const isLoaded = rows.map((_, i) => exact?.[i] || wanted[i] > 0);
    const size = 3 + 3 * rows.reduce((most, { constraint }) => Math.max(most, constraint.site), 0);
    for (let round = 0, fewest = Infinity, tries = BLOCK_TRIES; ; round++) {
      const loaded = new Contacts(rows.filter((_, i) => isLoaded[i]));
      const multipliers = wanted.filter((_, i) => isLoaded[i]);
      if (multipliers.length > 0) (loaded.factor = loaded.factorise(ridge)).solve(multipliers);
      const push = new Float64Array(size);
      loaded.push(push, 1, multipliers);
      const reached = this.slopes(push);
      let next = 0;
      const faults = [...rows.keys()].filter((i) =>
        isLoaded[i] ? multipliers[next++] < -noise && !exact?.[i] : reached[i] < wanted[i] - noise,
      );
      if (faults.length === 0 || round > 20 + 3 * rows.length) return { loaded, multipliers };
      [fewest, tries] = faults.length < fewest ? [faults.length, BLOCK_TRIES] : [fewest, tries - 1];
      // Murty's rule, one exchange at a time, cannot cycle.
      for (const i of tries > 0 ? faults : faults.slice(-1)) isLoaded[i] = !isLoaded[i];
    }
  }

  private factorise(ridge: number): ShiftedFactor {
    const m = this.rows.length;
    const factor = new ShiftedFactor(m);
    const bySite = new Map<number, [row: number, direction: Vec3][]>();
    this.rows.forEach(({ parts }, i) => {
      for (const [site, direction] of parts)
        if (!bySite.get(site)?.push([i, direction])) bySite.set(site, [[i, direction]]);
    });
    for (const entries of bySite.values()) {
      for (const [i, a] of entries) for (const [k, b] of entries) factor.matrix[i * m + k] += dot(a, b);
    }
    for (let shift = ridge; !factor.factorise(shift) && shift < 1;) shift *= 100;
    return factor;
  }
}
