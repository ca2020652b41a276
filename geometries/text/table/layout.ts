import { InputError } from '../../../core/errors.ts';
import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../file.ts';
import {
  findData,
  findHeader,
  findOtherHeader,
  type Locate,
  locateAxes,
  namesAt,
  numbersAsHeader,
  type Start,
} from './header.ts';
import { AXES, columnsFor, gluedUnits, hasNumberedColumns, isUnit } from './names.ts';
import { COMMENT_MARK, countNumbers, DELIMITERS, isNumber, peekRow, type Row, splitRows } from './rows.ts';

/** Delimited text as rows under their names. */
export interface Table {
  readonly file: string;
  readonly delimiter: string;
  /** Without a header there are no names, and `line` is that of the first row. */
  readonly names?: readonly string[];
  readonly line: number;
  /** The cells of a row of units below the header. */
  readonly units?: readonly string[];
  readonly rows: readonly Row[];
  readonly warnings: readonly string[];
}

/** A refusal for what a table means, which no other way to split its lines may override. */
export class MeaningError extends InputError {
  constructor(file: string, line: number, message: string) {
    super(lineError(file, line, message).message);
  }
}

/** R writes a name before each row, and no heading for it. */
function hasRowNames(lines: readonly string[], { names, delimiter }: Start, rows: readonly Row[]): boolean {
  if (rows.length === 0 || rows.some(({ cells }) => cells.length !== names.length + 1)) return false;
  const areQuoted = (pattern: RegExp): boolean => rows.every(({ line }) => pattern.test(lines[line - 1]));
  if (delimiter === ' ' && areQuoted(/^"[^",.]*"\s/)) return true;
  const isNumbered = hasNumberedColumns(names);
  const startsWithAxis = isNumbered || AXES.some((axis) => columnsFor(names, axis).includes(0));
  if (startsWithAxis && rows.every(({ cells }) => /^\p{L}/u.test(cells[0]) && isNumber(cells.at(-1)!))) return true;
  const areCounted = [0, 1].some((first) => rows.every(({ cells }, k) => cells[0] === String(first + k)));
  return areQuoted(/^"\d+".[^"]*$/) || (areCounted && isNumbered);
}

function below(lines: readonly string[], header: Start, file: string): Table {
  const { index, delimiter } = header;
  let rows = splitRows(lines.slice(index + 1), delimiter, file, index + 2).filter(
    ({ cells }) =>
      (isNumber(cells.at(-1)!) && !isNumber(header.names.at(-1)!)) ||
      gluedUnits(cells.join(' ')) !== header.names.join(' '),
  );
  const first = rows[0]?.cells ?? [];
  const units = first.filter(isUnit).length >= 3 && countNumbers(first) === 0 ? first : undefined;
  if (units) rows = rows.slice(1);
  const pad = hasRowNames(lines, header, rows) ? [''] : [];
  return {
    file,
    delimiter,
    names: [...pad, ...header.names],
    line: index + 1,
    units: units && [...pad, ...units],
    rows,
    warnings: [],
  };
}

/** Above unnamed columns anything may stand but a damaged point. */
function checkPreamble(lines: readonly string[], data: Start, count: number, file: string): void {
  lines.slice(0, data.index).forEach((line, k) => {
    if (!line.trim() || COMMENT_MARK.test(line) || peekRow(line, data.delimiter).cells.join() === String(count)) return;
    const isDamaged = DELIMITERS.some((delimiter) => {
      const parts = peekRow(line, delimiter).cells.filter(Boolean);
      const numbers = parts.filter((part) => isNumber(part) || /^[+-]?(nan?|inf(inity)?|#.*)$/i.test(part)).length;
      return (
        2 * numbers > parts.length ||
        (delimiter === data.delimiter && parts.length === 3 && isNumber(parts[0]) && delimiter !== ' ')
      );
    });
    if (isDamaged)
      throw lineError(file, k + 1, `${quote(line.trim())} is not a point. Each point needs three finite numbers.`);
  });
}

function unnamed(lines: readonly string[], data: Start, file: string): Table {
  const { index, delimiter } = data;
  const rows = splitRows(lines.slice(index), delimiter, file, index + 1);
  checkPreamble(lines, data, rows.length, file);
  const above = index > 0 && !COMMENT_MARK.test(lines[index - 1]) ? namesAt(lines, index - 1, delimiter).names : [];
  const couldBeNames = above.length === data.names.length && countNumbers(above) === 0 && !above.every(isUnit);
  const title = `${file}, line ${index}: took ${quote(lines[index - 1]?.trim() ?? '')} for a title. If it names the columns, say which are x, y and z with --columns.`;
  return { file, delimiter, line: index + 1, rows, warnings: couldBeNames ? [title] : [] };
}

/** Finds the header and the rows. `chosen` looks for the columns that the user named. */
export function layTable(lines: readonly string[], file: string, chosen?: Locate): Table {
  const named = (chosen && findHeader(lines, chosen)) ?? findHeader(lines, locateAxes);
  if (named) return below(lines, named, file);
  const data = findData(lines, 0);
  if (!data) {
    const index = lines.findIndex((line) => /\d/.test(line) && !COMMENT_MARK.test(line));
    if (index < 0) return { file, delimiter: ',', line: 1, rows: [], warnings: [] };
    const cure = 'Each point needs three finite numbers.';
    throw lineError(file, index + 1, `${quote(lines[index].trim())} is not a point. ${cure}`);
  }
  const other = findOtherHeader(lines, data);
  if (other) return below(lines, other, file);
  const counting = numbersAsHeader(lines, data);
  if (counting === 'possible') {
    throw new MeaningError(
      file,
      data.index + 1,
      `${quote(lines[data.index].trim())} may be the header that pandas writes, or a point. ` +
        'If it is a header, give --columns 0,1,2. If it is a point, put the header x,y,z above it.',
    );
  }
  return counting ? below(lines, data, file) : unnamed(lines, data, file);
}
