import { lastValueFrom, toArray } from 'rxjs';
import { createDomain } from '../../core/geometry/domain.ts';
import { createRandom } from '../../core/random.ts';
import { namedSurface } from '../../geometries/shapes/index.ts';
import { FeasibleSet } from '../../optimizers/feasible-set.ts';
import { randomPlacement } from '../../optimizers/space.ts';

export const ball = (radius = 1) => createDomain(namedSurface('sphere', [radius]));

/** The capture energy of a ball from the closed form of its Green's function, written apart from objectives/. */
export function captureInBall(radius = 1, weights?: number[]) {
  return {
    evaluate(x, gradient?) {
      const n = x.length / 3;
      const u = Array.from({ length: n }, (_, j) => [x[3 * j] / radius, x[3 * j + 1] / radius, x[3 * j + 2] / radius]);
      const squares = u.map(([a, b, c]) => a * a + b * b + c * c);
      if (squares.some((square) => !(square < 1))) return Infinity;
      gradient?.fill(0);
      let sum = 0;
      for (let j = 0; j < n; j++) {
        for (let k = 0; k < n; k++) {
          const weight = (weights ? weights[j] * weights[k] : 1) / (4 * Math.PI * radius);
          const d = u[j][0] * u[k][0] + u[j][1] * u[k][1] + u[j][2] * u[k][2];
          const w = Math.sqrt(squares[j] * squares[k] - 2 * d + 1);
          const near = j === k ? 0 : 1 / Math.sqrt(squares[j] + squares[k] - 2 * d);
          sum += weight * (near + 1 / w + Math.log(2 / (1 - d + w)) + (squares[j] + squares[k]) / 2 - 14 / 5);
          for (let a = 0; gradient && a < 3; a++) {
            const dw = (squares[k] * u[j][a] - u[k][a]) / w;
            const slope = (u[k][a] - u[j][a]) * near ** 3 - dw / (w * w) - (dw - u[k][a]) / (1 - d + w) + u[j][a];
            gradient[3 * j + a] += (2 * weight * slope) / radius;
          }
        }
      }
      return sum;
    },
  };
}

/** Σ 1/r over pairs, with its Hessian. */
export const coulomb = {
  evaluate(x, gradient?) {
    gradient?.fill(0);
    let sum = 0;
    eachPair(x, (i, k, d, r) => {
      sum += 1 / r;
      for (let a = 0; gradient && a < 3; a++) {
        gradient[i + a] -= d[a] / r ** 3;
        gradient[k + a] += d[a] / r ** 3;
      }
    });
    return sum;
  },
  hessian(x, matrix) {
    const n = x.length;
    matrix.fill(0);
    eachPair(x, (i, k, d, r) => {
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          const entry = (3 * d[a] * d[b]) / r ** 5 - Number(a === b) / r ** 3;
          for (const p of [i, k]) for (const q of [i, k]) matrix[(p + a) * n + q + b] += p === q ? entry : -entry;
        }
      }
    });
  },
};

function eachPair(x, visit) {
  for (let i = 0; i < x.length; i += 3) {
    for (let k = 0; k < i; k += 3) {
      const d = [x[i] - x[k], x[i + 1] - x[k + 1], x[i + 2] - x[k + 2]];
      visit(i, k, d, Math.sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]));
    }
  }
}

export function problemOf(body, objective, count, overrides = {}) {
  const defaults = { sites: 'volume', clearance: 0.02 * body.length, wallRepels: true, accuracy: 1e-14 };
  const feasible = new FeasibleSet({ body, count, ...defaults, ...overrides, radii: undefined });
  return {
    body,
    objective,
    count,
    feasible,
    ...defaults,
    rotationAxes: feasible.keptAxes(body.rotationAxes),
    energyUnit: 1 / body.length,
    ...overrides,
  };
}

export function startOf(problem, seed) {
  const random = createRandom(seed);
  return { x: randomPlacement(problem, random), random };
}

export const eventsOf = (optimizer, problem, start) => lastValueFrom(optimizer.run(problem, start).pipe(toArray()));
