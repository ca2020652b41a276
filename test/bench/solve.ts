import { built, cpuSeconds, median } from './measure.ts';

export const about =
  'CPU time on one thread of `solve` for balls at the default tolerance, in random placements. The first placement ' +
  'pays for the set-up, and a later one does so again if it needs finer tiles.';

const [{ loadDomain }, { absorptionSolver, defaultSolveTolerance }, { createRandom }] = await Promise.all(
  ['geometries/index', 'core/absorption/index', 'core/random'].map(built),
);

/** Seconds for each placement, with centres `depth` from the wall and a diameter between balls. */
async function times(spec, count, radius, depth, placements) {
  const [domain, random, seconds] = [await loadDomain(spec), createRandom(1), []];
  const solver = await absorptionSolver(domain, {
    ...{ side: 'interior', sites: 'balls', diffusivity: 1, workers: 1 },
    ...{ radii: Array(count).fill(radius), reactivities: Array(count).fill(Infinity) },
    tolerance: defaultSolveTolerance(domain, { sites: 'balls' }),
  });
  while (seconds.length < placements) {
    const centres = [];
    while (centres.length < count) {
      const point = domain.sample(random, depth);
      if (centres.every((other) => Math.hypot(...other.map((c, k) => c - point[k])) > 4 * radius)) centres.push(point);
    }
    const began = cpuSeconds();
    if (!(await solver.solve(Float64Array.from(centres.flat()))).toleranceMet)
      throw new Error(`${spec} missed its tolerance.`);
    seconds.push(cpuSeconds() - began);
  }
  await solver.close();
  return seconds;
}

const show = (seconds) => `${seconds.toPrecision(2)} s`;

export default async () => {
  const rows = [];
  for (const spec of ['sphere', 'ellipsoid', 'torus', 'box:1,1,2']) {
    const [first, ...later] = await times(spec, 3, 0.1, 0.2, 10);
    rows.push({
      work: `3 balls in \`${spec}\``,
      measured: `${show(first)}; a further placement ${show(median(later))} (median), ${show(Math.max(...later))} at most`,
    });
  }
  for (const spec of ['sphere', 'ellipsoid']) {
    const [few, many] = [await times(spec, 10, 0.03, 0.15, 3), await times(spec, 100, 0.03, 0.15, 3)].map(median);
    rows.push({
      work: `10 and 100 balls in \`${spec}\``,
      measured: `${show(few)} and ${show(many)}: × ${(many / few).toPrecision(2)}`,
    });
  }
  return rows;
};
