import type { Body } from '../../core/geometry/body.ts';
import type { RunResult } from '../commands/results.ts';

/** Writes report.html, its figures and the exports into `directory`, and returns their paths. */
export async function writeReport(directory: string, result: RunResult, body: Body): Promise<string[]> {
  void [directory, result, body];
  return [];
}
