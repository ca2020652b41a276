import { pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { lineError, quote } from './file.ts';
import { parseLocalNumber } from './number.ts';
import { COMMENT_MARK, DELIMITERS, peekCells, splitRows, type Row } from './rows.ts';

const AXES = ['x', 'y', 'z'];
const NAME_THEM = 'Put a header such as x,y,z above the points.';
/** A cell of a row of units below the header. */
const UNIT = /^[[(]?(-|[nµμumck]?m|microns?|Å|px|a\.?u\.?)[\])]?$/;
const SPACED_THOUSANDS = /(?<![\d.,])\d{1,3}[^\S\t\n]\d{3}(?!\d)/;
/** Titles and headers are looked for in this many lines. */
const LONGEST_PREAMBLE = 200;

const isNumber = (cell: string): boolean => parseLocalNumber(cell) !== undefined;
const countNumbers = (cells: readonly string[]): number => cells.filter(isNumber).length;
const withoutUnits = (text: string): string => text.replace(/ *(\([^(),;]*\)|\[[^[\],;]*\])/g, '');

/** The columns named for an axis: `x` itself or, failing that, a name such as `pos_x`, `Position X` or `x1`. */
function columnsFor(names: readonly string[], axis: string): number[] {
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

interface Start {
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
function findData(lines: readonly string[], from: number): Start | undefined {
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
  if (COMMENT_MARK.test(line) || delimiter !== data.delimiter) return false;
  const [x, y, z] = AXES.map((axis) => columnsFor(names, axis)[0]);
  return !(delimiter === ' ' && data.names.length === 3 && names.length > 4 && x < y && y < z);
}

/** The last line above the data that names x, y and z; a comment only if no other line does. */
function findHeader(lines: readonly string[]): Start | undefined {
  let [plain, commented]: (Start | undefined)[] = [];
  for (const [index, line] of lines.slice(0, LONGEST_PREAMBLE).entries()) {
    const found = DELIMITERS.map((delimiter) => headerAt(line, index, delimiter)).find(Boolean);
    if (!found) {
      if ((plain ?? commented) && findData([line], 0)) break;
      continue;
    }
    const data = findData(lines, index + 1);
    const header = (data && headerAt(line, index, data.delimiter)) ?? found;
    if (data && !isHeader(line, header, data)) continue;
    const start = { ...header, delimiter: data?.delimiter ?? header.delimiter };
    if (COMMENT_MARK.test(line)) commented = start;
    else plain = start;
  }
  return plain ?? commented;
}

function readColumns(rows: readonly Row[], columns: readonly number[], delimiter: string, file: string): Vec3[] {
  const points = rows.map(({ line, cells }) => {
    const values = columns.map((column, axis) => {
      const value = parseLocalNumber(cells[column] ?? '');
      if (value !== undefined) return value;
      const found = cells[column] ? `is ${quote(cells[column])}, which is not a finite number` : 'is missing';
      throw lineError(file, line, `${AXES[axis]} ${found}. Each point needs three numbers.`);
    });
    return pointAt(values, 0);
  });
  const cells = rows.flatMap((row) => columns.map((column) => ({ line: row.line, text: row.cells[column] })));
  const commas = cells.filter(({ text }) => text.includes(','));
  const couldBeThousands = ({ text }: { text: string }): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
  const dots = cells.filter(({ text }) => text.includes('.'));
  // Among decimal commas, 1.234 may be a thousand; so may 1,234, unless semicolons or other cells show decimal commas.
  const doubtful =
    commas.length > 0 && dots.length > 0
      ? [...commas, ...dots].find(couldBeThousands)
      : delimiter !== ';' && commas.every(couldBeThousands) && commas[0];
  if (!doubtful) return points;
  throw lineError(
    file,
    doubtful.line,
    `${quote(doubtful.text)} is ambiguous: its mark may be a decimal one or may separate thousands. Write decimal points and no separators.`,
  );
}

/** A study's table holds a placement for each number of traps, and a report's one for each minimum. */
function refuseSeveralPlacements(rows: readonly Row[], names: readonly string[], file: string): void {
  names.forEach((name, column) => {
    if (!/^(traps|minimum)$/i.test(name)) return;
    const other = rows.find(({ cells }) => cells[column] !== rows[0].cells[column]);
    if (!other) return;
    const found = `the column ${quote(name)} changes, so the file holds several placements.`;
    throw lineError(file, other.line, `${found} Give one of them, such as points/7.csv of a study.`);
  });
}

function readNamed(lines: readonly string[], { index, delimiter, names }: Start, file: string): Vec3[] {
  const columns = AXES.map((axis) => {
    const found = columnsFor(names, axis);
    if (found.length === 1) return found[0];
    const rivals = found.map((column) => quote(names[column])).join(' and ');
    throw lineError(file, index + 1, `the columns ${rivals} could each be ${axis}. Name only one of them ${axis}.`);
  });
  const isHeaderAgain = ({ cells }: Row): boolean => cells.map(withoutUnits).join() === names.join();
  let rows = splitRows(lines.slice(index + 1), delimiter, file, index + 2).filter((row) => !isHeaderAgain(row));
  if (columns.every((column) => UNIT.test(rows[0]?.cells[column] ?? ''))) rows = rows.slice(1);
  // R writes a quoted name before each row, and no heading for it.
  if (rows.every(({ line, cells }) => cells.length === names.length + 1 && /^"[^",.]*"\s/.test(lines[line - 1]))) {
    rows = rows.map(({ line, cells }) => ({ line, cells: cells.slice(1) }));
  }
  for (const { line, cells } of rows) {
    // Between spaces an empty cell leaves no trace, so a short row may have shifted.
    const mayHaveShifted = delimiter === ' ' && cells.length < names.length && cells.length >= 3;
    if (cells.slice(names.length).some(isNumber) || mayHaveShifted) {
      const cure =
        delimiter === ',' ? 'With decimal commas, separate the columns by semicolons.' : 'Name every column.';
      throw lineError(file, line, `there are ${cells.length} values under ${names.length} column names. ${cure}`);
    }
  }
  refuseSeveralPlacements(rows, names, file);
  return readColumns(rows, columns, delimiter, file);
}

/** Above unnamed columns anything may stand but a damaged point, or names that mean other coordinates. */
function checkPreamble(lines: readonly string[], data: Start, count: number, file: string): void {
  lines.slice(0, data.index).forEach((line, k) => {
    const cells = peekCells(line, data.delimiter);
    if (cells.length === 1 && cells[0] === String(count)) return;
    const isDamaged = DELIMITERS.some((delimiter) => {
      const parts = peekCells(line, delimiter).filter(Boolean);
      const numbers = parts.filter((part) => isNumber(part) || /^[+-]?(nan?|inf(inity)?|#.*)$/i.test(part)).length;
      return (
        2 * numbers > parts.length ||
        (delimiter === data.delimiter && parts.length === 3 && isNumber(parts[0]) && delimiter !== ' ')
      );
    });
    if (isDamaged)
      throw lineError(file, k + 1, `${quote(line.trim())} is not a point. Each point needs three finite numbers.`);
    const misplaced = AXES.some(
      (axis, at) => columnsFor(cells, axis).length === 1 && columnsFor(cells, axis)[0] !== at,
    );
    const angular = cells.some((cell) =>
      /^(theta|phi|θ|φ|lat(itude)?|lon(gitude)?|azimuth)$/i.test(withoutUnits(cell)),
    );
    if (cells.length === 3 && (misplaced || angular)) {
      throw lineError(
        file,
        k + 1,
        `the columns ${quote(line.trim())} are not x, y and z. Give Cartesian coordinates under those names.`,
      );
    }
  });
}

function readUnnamed(lines: readonly string[], file: string): Vec3[] {
  const data = findData(lines, 0);
  if (!data) {
    const index = lines.findIndex((line) => /\d/.test(line) && !COMMENT_MARK.test(line));
    if (index < 0) return [];
    throw lineError(
      file,
      index + 1,
      `${quote(lines[index].trim())} is not a point. Each point needs three finite numbers.`,
    );
  }
  const rows = splitRows(lines.slice(data.index), data.delimiter, file, data.index + 1);
  checkPreamble(lines, data, rows.length, file);
  const crowded = rows.find(({ cells }) => countNumbers(cells) > 3);
  if (crowded) {
    const found = `there are ${countNumbers(crowded.cells)} numbers and no column names, so x, y and z are ambiguous.`;
    throw lineError(file, crowded.line, `${found} ${NAME_THEM}`);
  }
  const columns = data.names.flatMap((cell, k) => (isNumber(cell) ? [k] : [])).slice(0, 3);
  return readColumns(rows, columns, data.delimiter, file);
}

/** Points from delimited text, by the columns' names where a header gives them. */
export function parseTable(text: string, file: string): Vec3[] {
  const read = (lines: readonly string[]): Vec3[] => {
    const header = findHeader(lines);
    return header ? readNamed(lines, header, file) : readUnnamed(lines, file);
  };
  try {
    return read(text.split('\n'));
  } catch (error) {
    // Tabs may only be aligning the columns, unless a space could be separating thousands.
    if (SPACED_THOUSANDS.test(text)) throw error;
    try {
      return read(text.replaceAll('\t', ' ').split('\n'));
    } catch {
      throw error;
    }
  }
}
