import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { onTestFinished } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { loadEnergy } from '../../../objectives/index.ts';

export const shape = (name, ...numbers) => createDomain(namedSurface(name, numbers));

export async function settingOf(domain, objective: unknown = 'capture', radii?) {
  const energy = await loadEnergy(objective, domain, { tolerance: 1e-8, radii, workers: 1 });
  onTestFinished(() => energy.close());
  return { domain, energy, tolerance: 1e-8, radii };
}

/** Runs an execution to its end. The records have been through JSON, as those of a log have. */
export async function finish(execution) {
  const events = await lastValueFrom(execution.events.pipe(toArray()));
  const records = events
    .filter(({ type }) => type === 'record')
    .map(({ record }) => JSON.parse(JSON.stringify(record)));
  return { records, outcome: events.find(({ type }) => type === 'result')?.outcome };
}

/** Without the clock's readings, which are all that may differ between two runs. */
export const timeless = (value) => JSON.stringify(value, (key, entry) => (/seconds/i.test(key) ? undefined : entry));

export function writeModule(name, text) {
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-search-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}
