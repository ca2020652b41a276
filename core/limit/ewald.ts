import { add, dot, norm, scale, type Vec3 } from '../geometry/vector.ts';

/** The charges of each cubic lattice in a cell of side 1. */
// prettier-ignore
const CELLS = {
  bcc: [[0, 0, 0], [0.5, 0.5, 0.5]],
  fcc: [[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]],
  sc: [[0, 0, 0]],
} satisfies Record<string, Vec3[]>;

export type Lattice = keyof typeof CELLS;
export const LATTICES = Object.keys(CELLS) as Lattice[];

/** Both sums stop where their Gaussian factor is exp(−REACH²) = 2e-16. */
const REACH = 6;

/** 1 − erf x for x ≥ 0, to an absolute 1e-15, by the series of erf whose terms are all positive. */
function erfc(x: number): number {
  let sum = 0;
  for (let term = x, n = 1; term > 1e-17 * sum; n++) {
    sum += term;
    term *= (2 * x * x) / (2 * n + 1);
  }
  return 1 - (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

function* integerPoints(radius: number): Generator<Vec3> {
  const m = Math.ceil(radius);
  for (let i = -m; i <= m; i++) for (let j = -m; j <= m; j++) for (let k = -m; k <= m; k++) yield [i, j, k];
}

/**
 * The Madelung constant α of unit charges in a uniform background: the energy of each is α/rₛ, where rₛ is the radius
 * of the ball that holds one charge. `splitting` is Ewald's η in 1/r = erfc(ηr)/r + erf(ηr)/r, and does not change α.
 */
export function madelungConstant(lattice: Lattice, splitting = 3): number {
  const cell: readonly Vec3[] = CELLS[lattice];
  // The potential at one charge, starting from its own screening cloud and the background.
  let potential = (-2 * splitting) / Math.sqrt(Math.PI) - (Math.PI * cell.length) / splitting ** 2;
  for (const shift of integerPoints(REACH / splitting + 1)) {
    for (const charge of cell) {
      const r = norm(add(shift, charge));
      if (r > 0 && splitting * r < REACH) potential += erfc(splitting * r) / r;
    }
  }
  for (const index of integerPoints((REACH * splitting) / Math.PI)) {
    const wave = scale(index, 2 * Math.PI);
    const square = dot(wave, wave);
    if (square === 0) continue;
    const structure = cell.reduce((sum, charge) => sum + Math.cos(dot(wave, charge)), 0);
    potential += (4 * Math.PI * structure * Math.exp(-square / (4 * splitting ** 2))) / square;
  }
  return (potential / 2) * Math.cbrt(3 / (4 * Math.PI * cell.length));
}
