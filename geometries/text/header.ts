import { parseLocalNumber } from './number.ts';
import { COMMENT_MARK, DELIMITERS, peekCells } from './rows.ts';

export const AXES = ['x', 'y', 'z'];
export const SPACED_THOUSANDS = /(?<![\d.,])\d{1,3}[^\S\t\n]\d{3}(?!\d)/;
/** Titles and headers are looked for in this many lines. */
const LONGEST_PREAMBLE = 200;

export const isNumber = (cell: string): boolean => parseLocalNumber(cell) !== undefined;
export const countNumbers = (cells: readonly string[]): number => cells.filter(isNumber).length;
export const withoutUnits = (text: string): string => text.replace(/ *(\([^(),;]*\)|\[[^[\],;]*\])/g, '');

/** The columns named for an axis: `x` itself or, failing that, a name such as `pos_x`, `Position X` or `x1`. */
export function columnsFor(names: readonly string[], axis: string): number[] {
  const words = names.map(
    (name) =>
      name
        .replace(/([a-z])([A-Z])/g, '$1 $2')
        .toLowerCase()
        .match(/\p{L}+/gu) ?? [],
  );
  const where = (test: (name: readonly string[]) => boolean): number[] =>
    words.flatMap((name, k) => (test(name) ? [k] : []));
  const exact = where((name) => name.join(' ') === axis);
  const compound = new RegExp(`^(p|pos|coord)?${axis}(c|pos|coord)?$`);
  return exact.length > 0 ? exact : where((name) => name.some((word) => compound.test(word)));
}

/** The header or the first row of a table. */
export interface Start {
  /** Index of the line. */
  readonly index: number;
  readonly delimiter: string;
  readonly names: readonly string[];
}

function headerAt(line: string, index: number, delimiter: string): Start | undefined {
  const text = withoutUnits(
    line
      .replace(COMMENT_MARK, '')
      .replace(/\s#\s.*/, '')
      .replace(/^\s*(columns|fields|variables)\s*[:=]/i, ''),
  );
  const names = peekCells(text, delimiter);
  const columns = AXES.map((axis) => columnsFor(names, axis));
  const named = columns.every((found) => found.length > 0) && new Set(columns.map(([first]) => first)).size === 3;
  return named ? { index, delimiter, names } : undefined;
}

/** The first line with three numbers, and the delimiter that shows them. */
export function findData(lines: readonly string[], from: number): Start | undefined {
  const filled = lines.flatMap((line, index) =>
    index >= from && line.trim() && !COMMENT_MARK.test(line) ? [index] : [],
  );
  for (const index of filled.slice(0, LONGEST_PREAMBLE)) {
    for (const delimiter of DELIMITERS) {
      if (delimiter === ' ' && lines[index].includes('\t') && SPACED_THOUSANDS.test(lines[index])) continue;
      const names = peekCells(lines[index], delimiter);
      if (countNumbers(names) >= 3) return { index, delimiter, names };
    }
  }
  return undefined;
}

/** Whether a line that mentions x, y and z names the columns of the data below it, and is not prose. */
function isHeader(line: string, { names, delimiter }: Start, data: Start): boolean {
  if (names.length === data.names.length) return true;
  if (delimiter !== data.delimiter) return false;
  const [x, y, z] = AXES.map((axis) => columnsFor(names, axis)[0]);
  const inOrder = x < y && y < z;
  if (COMMENT_MARK.test(line)) return delimiter !== ' ' && !inOrder;
  return !(delimiter === ' ' && data.names.length === 3 && names.length > 4 && inOrder);
}

/** The last line above the data that names x, y and z; a comment only if no other line does. */
export function findHeader(lines: readonly string[]): Start | undefined {
  let [plain, commented]: (Start | undefined)[] = [];
  for (const [index, line] of lines.slice(0, LONGEST_PREAMBLE).entries()) {
    const found = DELIMITERS.map((delimiter) => headerAt(line, index, delimiter)).find(Boolean);
    if (!found) {
      // A title may hold numbers, but a line of nothing else is data, and no header may hide it.
      const cells = findData([line], 0)?.names;
      if (cells && (plain || commented || cells.every(isNumber))) break;
      continue;
    }
    const data = findData(lines, index + 1);
    const header = (data && headerAt(line, index, data.delimiter)) ?? found;
    if (data ? !isHeader(line, header, data) : COMMENT_MARK.test(line)) continue;
    const start = { ...header, delimiter: data?.delimiter ?? header.delimiter };
    if (COMMENT_MARK.test(line)) commented = start;
    else plain = start;
  }
  return plain ?? commented;
}
