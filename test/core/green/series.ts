// Independent forms of Neumann Green's functions. None shares code with the solver.
import { distance, dot, norm } from '../../../core/geometry/vector.ts';

const FOUR_PI = 4 * Math.PI;

/** The paper's formulas for the unit ball, as printed. */
export function ballFormula(side, x, y) {
  const d = dot(x, y);
  const w = Math.sqrt(dot(x, x) * dot(y, y) - 2 * d + 1);
  if (side === 'exterior') return (1 / w - Math.log((1 - d + w) / (norm(x) * norm(y) - d))) / FOUR_PI;
  return (1 / w + Math.log(2 / (1 - d + w)) + (dot(x, x) + dot(y, y)) / 2) / FOUR_PI - 0.7 / Math.PI;
}

function erf(x) {
  let [term, sum] = [x, x];
  for (let k = 1; k < 200; k++) sum += term *= (2 * x * x) / (2 * k + 1);
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** R(x; y) in the box from the origin to `sides`: an Ewald sum over the source's eight mirror images. */
export function boxRegular(sides, x, y) {
  const [alpha, volume] = [2 / Math.min(...sides), sides[0] * sides[1] * sides[2]];
  const triples = (n) =>
    Array.from({ length: n ** 3 }, (_, i) => [i % n, Math.floor(i / n) % n, Math.floor(i / n / n)]);
  let sum = -1 / (4 * alpha * alpha * volume);
  for (const cell of triples(9)) {
    const r = distance(
      x,
      cell.map((k, c) => (k % 2 === 0 ? (k - 4) * sides[c] + y[c] : (k - 3) * sides[c] - y[c])),
    );
    if (cell.every((k) => k === 4)) sum -= (r === 0 ? (2 * alpha) / Math.sqrt(Math.PI) : erf(alpha * r) / r) / FOUR_PI;
    else if (alpha * r < 6) sum += (1 - erf(alpha * r)) / (FOUR_PI * r);
  }
  for (const mode of triples(24).slice(1)) {
    const k = mode.map((m, c) => (Math.PI * m) / sides[c]);
    const waves = k.reduce((product, kc, c) => product * (kc ? 2 : 1) * Math.cos(kc * x[c]) * Math.cos(kc * y[c]), 1);
    sum += (waves * Math.exp(-dot(k, k) / (4 * alpha * alpha))) / (dot(k, k) * volume);
  }
  return sum;
}

/** R(y; y) at radius s between reflecting spheres of radii a and 1, by Legendre series. */
export function shellRegular(a, s) {
  const volume = (FOUR_PI * (1 - a ** 3)) / 3;
  const monopole = a ** 3 / (3 * volume);
  const integral =
    (s ** 3 - a ** 3) / (3 * s) +
    (1 - s * s) / 2 +
    (FOUR_PI * (1 - a ** 5)) / (30 * volume) +
    2 * Math.PI * monopole * (1 - a * a);
  let sum = (s * s) / (6 * volume) + monopole / s - integral / volume;
  for (let n = 1; n < 200; n++) {
    const [ratio, outer, inner] = [
      a ** (2 * n + 1),
      ((n + 1) / n) * s ** (2 * n),
      ((n / (n + 1)) * (a / s) ** (2 * n + 1)) / s,
    ];
    sum += (outer + inner + (2 * ratio) / s) / (FOUR_PI * (1 - ratio));
  }
  return sum;
}

/** The exterior G(x; y) for y on the prolate spheroid with semi-axes (a, a, b), by the paper's spheroidal series. */
export function prolateGreen(a, b, x, y, degree) {
  const f = Math.sqrt(b * b - a * a);
  const [target, source] = [x, y].map((point) => {
    const [up, down] = [distance(point, [0, 0, -f]), distance(point, [0, 0, f])];
    return { xi: (up + down) / (2 * f), q: (up - down) / (2 * f), phi: Math.atan2(point[1], point[0]) };
  });
  /** Qₙᵐ/Qₙ₋₁ᵐ by backward recurrence, since the functions themselves overflow. */
  const ratios = (xi, m) => {
    const all = new Float64Array(degree + 80);
    for (let n = degree + 78; n > m; n--) all[n] = (n + m) / ((2 * n + 1) * xi - (n - m + 1) * all[n + 1]);
    return all;
  };
  let sum = 0;
  let diagonal = [Math.SQRT1_2, Math.SQRT1_2];
  for (let m = 0; m <= degree; m++) {
    const [outer, wall] = [ratios(target.xi, m), ratios(source.xi, m)];
    // The Wronskian with Pₘᵐ gives Qₘᵐ(ξ)/Qₘᵐ(ξ₀).
    let decay =
      (((source.xi ** 2 - 1) / (target.xi ** 2 - 1)) ** (m / 2) * ((2 * m + 1) * source.xi - wall[m + 1])) /
      ((2 * m + 1) * target.xi - outer[m + 1]);
    let [here, there, hereBefore, thereBefore] = [...diagonal, 0, 0];
    for (let n = m; n <= degree; n++) {
      sum +=
        (here * there * decay * Math.cos(m * (target.phi - source.phi))) /
        ((m ? 1 : 2) * Math.PI * f * ((n + 1) * source.xi - (n - m + 1) * wall[n + 1]));
      const [back, next] = [n, n + 1].map((k) => Math.sqrt((k * k - m * m) / (4 * k * k - 1)) || 0);
      [here, hereBefore] = [(target.q * here - back * hereBefore) / next, here];
      [there, thereBefore] = [(source.q * there - back * thereBefore) / next, there];
      decay *= outer[n + 1] / wall[n + 1];
    }
    diagonal = [target, source].map(({ q }, k) => diagonal[k] * Math.sqrt((1 - q * q) * (1 + 0.5 / (m + 1))));
  }
  return sum;
}
