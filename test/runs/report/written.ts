import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { afterAll, expect } from 'vitest';
import type { Body } from '../../../core/geometry/body.ts';
import { writeReport, type Reportable, type ReportOptions } from '../../../runs/report/index.ts';
import { box } from '../../core/brownian/bodies.ts';

export const root = mkdtempSync(join(tmpdir(), 'narrowcap-report-'));
afterAll(() => rmSync(root, { recursive: true }));
export const brick = box(3, 2, 1);

/** The text of every file of a report, by its name. */
export async function write(result: Reportable, body: Body = brick, options?: ReportOptions) {
  const directory = mkdtempSync(join(root, 'run-'));
  const paths = await writeReport(directory, result, body, options);
  return Object.fromEntries(paths.map((path) => [relative(directory, path), readFileSync(path, 'utf8')]));
}

/** Reads VTK's legacy format by its own counts, and fails if any is wrong. */
export function readVtk(text: string) {
  const [version, title, encoding, dataset, ...rest] = text.split('\n');
  expect([version, encoding, dataset]).toEqual(['# vtk DataFile Version 3.0', 'ASCII', 'DATASET POLYDATA']);
  expect(Buffer.byteLength(title)).toBeLessThan(256);
  const words = rest.join(' ').trim().split(/\s+/);
  const numbers = (count: number) => words.splice(0, count).map(Number);
  const arrays: Record<string, number[]> = {};
  for (let count = 0; words.length > 0;) {
    const [name] = words.splice(0, 1);
    if (name === 'POINTS') arrays.points = numbers(3 * Number(words.splice(0, 2)[0]));
    else if (name === 'POLYGONS' || name === 'VERTICES') arrays[name] = numbers(numbers(2)[1]);
    else if (name === 'POINT_DATA') [count] = numbers(1);
    else if (name === 'SCALARS') arrays[words.splice(0, 5)[0]] = numbers(count);
    else if (name === 'FIELD') words.splice(0, 2);
    else arrays[name] = numbers(numbers(3)[1]);
  }
  expect(Object.values(arrays).flat().every(Number.isFinite)).toBe(true);
  return arrays;
}
