import { built } from './measure.ts';

export const about =
  'How often the default optimiser meets the best known minimum before the default stopping rule ends the search. ' +
  "A seed counts once its lowest energy is within the surrogate's accuracy (1e-8 on the sphere) of the known " +
  'value, and is then cut short, without a polish. The known values come from a multistart search on an independent ' +
  'code (fundamental solutions; the closed form on the sphere).';

const SEEDS = 20;

// prettier-ignore
const OPTIMA = {
  ellipsoid: {
    1: -0.1247512334, 2: -0.3419350058, 3: -0.5704068163, 4: -0.8733561468, 5: -1.1591185311,
    6: -1.4675397693, 7: -1.8074402845, 8: -2.1675655698, 9: -2.5377003652, 10: -2.9235295735,
    11: -3.3328660626, 12: -3.7645897721, 30: -12.8850563157,
  },
  torus: {
    1: 0.2628385397, 2: -0.0735468167, 3: -0.4034685093, 4: -0.7362241079, 5: -1.0757379331,
    6: -1.4207494573, 7: -1.7674147326, 8: -2.1110954120, 9: -2.4471138805, 10: -2.7710052372,
    11: -3.0844242841, 12: -3.4283614513, 16: -4.9440577262,
  },
  sphere: {
    1: -0.1432394488, 2: -0.3122368306, 3: -0.5327911182, 4: -0.8145925625, 5: -1.0966849006,
    6: -1.4444111559, 7: -1.7653073568, 8: -2.1367727155, 9: -2.5201299666, 10: -2.9147353589,
    11: -3.3039562062, 12: -3.7623639971, 13: -4.1580838605, 14: -4.5988282988, 20: -7.4853060954,
    50: -25.6992234440, 100: -65.1090126079,
  },
  bloodcell: {
    6: -1.4990821896,
  },
  blob: {
    8: -2.1282205273,
  },
};

/** The number of starts after which the energy is below `target`, or undefined if the search ends before that. */
async function startsToReach(job, target) {
  const found = new Error('The target was reached.');
  let starts;
  const watch = ({ stage, best, done }) => {
    if (stage !== 'search' || !(best <= target)) return;
    starts = done;
    throw found;
  };
  await job.events.forEach(watch).catch((error) => error === found || Promise.reject(error));
  return starts;
}

export default async () => {
  const { loadDomain } = await built('geometries/index');
  const { loadEnergy } = await built('objectives/index');
  const { search } = await built('runs/executor/search');
  const { DEFAULT_OPTIMIZER: optimizer } = await built('optimizers/names');
  const rows = [];
  for (const [name, optima] of Object.entries(OPTIMA)) {
    const domain = await loadDomain(name);
    const energy = await loadEnergy('capture', domain, { tolerance: 1e-8 });
    const results = [];
    for (const [key, optimum] of Object.entries(optima)) {
      const traps = Number(key);
      const { accuracy } = await energy.surrogate(traps);
      const target = optimum + Math.max(accuracy, 1e-8) * Math.max(Math.abs(optimum), 1 / domain.length);
      const starts = [];
      for (let seed = 1; seed <= SEEDS; seed++) {
        const job = search({ domain, energy, tolerance: 1e-8 }, { traps, optimizer, seed, workers: 1 });
        starts.push(await startsToReach(job, target));
      }
      const found = starts.filter((count) => count !== undefined);
      results.push({ traps, seeds: found.length, starts: Math.max(...found) });
    }
    await energy.close();
    const [worst] = results.toSorted((a, b) => a.seeds - b.seeds || b.starts - a.starts);
    const measured = `at worst ${worst.seeds} of ${SEEDS} seeds, within ${worst.starts} starts (N = ${worst.traps})`;
    rows.push({ work: `${name}, N = ${Object.keys(optima).join(', ')}`, measured, target: `19 of ${SEEDS}` });
  }
  return rows;
};
