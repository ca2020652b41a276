import { addScaled, dot, pointAt, scale, type Vec3 } from '../../core/geometry/vector.ts';
import { ShiftedFactor } from '../../core/linear/shifted-factor.ts';
import type { Constraint } from './constraint.ts';

/** Added to the diagonal of A·Aᵀ, whose rows are unit vectors, so that redundant constraints share their load. */
export const RIDGE = 1e-11;
/** Pivoting exchanges whole blocks, unless this many in a row have not lowered the number of faults. */
const BLOCK_TRIES = 3;

/** A constraint's gradient within the directions in which its sites can move. `other` is −1 if it has but one. */
interface Row {
  readonly constraint: Constraint;
  readonly site: number;
  readonly own: Vec3;
  readonly other: number;
  readonly theirs: Vec3;
}

const product = (a: Row, b: Row): number =>
  (a.site === b.site ? dot(a.own, b.own) : a.site === b.other ? dot(a.own, b.theirs) : 0) +
  (a.other < 0 ? 0 : a.other === b.site ? dot(a.theirs, b.own) : a.other === b.other ? dot(a.theirs, b.theirs) : 0);

const along = (v: Float64Array, at: number, d: Vec3): number => d[0] * v[at] + d[1] * v[at + 1] + d[2] * v[at + 2];

/** Constraints that are linked through their sites. Their gradients are the rows of a matrix A. */
export class Contacts {
  private factor?: ShiftedFactor;

  private constructor(
    readonly rows: readonly Row[],
    private readonly ridge = RIDGE,
  ) {}

  /** Splits constraints into sets that share no site. `normals` are the wall's, for sites that lie on it. */
  static group(constraints: readonly Constraint[], normals?: Float64Array): Contacts[] {
    const leaders: number[] = [];
    const leaderOf = (site: number): number => {
      while (leaders[site] !== undefined) site = leaders[site];
      return site;
    };
    for (const { site, other } of constraints) {
      if (other !== undefined && leaderOf(site) !== leaderOf(other)) leaders[leaderOf(site)] = leaderOf(other);
    }
    const free = (site: number, v: Vec3): Vec3 => {
      const normal = normals && pointAt(normals, site);
      return normal ? addScaled(v, -dot(v, normal), normal) : v;
    };
    const [byLeader, groups]: [Row[][], Contacts[]] = [[], []];
    for (const constraint of constraints) {
      const { site, other = -1, normal } = constraint;
      const leader = leaderOf(site);
      if (!byLeader[leader]) groups.push(new Contacts((byLeader[leader] = [])));
      const theirs = other < 0 ? normal : free(other, scale(normal, -1));
      byLeader[leader].push({ constraint, site, own: free(site, normal), other, theirs });
    }
    return groups;
  }

  /** A·v */
  slopes(v: Float64Array, offset = 0): number[] {
    return this.rows.map(
      ({ site, own, other, theirs }) =>
        along(v, offset + 3 * site, own) + (other < 0 ? 0 : along(v, offset + 3 * other, theirs)),
    );
  }

  /** v += share·Aᵀλ */
  push(v: Float64Array, share: number, multipliers: readonly number[], offset = 0): void {
    for (let i = 0; i < multipliers.length; i++) {
      const { site, own, other, theirs } = this.rows[i];
      const size = share * multipliers[i];
      for (let a = 0; a < 3; a++) v[offset + 3 * site + a] += size * own[a];
      for (let a = 0; other >= 0 && a < 3; a++) v[offset + 3 * other + a] += size * theirs[a];
    }
  }

  /** Removes from `v` every part that would change a gap. */
  project(v: Float64Array, offset = 0): void {
    this.push(v, -1, this.solve(this.slopes(v, offset)), offset);
  }

  /**
   * The least push Aᵀλ with λ ≥ 0 that gives A·Aᵀλ ≥ `wanted`, by block principal pivoting. A row that is `exact` is an
   * equation, and its λ may have either sign. Returns the rows that bear a load, with their λ.
   */
  bear(
    wanted: readonly number[],
    ridge: number,
    exact?: readonly boolean[],
  ): { loaded: Contacts; multipliers: number[] } {
    const { rows } = this;
    if (rows.length === 1) {
      const loaded = new Contacts(exact?.[0] || wanted[0] > 0 ? rows : [], ridge);
      return { loaded, multipliers: loaded.solve(wanted) };
    }
    const noise = 1e-10 * wanted.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    // Nearly every constraint that is touched bears a load, so that is the first guess.
    const isLoaded = rows.map(() => true);
    for (let round = 0, fewest = Infinity, tries = BLOCK_TRIES; ; round++) {
      const loaded = new Contacts(
        rows.filter((_, i) => isLoaded[i]),
        ridge,
      );
      const multipliers = loaded.solve(wanted.filter((_, i) => isLoaded[i]));
      const reached = (row: Row): number =>
        loaded.rows.reduce((sum, other, k) => sum + product(row, other) * multipliers[k], 0);
      const faults: number[] = [];
      for (let i = 0, next = 0; i < rows.length; i++) {
        if (isLoaded[i] ? multipliers[next++] < -noise && !exact?.[i] : reached(rows[i]) < wanted[i] - noise)
          faults.push(i);
      }
      if (faults.length === 0 || round > 20 + 3 * rows.length) return { loaded, multipliers };
      [fewest, tries] = faults.length < fewest ? [faults.length, BLOCK_TRIES] : [fewest, tries - 1];
      // Murty's rule, one exchange at a time, cannot cycle.
      for (const i of tries > 0 ? faults : faults.slice(-1)) isLoaded[i] = !isLoaded[i];
    }
  }

  /** (A·Aᵀ + ridge)⁻¹·b */
  private solve(b: readonly number[]): number[] {
    const { rows, ridge } = this;
    const m = rows.length;
    if (m < 2) return m === 0 ? [] : [b[0] / (product(rows[0], rows[0]) + ridge)];
    if (!this.factor) {
      const { matrix } = (this.factor = new ShiftedFactor(m));
      for (let i = 0; i < m; i++) {
        for (let k = 0; k <= i; k++) matrix[i * m + k] = matrix[k * m + i] = product(rows[i], rows[k]);
      }
      for (let shift = ridge; !this.factor.factorise(shift) && shift < 1;) shift *= 100;
    }
    const solution = new Float64Array(b);
    this.factor.solve(solution);
    return b.map((_, i) => solution[i]);
  }
}
