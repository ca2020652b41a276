import { stringify } from 'csv-stringify/sync';

export type Cell = string | number | boolean | null | undefined;

/** Text that a spreadsheet would run as a formula. The library's own `escape_formulas` misses one after blanks. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A table as CSV. Numbers keep every digit, missing values are empty, and text is never a formula. */
export const formatCsv = (header: readonly string[], rows: readonly (readonly Cell[])[]): string =>
  stringify([header, ...rows], {
    cast: { boolean: String, string: (text) => (FORMULA.test(text) ? `'${text}` : text) },
    // Semicolons and tabs separate cells in some locales.
    quoted_match: /[;\t\r]/,
  });
