import { isAbsolute, relative } from 'node:path';
import { small, withinError } from '../api/numbers.ts';

export * from '../api/numbers.ts';

/** Users' text may hold control characters, which would steer a terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');

/** Relative to the working directory where it lies inside that. */
export function nearby(path: string): string {
  const inside = relative('', path);
  return inside.startsWith('..') || inside.startsWith('-') || isAbsolute(inside) ? path : inside || '.';
}

/** Labelled values, one a line. Those that are undefined are left out. */
export function facts(entries: Readonly<Record<string, string | undefined>>): string {
  const present = Object.entries(entries).filter(([, value]) => value !== undefined);
  const width = Math.max(...present.map(([label]) => label.length));
  return present.map(([label, value]) => `${label.padEnd(width)}  ${value}`).join('\n');
}

/** Columns aligned to the right, but for the first `left` of them. */
export function table(header: readonly string[], rows: readonly (readonly string[])[], left = 0): string {
  const lines = [header, ...rows];
  const widths = header.map((_, k) => lines.reduce((width, line) => Math.max(width, line[k].length), 0));
  const pad = (cell: string, k: number): string => (k < left ? cell.padEnd(widths[k]) : cell.padStart(widths[k]));
  return lines.map((line) => line.map(pad).join('  ')).join('\n');
}

/** Longer tables are cut; --json and the run's folder have every row. */
const ROWS = 50;

export const estimated = (value: number, error: number): string =>
  `${withinError(value, error)}  (estimated error ${small(error)})`;

export const optional = (value: number | undefined | null, format: (value: number) => string): string | undefined =>
  value === undefined || value === null ? undefined : format(value);

export function longTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const rest = rows.length > ROWS ? `\n… and ${rows.length - ROWS} more, which --json lists` : '';
  return table(header, rows.slice(0, ROWS)) + rest;
}
