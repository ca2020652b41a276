import { spine, stlText } from '../geometries/spines.ts';
import { built, command, cpuSeconds, median } from './measure.ts';

const SEEDS = 100;
const OPTIMIZED = Number(process.env.NARROWCAP_BENCH_SPINES ?? 4);
const TOLERANCE = process.env.NARROWCAP_BENCH_TOL ?? '1e-2';

export const about =
  'Seeded spines of 600 to 3,000 faces, as STL in single precision. NARROWCAP_BENCH_SPINES sets how many go through ' +
  '`optimize`, and NARROWCAP_BENCH_TOL its tolerance.';

/** The results of the seeds on which the work succeeds. Failures are printed. */
function successes(count, work) {
  return Array.from({ length: count }, (_, seed) => {
    try {
      return [work(seed)];
    } catch (error) {
      console.error(`Spine ${seed}: ${error.message}`);
      return [];
    }
  }).flat();
}

export default async () => {
  const [{ parseMesh }, { meshSurface }] = await Promise.all(
    ['formats', 'mesh'].map((folder) => built(`geometries/${folder}/index`)),
  );
  const load = (name, text, options) => meshSurface(name, parseMesh(Buffer.from(text), name.slice(-4), name), options);
  const repaired = successes(SEEDS, (seed) => {
    const [text, began] = [stlText(spine(seed)), cpuSeconds()];
    const surface = load('spine.stl', text, { repair: true });
    const seconds = cpuSeconds() - began;
    const saved = surface.repairedMesh();
    const { repairs, patches } = load(saved.fileName, saved.text);
    if (repairs.length > 0 || patches.length !== surface.patches.length) throw new Error('it reads back changed');
    return { seconds, angle: surface.describeMesh().quality.minAngle };
  });
  const optimized = successes(OPTIMIZED, (seed) =>
    command(`optimize --domain spine.stl --repair --traps 4 --tol ${TOLERANCE}`, { 'spine.stl': stlText(spine(seed)) }),
  );
  const angles = repaired.map(({ angle }) => angle);
  const seconds = (runs) => median(runs.map((run) => run.seconds))?.toPrecision(2);
  return [
    {
      work: 'repaired, and read back unchanged',
      measured: `${repaired.length} of ${SEEDS}; median ${seconds(repaired)} CPU s`,
    },
    {
      work: 'least angle after repair (1° before)',
      measured: `median ${median(angles).toFixed(2)}°, worst ${Math.min(...angles).toFixed(2)}°`,
    },
    {
      work: `\`optimize --traps 4 --tol ${TOLERANCE}\``,
      measured: `${optimized.length} of ${OPTIMIZED} reach it; median ${seconds(optimized)} s`,
      target: '95%',
    },
  ];
};
