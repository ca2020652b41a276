import { CsvError, parse } from 'csv-parse/sync';
import { lineError } from '../file.ts';
import { parseLocalNumber } from '../number.ts';

export interface Row {
  readonly line: number;
  /** Trimmed, without the empty cells that end the row. */
  readonly cells: readonly string[];
  /** How many cells it has, empty ones included. */
  readonly fields: number;
}

/** In order of precedence. A space stands for any run of white space. */
export const DELIMITERS = [';', '\t', ',', '|', ' '];

/** A spreadsheet's #N/A, #VALUE! or ##### is a broken cell, not a comment. */
export const COMMENT_MARK = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?]|#{2,}[,;])+|%+|!+|\/\/+)/;

/** Drops a remark that follows three numbers and stands outside quotes. */
function withoutRemark(line: string): string {
  for (const { index } of line.matchAll(/#(?!N\/A|[A-Z/0]+[!?])|(?<=\s)(?:%|!|\/\/)/g)) {
    const before = line.slice(0, index);
    const numbers = before.match(/(?:^|[\s,;|"])[+−-]?\.?\d/g)?.length ?? 0;
    if (numbers >= 3 && before.split('"').length % 2 === 1 && /[\d.",;]\s*$/.test(before)) return before;
  }
  return line;
}

/** The rows that hold something, from line `first` (counted from 1) on. */
export function splitRows(lines: readonly string[], delimiter: string, file: string, first = 1): Row[] {
  const kept = lines.map((line) => {
    if (COMMENT_MARK.test(line)) return '';
    const data = withoutRemark(line);
    return delimiter === ' ' ? data.trim().replace(/\s+/g, ' ') : data.replace(/[^\S\t]/g, ' ');
  });
  const rows: Row[] = [];
  try {
    parse(kept.join('\n'), {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      on_record: (record: string[], { lines: line }) => {
        const cells = record.map((cell) =>
          cell
            .trim()
            .replace(/^(["'])(.*)\1$/, '$2')
            .trim(),
        );
        while (cells.at(-1) === '') cells.pop();
        if (cells.length > 0) rows.push({ line: first + line - 1, cells, fields: record.length });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = first + kept.findLastIndex((text) => text.split('"').length % 2 === 0);
    throw lineError(
      file,
      Math.max(line, first),
      'a quotation mark is never closed. Close it, or check that the file is whole.',
    );
  }
  return rows;
}

/** One line as a row, for a look before the delimiter is known. */
export const peekRow = (line: string, delimiter: string): Row =>
  splitRows([line.split('"').length % 2 ? line : line.replaceAll('"', '')], delimiter, '')[0] ?? {
    line: 1,
    cells: [],
    fields: 0,
  };

export const isNumber = (cell: string): boolean => parseLocalNumber(cell) !== undefined;
export const countNumbers = (cells: readonly string[]): number => cells.filter(isNumber).length;
