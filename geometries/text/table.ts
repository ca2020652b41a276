import { pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { quote } from '../../core/text/quote.ts';
import { lineError } from './file.ts';
import {
  AXES,
  columnsFor,
  countNumbers,
  findData,
  findHeader,
  isNumber,
  SPACED_THOUSANDS,
  type Start,
  withoutUnits,
} from './header.ts';
import { parseLocalNumber } from './number.ts';
import { COMMENT_MARK, DELIMITERS, peekCells, splitRows, type Row } from './rows.ts';

/** A cell of a row of units below the header. */
const UNIT = /^[[(]?(-|[nµμumck]?m|microns?|Å|px|a\.?u\.?)[\])]?$/;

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
    // Only text may run on past the last name: a number there has been pushed along by a split cell.
    const overflow =
      cells.length > names.length ? cells.slice(names.length - Number(!columns.includes(names.length - 1))) : [];
    if (overflow.some(isNumber) || mayHaveShifted) {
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
    throw lineError(file, crowded.line, `${found} Put a header such as x,y,z above the points.`);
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
