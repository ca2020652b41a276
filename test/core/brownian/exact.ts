import { Matrix, solve } from 'ml-matrix';

/** Mean time for D = 1 between concentric spheres, one absorbing and one reflecting. */
export function shellTime(absorbing: number, reflecting: number) {
  const [a, b] = [absorbing, reflecting];
  // u = (b³/3)(1/a − 1/r) − (r² − a²)/6, integrated against 3r².
  const integral = (r: number) => (b ** 3 / (3 * a) + a ** 2 / 6) * r ** 3 - (b ** 3 * r ** 2) / 2 - r ** 5 / 10;
  return (integral(b) - integral(a)) / (b ** 3 - a ** 3);
}

/**
 * Mean time for D = 1 between concentric spheres of radii `holed` and `other`, when the first has one absorbing cap of
 * this chord radius; `other` = 0 gives a ball. It is the time for a wholly absorbing sphere plus V·Σ λₙ·fₙ², least over
 * the Legendre moments fₙ of a unit flux through the cap. By Mehler's integral those are the cosine transforms at n + ½
 * of any function on [0, θ], of which four cosines are plenty.
 */
export function capTime(radius: number, holed = 1, other = 0) {
  const theta = 2 * Math.asin(radius / holed / 2);
  const terms = 200_000;
  const sinc = (x: number) => Math.sin(x) / x;
  const moments = (n: number) =>
    [0, 1, 2, 3].map((k) => (sinc((n + 0.5) * theta - k * Math.PI) + sinc((n + 0.5) * theta + k * Math.PI)) / 2);
  const form = [0, 1, 2, 3].map((j) => [0, 1, 2, 3].map((k) => (-1) ** (j + k) / (theta ** 2 * terms))); // the tail
  for (let n = 1; n <= terms; n++) {
    const q = Math.min(holed / other, other / holed) ** (2 * n + 1);
    const [near, far] = holed > other ? [n, n + 1] : [n + 1, n];
    const weight = ((2 * n + 1) * (1 / near + q / far)) / (1 - q);
    const f = moments(n);
    for (let j = 0; j < 4; j++) for (let k = 0; k < 4; k++) form[j][k] += weight * f[j] * f[k];
  }
  const total = Matrix.columnVector(moments(0));
  const resistance = 1 / total.dot(solve(new Matrix(form), total));
  return shellTime(holed, other) + (Math.abs(holed ** 3 - other ** 3) * resistance) / (3 * holed);
}

/** 4π times the regular part of the periodic Green's function of the unit cube (Hasimoto's constant). */
const CUBIC = -2.837297;

/** A trap in the middle of the unit cube, whose mirror images form a cubic lattice. The error is O(a²). */
export const cubeTime = (radius: number) => (1 / radius + CUBIC) / (4 * Math.PI);

/** A disc in the middle of a square face of the box 1 × 1 × ½, whose images form the same lattice. */
export const faceTime = (radius: number) => (1 / (4 * radius) + CUBIC / (2 * Math.PI)) / 2;
