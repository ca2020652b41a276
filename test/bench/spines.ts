import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spine, stlText } from '../geometries/spines.ts';
import { built, command, cpuSeconds, median } from './measure.ts';

const SEEDS = 100;
const OPTIMIZED = Number(process.env.NARROWCAP_BENCH_SPINES ?? 4);
const TOLERANCE = process.env.NARROWCAP_BENCH_TOL ?? '1e-2';

export const about =
  'Seeded spines of 600 to 3,000 faces, as STL in single precision. NARROWCAP_BENCH_SPINES sets how many go through ' +
  '`optimize`, and NARROWCAP_BENCH_TOL its tolerance.';

/** The results of the seeds on which the work succeeds. Failures are printed. */
async function successes(count, work) {
  const results = [];
  for (let seed = 0; seed < count; seed++) {
    try {
      results.push(await work(seed));
    } catch (error) {
      console.error(`Spine ${seed}: ${error.message}`);
    }
  }
  return results;
}

export default async () => {
  const { loadDomain } = await built('geometries/index');
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-spines-'));
  const load = ({ fileName, text }, options = {}) => {
    writeFileSync(join(folder, fileName), text);
    return loadDomain(join(folder, fileName), options);
  };
  const repaired = await successes(SEEDS, async (seed) => {
    const [text, began] = [stlText(spine(seed)), cpuSeconds()];
    const { surface, volume } = await load({ fileName: 'spine.stl', text }, { repair: true });
    const seconds = cpuSeconds() - began;
    const back = await load(surface.repairedMesh());
    if (back.surface.repairs.length > 0 || Math.abs(back.volume / volume - 1) > 1e-9)
      throw new Error('it reads back changed');
    return { seconds, angle: surface.describeMesh().quality.minAngle };
  });
  rmSync(folder, { recursive: true });
  const optimized = await successes(OPTIMIZED, (seed) =>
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
