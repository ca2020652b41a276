import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../file.ts';
import { parseLocalNumber } from '../number.ts';
import { MeaningError, type Table } from './layout.ts';
import { unitOf } from './names.ts';
import { isNumber } from './rows.ts';

const REMARKS = /^(notes?|comments?|remarks?|desc|description)$/i;
/** 3D Slicer adds two numbers to each row that its header does not name. */
const SLICER = /^id,x,y,z,ow,ox,oy,oz,vis,sel,lock,/;
const SUMMARY =
  /^(grand |sub-?)?(totals?|sum|summe|gesamt|somme|mean|average|avg|mittelwert|moyenne|median|sd|std|stdev|sem|min|max|minimum|maximum|count|σ|∑)($|[ :.(])/iu;
/** A row equals a sum or a mean of the others if it does so to the digits that spreadsheets show. */
const SUMMARY_MATCH = 1e-3;

/** A row with a field too few or too many may hold its values under the wrong names. */
export function checkWidths({ file, names, rows, delimiter }: Table, columns: readonly number[]): void {
  if (!names) return;
  const holdsText = names.map((name, column) => {
    const cells = rows.flatMap((row) => (row.fields >= names.length && row.cells[column]) || []);
    return !columns.includes(column) && !cells.some(isNumber) && (cells.length > 0 || REMARKS.test(name));
  });
  // Remarks at the end of a row may be left out: a number in their place would show.
  const needed = holdsText.lastIndexOf(false) + 1;
  const isOpen = SLICER.test(names.join());
  for (const { line, cells, fields } of rows) {
    const isShort = fields < needed && cells.length >= 3;
    // Only text may run on past the last name: a number there has been pushed along by a split cell.
    const overflow =
      cells.length > names.length ? cells.slice(names.length - Number(!columns.includes(names.length - 1))) : [];
    if (!isShort && (isOpen || !overflow.some(isNumber))) continue;
    const cure = isShort
      ? 'Give every row a field for each column, or say by number which are x, y and z with --columns.'
      : delimiter === ','
        ? 'With decimal commas, separate the columns by semicolons.'
        : 'Name every column.';
    throw lineError(
      file,
      line,
      `there are ${isShort ? fields : cells.length} values under ${names.length} column names. ${cure}`,
    );
  }
}

/** Without names, only their equal length shows that rows line up. */
export function checkEqualWidths({ file, rows }: Table): void {
  const odd = rows.find(({ fields }) => fields !== rows[0].fields);
  if (!odd) return;
  const found = `there are ${odd.fields} fields, but ${rows[0].fields} in line ${rows[0].line}.`;
  throw lineError(file, odd.line, `${found} Give every row the same columns.`);
}

/** A study's table holds a placement for each number of traps, and a report's one for each minimum. */
export function refuseSeveralPlacements({ file, names = [], rows }: Table): void {
  names.forEach((name, column) => {
    if (!/^(traps|minimum|parameter)$/i.test(name)) return;
    const other = rows.find(({ cells }) => cells[column] !== rows[0].cells[column]);
    if (!other) return;
    const found = `the column ${quote(name)} changes, so the file holds several placements.`;
    throw lineError(file, other.line, `${found} Give one of them, such as points/7.csv of a study.`);
  });
}

/** A row of totals or statistics, known by its label, or by being the only one without a label and adding up. */
export function refuseSummaries({ file, names, rows }: Table, columns: readonly number[]): void {
  const cure = 'Delete the row or, if it is a point, give it another label.';
  const [last, others] = [rows.at(-1)!, rows.slice(0, -1)];
  const labels = new Map<string, number[]>();
  for (const { cells, line } of rows) {
    cells.forEach((cell, column) => {
      const isRemark = column > 0 && REMARKS.test(names?.[column] ?? '');
      if (!isRemark && SUMMARY.test(cell)) labels.set(cell, [...(labels.get(cell) ?? []).slice(0, 1), line]);
    });
  }
  // Many points may share a label such as "max".
  const [label, lines] = [...labels].find(([text, at]) => at.length === 1 || /total|sum/i.test(text)) ?? [];
  if (lines && rows.length > 1)
    throw new MeaningError(
      file,
      lines[0],
      `${quote(label!)} marks a row of totals or statistics, not a point. ${cure}`,
    );

  const isLabelled = ({ cells }: (typeof rows)[number]): boolean => !columns.includes(0) && cells[0] !== '';
  if (others.length < 2 || isLabelled(last) || !others.every(isLabelled)) return;
  const addsUp = (divisor: number): boolean =>
    columns.slice(0, 3).every((column) => {
      const values = others.map(({ cells }) => parseLocalNumber(cells[column] ?? '') ?? NaN);
      const [sum, size] = [(x: number) => x, Math.abs].map((of) => values.reduce((total, x) => total + of(x), 0));
      return Math.abs(sum - divisor * (parseLocalNumber(last.cells[column] ?? '') ?? NaN)) <= SUMMARY_MATCH * size;
    });
  if (addsUp(1) || addsUp(others.length))
    throw new MeaningError(
      file,
      last.line,
      `this row has no label and is the total or the mean of the others. ${cure}`,
    );
}

/** Nothing is converted, so the columns that state a unit must state the same. */
export function refuseMixedUnits({ file, line, names = [], units = [] }: Table, columns: readonly number[]): void {
  const stated = columns.flatMap((column) => {
    const unit = unitOf(units[column] ?? '') ?? unitOf(names[column] ?? '');
    return unit ? [{ name: quote(names[column]), unit }] : [];
  });
  const other = stated.find(({ unit }) => unit !== stated[0].unit);
  if (!other) return;
  const found = `${stated[0].name} is in ${stated[0].unit} but ${other.name} in ${other.unit}.`;
  throw new MeaningError(file, line, `${found} Convert them all to the unit of the domain.`);
}

/** Cells whose point or comma may be a decimal mark or may separate thousands. */
export function refuseDoubtfulMarks({ file, rows, delimiter }: Table, columns: readonly number[]): void {
  const cells = rows.flatMap((row) => columns.map((column) => ({ line: row.line, text: row.cells[column] })));
  const commas = cells.filter(({ text }) => text.includes(','));
  if (commas.length === 0) return;
  const couldBeThousands = ({ text }: { text: string }): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
  const dots = cells.filter(({ text }) => text.includes('.'));
  // Among decimal commas, 1.234 may be a thousand; so may 1,234, unless semicolons or other cells show decimal commas.
  const doubtful =
    dots.length > 0
      ? [...commas, ...dots].find(couldBeThousands)
      : delimiter !== ';' && commas.every(couldBeThousands) && commas[0];
  if (!doubtful) return;
  throw lineError(
    file,
    doubtful.line,
    `${quote(doubtful.text)} is ambiguous: its mark may be a decimal one or may separate thousands. Write decimal points and no separators.`,
  );
}
