import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { buildBaselines } from './build-baselines.ts';
import { buildCommand } from './build-command.ts';
import { buildKernels } from './build-kernels.ts';
import { buildReport } from './build-report.ts';

const assets = 'dist/assets';
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

mkdirSync(assets, { recursive: true });
// Types are checked by `npm run typecheck`; an install should not wait for that.
const compiled = promisify(execFile)(process.execPath, [tsc, '--noCheck']);
await Promise.all([compiled, buildKernels(assets), buildBaselines(assets), buildReport(assets)]);
await buildCommand();
chmodSync('dist/runs/cli/main.js', 0o755);
