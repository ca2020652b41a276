import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const beside = (path) => fileURLToPath(new URL(path, import.meta.url));
/** A module as users get it; run from source, its hot loops would be slower. */
export const built = (path) => import(new URL(`../../dist/${path}.js`, import.meta.url).href);
export const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const REPORT_PEAK = `import { writeSync } from 'node:fs'; process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Runs the command cold, in an empty folder with the given files. Gives its result, wall and CPU time, and peak memory. */
export function command(words, files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'narrowcap-bench-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const line = Array.isArray(words) ? words : words.split(' ');
    const flags = line[0] === '--help' ? [] : ['--no-cache', '--json'];
    const call = [
      '--import',
      `data:text/javascript,${REPORT_PEAK}`,
      beside('../../dist/runs/cli/main.js'),
      ...line,
      ...flags,
    ];
    const began = performance.now();
    const { status, output } = spawnSync(process.execPath, call, {
      cwd,
      encoding: 'utf8',
      stdio: Array(4).fill('pipe'),
      maxBuffer: 1 << 28,
    });
    const seconds = (performance.now() - began) / 1e3;
    if (status !== 0) throw new Error(`narrowcap ${line.join(' ')} ended with status ${status}:\n${output[2]}`);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3]);
    const [gigabytes, cpu] = [(1024 * maxRSS) / 1e9, (userCPUTime + systemCPUTime) / 1e6];
    const cost = `${seconds.toFixed(seconds < 1 ? 2 : 1)} s, ${gigabytes.toFixed(2)} GB`;
    return { result: flags.length > 0 ? JSON.parse(output[1]) : undefined, seconds, cpu, gigabytes, cost };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
