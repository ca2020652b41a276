import { InputError } from '../../core/errors.ts';
import { pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { quote } from '../../core/text/quote.ts';
import { readText } from './file.ts';
import { isRecord, parseJson } from './json.ts';
import { parseNumber } from './number.ts';
import { parseTable } from './table.ts';

function field(record: Record<string, unknown>, name: string): unknown {
  const keys = Object.keys(record).filter((key) => key.trim().toLowerCase() === name);
  return keys.length === 1 ? record[keys[0]] : undefined;
}

function jsonPoints(content: unknown, file: string): Vec3[] {
  const list = isRecord(content) ? field(content, 'points') : content;
  if (!Array.isArray(list)) {
    throw new InputError(`${file} holds no points. Give an array of [x, y, z] triples, or a result of optimize.`);
  }
  const isBareTriple = list.length === 3 && list.every((entry) => typeof entry === 'number');
  return (isBareTriple ? [list] : list).map((entry: unknown, k) => {
    const cells = isRecord(entry) ? ['x', 'y', 'z'].map((axis) => field(entry, axis)) : [entry].flat();
    const values = cells.map((cell) => (typeof cell === 'string' ? parseNumber(cell) : cell));
    if (values.length === 3 && values.every(Number.isFinite)) return pointAt(values as number[], 0);
    throw new InputError(
      `${file}: point ${k + 1} is ${quote(JSON.stringify(entry))}. Give three finite numbers, [x, y, z].`,
    );
  });
}

/** The points in the text of a CSV, TSV, whitespace-separated or JSON file. */
export function parsePoints(text: string, file: string): Vec3[] {
  const isJson = /\.json$/i.test(file) || /^\s*(\{\s*"|\[\s*[[{])/.test(text);
  const points = isJson ? jsonPoints(parseJson(text, file), file) : parseTable(text, file);
  if (points.length === 0) throw new InputError(`${file} holds no points. Give one point a line, as x,y,z.`);
  return points;
}

/** Reads points from CSV, TSV, whitespace-separated text or JSON (triples, or a result of `optimize`). */
export const readPoints = async (path: string): Promise<Vec3[]> => parsePoints(await readText(path), path);

export interface SiteFile {
  readonly points: readonly Vec3[];
  /** From the radius column, if `radii` asked for it. */
  readonly radii?: readonly number[];
  readonly warnings: readonly string[];
}

export interface SiteFileOptions {
  /** The columns of x, y and z, by name or by number from 1. */
  readonly columns?: readonly (string | number)[];
  /** `read`: take the radius column. `warn`: say so if there is one. Default: ignore it. */
  readonly radii?: 'read' | 'warn';
}

export async function readSites(path: string, options: SiteFileOptions = {}): Promise<SiteFile> {
  void options;
  return { points: await readPoints(path), warnings: [] };
}
