import { spawnSync } from 'node:child_process';
import { beside, command } from './measure.ts';

export const about = 'Threads that are ended while they load, which once aborted V8; and peak memory under a cap.';

const [RUNS, POOLS, THREADS] = [30, 30, 4];
const url = (path) => JSON.stringify(new URL(`../../dist/${path}.js`, import.meta.url).href);

/** Ends pools of search workers at moments spread over the time that one takes to load. */
function endWhileLoading(work, start) {
  const program = `import { setTimeout as sleep } from 'node:timers/promises';
    import { Piscina } from 'piscina';
    import { startPool } from ${url('core/parallel/threads')};
    const [worker, threads] = [${url('runs/executor/worker')}, ${THREADS}];
    const began = performance.now();
    let loading;
    for (let k = 0; k <= ${POOLS}; k++) {
      const pool = await ${start};
      // With no data, a worker fails as soon as it has loaded.
      const loaded = pool.run({}).catch(() => {});
      await (k === 0 ? loaded : sleep((loading * k) / ${POOLS}));
      loading ??= performance.now() - began;
      await pool.destroy();
      console.log(k);
    }`;
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: beside('.'),
    encoding: 'utf8',
  });
  if (status !== 0 && !signal) throw new Error(stderr);
  const measured = signal ? `${signal} in pool ${stdout.split('\n').length - 1}` : 'no abort';
  return { work: `${POOLS} pools of ${THREADS} threads, ${work}`, measured };
}

function shortRuns() {
  // `command` throws unless a run ends with status 0.
  for (let k = 0; k < RUNS; k++) command(`optimize --domain sphere --traps ${10 + (k % 15)} --starts 3 --workers 6`);
  return { work: `${RUNS} searches of 3 starts on 6 workers`, measured: 'no abort' };
}

const capped = (words) => ({ work: `\`${words}\``, measured: command(words).cost });

export default async () => [
  endWhileLoading(
    'loaded by require()',
    "new Piscina({ filename: worker, execArgv: [], minThreads: threads, maxThreads: threads }).on('error', () => {})",
  ),
  endWhileLoading('loaded as narrowcap does', "startPool('worker', worker, { threads, workerData: null })"),
  shortRuns(),
  capped('optimize --domain ellipsoid --traps 12 --starts 20 --workers 8 --max-memory 0.6'),
];
