/** Problems with an absorbing wall whose answers are known. A site is x, y, z, its radius and, if it is reactive, κ. */
export const SITE = [0.48, 0.6, 0.64];

/** The mean time in the shell b < r < 1 whose core absorbs: the mean of (b² − r²)/6 + (1/b − 1/r)/3. */
export const shellTime = (b) => b ** 2 / 6 + 1 / (3 * b) - ((1 - b ** 5) / 10 + (1 - b ** 2) / 2) / (1 - b ** 3);

/** Escape from the unit ball through a cap of small radius, with a relative error of order a² log a. */
export const capTime = (a) => (Math.PI / (3 * a)) * (1 - (a / Math.PI) * (Math.log(2 * a) + 0.3));

/** The unit cube's capacitance, as published. */
export const CUBE = 0.66067815409957;

/** The mean time in a box whose whole wall absorbs, from its sine series summed along the last axis. */
export function boxTime([a, b, c]) {
  let sum = 0;
  for (let i = 1; i < 800; i += 2) {
    for (let j = 1; j < 800; j += 2) {
      const k = Math.PI * Math.hypot(i / a, j / b);
      sum += (64 / (Math.PI ** 2 * i * j * k) ** 2) * (1 - Math.tanh((k * c) / 2) / ((k * c) / 2));
    }
  }
  return sum;
}

/** Solves one placement and closes the solver. `modules` lets a benchmark pass the built ones. */
export const solving =
  ({ absorptionSolver, defaultSolveTolerance, loadDomain, parsePart }) =>
  async ({ domain: spec, windows, balls, absorb, reactivity = Infinity, ...rest }, request = {}, use) => {
    const domain = typeof spec === 'string' ? await loadDomain(spec) : spec;
    const list = balls ?? windows ?? [];
    const absorbers = {
      sites: balls ? 'balls' : 'windows',
      absorb: absorb && { part: parsePart(absorb, domain, '--absorb'), reactivity },
    };
    const solver = await absorptionSolver(domain, {
      ...{ side: 'interior', diffusivity: 1, workers: 1, tolerance: defaultSolveTolerance(domain, absorbers) },
      ...{ radii: list.map((site) => site[3]), reactivities: list.map((site) => site[4] ?? Infinity) },
      ...absorbers,
      ...rest,
    });
    try {
      const centres = list.map((site) => site.slice(0, 3)).flatMap((x) => (balls ? x : domain.nearest(x).point));
      const solution = await solver.solve(Float64Array.from(centres), request);
      await use?.(solution);
      return solution;
    } finally {
      await solver.close();
    }
  };
