import { AXES, columnsFor, gluedUnits, hasNumberedColumns, isAngle, isHeading, isUnit } from './names.ts';
import { COMMENT_MARK, countNumbers, DELIMITERS, isNumber, peekRow } from './rows.ts';

export const SPACED_THOUSANDS = /(?<![\d.,])\d{1,3}[^\S\t\n]\d{3}(?!\d)/;
/** Titles and headers are looked for in this many lines. */
export const LONGEST_PREAMBLE = 200;
const ANNOUNCED = /^\s*(columns|fields|variables)\s*[:=]/i;

/** The header or the first row of a table. */
export interface Start {
  /** Index of the line. */
  readonly index: number;
  readonly delimiter: string;
  readonly names: readonly string[];
  /** How many cells the line has, with the empty ones that end it. */
  readonly fields: number;
}

/** The three columns of a point among some names, if all are there. */
export type Locate = (names: readonly string[]) => readonly number[] | undefined;

export const locateAxes: Locate = (names) => {
  const columns = AXES.map((axis) => columnsFor(names, axis)[0]);
  return columns.every((column) => column !== undefined) && new Set(columns).size === 3 ? columns : undefined;
};

export function namesAt(lines: readonly string[], index: number, delimiter: string): Start {
  const text = lines[index]
    .replace(COMMENT_MARK, '')
    .replace(/\s#\s.*/, '')
    .replace(ANNOUNCED, '');
  const { cells, fields } = peekRow(gluedUnits(text), delimiter);
  return { index, delimiter, names: cells, fields };
}

/** The first line with three numbers, and the delimiter that shows them. */
export function findData(lines: readonly string[], from: number): Start | undefined {
  for (let [index, tried] = [from, 0]; index < lines.length && tried < LONGEST_PREAMBLE; index++) {
    const line = lines[index];
    if (!line.trim() || COMMENT_MARK.test(line)) continue;
    tried++;
    for (const delimiter of DELIMITERS) {
      if (delimiter === ' ' && line.includes('\t') && SPACED_THOUSANDS.test(line)) continue;
      const { cells, fields } = peekRow(line, delimiter);
      if (countNumbers(cells) >= 3) return { index, delimiter, names: cells, fields };
    }
  }
  return undefined;
}

/** Whether a line that mentions x, y and z names the columns of the data below it, and is not prose. */
function isHeader(line: string, { names, delimiter }: Start, [x, y, z]: readonly number[], data: Start): boolean {
  if (names.length === data.names.length || names.length === data.fields) return true;
  // Prose that is taken for a header leads to a refusal, but the reverse to a wrong point.
  if (!(x < y && y < z) || names.every(isHeading)) return true;
  if (ANNOUNCED.test(line.replace(COMMENT_MARK, ''))) return true;
  if (delimiter !== data.delimiter) return false;
  if (COMMENT_MARK.test(line)) return delimiter !== ' ' && !names.some((name) => name.includes(' '));
  return !(delimiter === ' ' && data.names.length === 3 && names.length > 4);
}

/** The last line above the data that names the three columns; a comment only if no other line does. */
export function findHeader(lines: readonly string[], locate: Locate): Start | undefined {
  let [plain, commented]: (Start | undefined)[] = [];
  for (const [index, line] of lines.slice(0, LONGEST_PREAMBLE).entries()) {
    const named = (delimiter: string): Start | undefined =>
      [namesAt(lines, index, delimiter)].find(({ names }) => locate(names));
    const found = DELIMITERS.map(named).find(Boolean);
    if (!found) {
      // A title may hold numbers, but a line of nothing else is data, and no header may hide it.
      const cells = findData([line], 0)?.names;
      if (cells && (plain || commented || cells.every(isNumber))) break;
      continue;
    }
    const data = findData(lines, index + 1);
    const header = (data && named(data.delimiter)) ?? found;
    if (data ? !isHeader(line, header, locate(header.names)!, data) : COMMENT_MARK.test(line)) continue;
    const start = { ...header, delimiter: data?.delimiter ?? header.delimiter };
    if (COMMENT_MARK.test(line)) commented = start;
    else plain = start;
  }
  return plain ?? commented;
}

/** Whether cells are plainly the names of columns, though not of x, y and z. */
function areOtherNames(names: readonly string[]): boolean {
  if (countNumbers(names) > 0 || locateAxes(names)) return false;
  const headings = names.filter(isHeading).length;
  const isMisplaced = (axis: string, at: number): boolean => columnsFor(names, axis).some((column) => column !== at);
  return (
    hasNumberedColumns(names) ||
    (headings >= 2 && 2 * headings >= names.length) ||
    (names.length === 3 && (names.some(isAngle) || AXES.some(isMisplaced)))
  );
}

/** The header above the data that does not name x, y and z, if there is one. */
export function findOtherHeader(lines: readonly string[], data: Start): Start | undefined {
  for (let index = data.index - 1; index >= Math.max(0, data.index - LONGEST_PREAMBLE); index--) {
    const own = namesAt(lines, index, data.delimiter);
    if (own.names.filter(Boolean).every(isUnit)) continue;
    // Between spaces, any three words could be a title.
    const isDelimited =
      data.delimiter === ' ' ? /^\s*"[^"]*"\s+"/.test(lines[index]) : !COMMENT_MARK.test(lines[index]);
    const fits = own.names.length >= 3 && [0, 1].includes(data.fields - own.fields) && countNumbers(own.names) === 0;
    if (isDelimited && fits) return own;
    const other = [own, ...DELIMITERS.map((delimiter) => namesAt(lines, index, delimiter))].find(({ names }) =>
      areOtherNames(names),
    );
    if (other && (other === own || !locateAxes(own.names))) return { ...other, delimiter: data.delimiter };
  }
  return undefined;
}

/**
 * Whether the first line of numbers counts the columns, as the header `0,1,2` of pandas does. It is `sure` when the
 * line differs in kind from the next: by an empty or named corner above an index, or by its quotation marks.
 */
export function numbersAsHeader(lines: readonly string[], first: Start): 'sure' | 'possible' | undefined {
  const next = findData(lines, first.index + 1);
  const hasCorner = !isNumber(first.names[0]);
  const cells = first.names.slice(Number(hasCorner));
  const countsFrom = (start: number): boolean => cells.every((cell, k) => cell === String(start + k));
  if (!next || !(countsFrom(0) || countsFrom(1))) return undefined;
  const [isQuoted, isNextQuoted] = [first, next].map(({ index }) => /"\s*$/.test(lines[index]));
  const isCornerOdd = hasCorner && (isNumber(next.names[0]) || (first.names[0] === '' && next.names[0] !== ''));
  return isCornerOdd || (isQuoted && !isNextQuoted) ? 'sure' : countsFrom(0) ? 'possible' : undefined;
}
