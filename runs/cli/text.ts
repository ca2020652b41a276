import { isAbsolute, relative } from 'node:path';

/** Users' text may hold control characters, which would steer a terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '\uFFFD');

/** To so many significant digits, with no trailing zeros. */
export function short(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return 'unknown';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-4 && size < 1e7) ? String(rounded) : rounded.toExponential();
}

export const small = (value: number): string =>
  value === 0 || !Number.isFinite(value) ? short(value) : value.toExponential(1);

/**
 * To ten decimals, or eleven digits far from 1, but to no more than two places past the error's leading digit.
 * An error estimate is cautious, and those two places are usually right.
 */
export function withinError(value: number, error: number): string {
  if (!Number.isFinite(value)) return 'unknown';
  const magnitude = value === 0 ? 0 : Math.floor(Math.log10(Math.abs(value)));
  const supported = Number.isFinite(error) ? 2 - Math.floor(Math.log10(error)) : 3 - magnitude;
  if (magnitude >= -3 && magnitude < 5) return value.toFixed(Math.max(0, Math.min(10, supported)));
  return value.toExponential(Math.max(0, Math.min(10, supported + magnitude)));
}

export const yesNo = (value: boolean): string => (value ? 'yes' : 'no');
export const percent = (share: number): string => `${Math.round(100 * share)}%`;
export const triple = (vector: readonly number[], digits = 8): string =>
  `(${vector.map((value) => short(value, digits)).join(', ')})`;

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

/** Places worth printing of a figure that has no error estimate of its own. */
export const placesFor = (tolerance: number): number => Math.max(4, Math.min(8, Math.round(-Math.log10(tolerance))));

/** Formats coordinates or gradients alike, to so many places of the largest, so that rounding noise shows as zero. */
export function alike(vectors: readonly (readonly number[])[], least = 0, places = 8): (value: number) => string {
  const largest = vectors.reduce((most, vector) => Math.max(most, ...vector.map(Math.abs)), least);
  const exponent = largest > 0 ? Math.floor(Math.log10(largest)) : 0;
  const [unit, suffix] = exponent >= -2 && exponent < 4 ? [1, ''] : [10 ** exponent, `e${exponent}`];
  return (value) => `${(value / unit).toFixed(places).replace(/^-(?=[0.]+$)/, '')}${suffix}`;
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
