import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { optimizeResult, studyResult } from '../runs/report/results.ts';
import { built, cpuSeconds } from './measure.ts';

export const about =
  'Writing the report of a made-up result in the ellipsoid: CPU time, the page, and its largest figure.';

export default async () => {
  const [{ loadDomain }, { writeReport }] = await Promise.all(['geometries/index', 'runs/report/index'].map(built));
  const body = await loadDomain('ellipsoid');
  const results = {
    '12 traps': optimizeResult(body, 12),
    'a study of 1 to 12 traps': studyResult(
      body,
      Array.from({ length: 12 }, (_, k) => k + 1),
    ),
    '5,000 windows': optimizeResult(body, 5000, { radius: [0.002] }, true),
  };
  const rows = [];
  for (const [work, result] of Object.entries(results)) {
    const directory = mkdtempSync(join(tmpdir(), 'narrowcap-bench-'));
    const began = cpuSeconds();
    const files = await writeReport(directory, result, body);
    const seconds = cpuSeconds() - began;
    const [page, figure] = ['.html', '.svg'].map((kind) =>
      (Math.max(...files.filter((file) => file.endsWith(kind)).map((file) => statSync(file).size)) / 1e6).toFixed(2),
    );
    rmSync(directory, { recursive: true });
    rows.push({ work, measured: `${seconds.toFixed(2)} s, ${page} MB, ${figure} MB` });
  }
  return rows;
};
