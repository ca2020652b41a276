import { InputError } from '../../../core/errors.ts';
import { counted } from '../../../core/text/counted.ts';
import { quote } from '../../../core/text/quote.ts';
import { suggest } from '../../../core/text/suggest.ts';
import { lineError } from '../file.ts';
import { type Locate, locateAxes } from './header.ts';
import { MeaningError, type Table } from './layout.ts';
import { AXES, columnsFor, columnsInOrder, imageAxes, isAngle, withoutUnits } from './names.ts';
import { countNumbers, isNumber } from './rows.ts';

/** Columns as the user gives them: by name, or by number from 1. */
export type Choice = readonly (string | number)[];

const isPosition = (entry: string | number): boolean => /^[1-9]\d*$/.test(String(entry).trim());
export const arePositions = (choice: Choice): boolean => choice.every(isPosition);

/** The columns of that name: as written or, failing that, in any case and without spaces or a unit. */
export function columnsCalled(names: readonly string[], wanted: string | number): number[] {
  const plain = (name: string): string => name.replace(/\s/g, '').toLowerCase();
  const text = String(wanted).trim();
  const tests = [
    (name: string) => name === text,
    (name: string) => plain(name) === plain(text),
    (name: string) => plain(withoutUnits(name)) === plain(text),
  ];
  return (
    tests.map((test) => names.flatMap((name, k) => (test(name) ? [k] : []))).find((found) => found.length > 0) ?? []
  );
}

/** Finds the header by the names in a choice. A 0 among numbers shows that they are names too, as in pandas. */
export function locator(choice: Choice): Locate | undefined {
  if (arePositions(choice)) return undefined;
  const wanted = choice.every((entry) => /^\d+$/.test(String(entry)))
    ? choice
    : choice.filter((entry) => !isPosition(entry));
  return (names) => {
    const isCounting = names.filter(isNumber).every((name, k) => name === String(k));
    const found = wanted.map((name) => columnsCalled(names, name)[0]);
    return isCounting && found.every((column) => column !== undefined) ? found : undefined;
  };
}

export function chosenColumns({ file, line, names, rows }: Table, choice: Choice): number[] {
  const width = Math.max(names?.length ?? 0, rows[0]?.fields ?? 0);
  const byName = choice.map((entry) => columnsCalled(names ?? [], entry));
  const allNamed = byName.every((found) => found.length > 0);
  if (allNamed && arePositions(choice) && choice.some((entry, k) => byName[k][0] !== Number(entry) - 1)) {
    const found = `--columns ${choice.join()} may be names in this header, or numbers from 1.`;
    throw new MeaningError(file, line, `${found} Rename the columns x, y and z.`);
  }
  const columns = choice.map((entry, k) => {
    if (!allNamed && isPosition(entry) && Number(entry) <= width) return Number(entry) - 1;
    if (byName[k].length === 1) return byName[k][0];
    const known = names
      ? `Its columns are ${quote(names.join(', '))}`
      : `It has no header, and ${counted(width, 'column')}`;
    const fault = byName[k].length > 1 ? 'several columns are called' : 'there is no column';
    const hint = suggest(String(entry), names ?? []);
    throw lineError(
      file,
      line,
      `${fault} ${quote(String(entry))}.${hint} ${known}; --columns takes names, or numbers from 1.`,
    );
  });
  if (new Set(columns).size === columns.length) return columns;
  throw new InputError(`--columns ${choice.join()} names a column of ${file} twice. Give those of x, y and z.`);
}

const TRANSPOSED = 'The table looks transposed, with a point in each column. Write one point a line, as x,y,z.';

/** Three rows of many numbers, or rows that are labelled x, y and z. */
function looksTransposed({ rows, names }: Table): boolean {
  const [first] = rows;
  const unlabelled = names?.filter(Boolean).length ?? countNumbers(first?.cells ?? []);
  return (
    rows.length === 3 &&
    unlabelled > 3 &&
    rows.every(({ cells }) => countNumbers(cells) === countNumbers(first.cells) && countNumbers(cells) > 3)
  );
}

export function refuseAxisRows({ file, rows, names }: Table): void {
  const labels = rows.length <= AXES.length + 1 ? rows.map(({ cells }) => cells[0]) : [];
  if (locateAxes(labels) && !(names && locateAxes(names)))
    throw new MeaningError(file, rows[0].line, `the rows are called x, y and z. ${TRANSPOSED}`);
}

function unnamedColumns(table: Table): number[] {
  const { file, rows } = table;
  const crowded = rows.find(({ cells }) => countNumbers(cells) > 3);
  const numeric = rows[0].cells.flatMap((cell, k) => (isNumber(cell) ? [k] : []));
  if (!crowded) return numeric.length === 3 ? numeric : [0, 1, 2];
  const found = `there are ${countNumbers(crowded.cells)} numbers and no column names, so x, y and z are ambiguous.`;
  const cure = 'Put a header such as x,y,z above the points, or say which columns they are with --columns.';
  throw lineError(
    file,
    crowded.line,
    `${found} ${looksTransposed(table) ? `${TRANSPOSED} If it is not: ` : ''}${cure}`,
  );
}

/** The columns of x, y and z. A header that does not say which they are is refused. */
export function axisColumns(table: Table): number[] {
  const { file, line, names } = table;
  if (!names) return unnamedColumns(table);
  if (locateAxes(names)) {
    return AXES.map((axis) => {
      const found = columnsFor(names, axis);
      if (found.length === 1) return found[0];
      const rivals = found.map((column) => quote(names[column])).join(' and ');
      throw lineError(file, line, `the columns ${rivals} could each be ${axis}. Choose with --columns.`);
    });
  }
  const image = imageAxes(names);
  if (image) {
    throw new MeaningError(
      file,
      line,
      `${image.join(', ')} are the axes of an image, which most tools write as z, y, x, and in voxels. ` +
        `Say which are x, y and z, as in --columns ${image.toReversed().join()}.`,
    );
  }
  const inOrder = columnsInOrder(names);
  if (inOrder) return inOrder;
  const missing = AXES.filter((axis) => columnsFor(names, axis).length === 0);
  const lack = missing.length === 1 ? `: there is no ${missing[0]}` : '';
  const cure = names.some(isAngle)
    ? 'Give Cartesian coordinates under those names.'
    : 'Name them so, or say which they are with --columns.';
  const hint = looksTransposed(table) ? ` ${TRANSPOSED}` : '';
  throw new MeaningError(
    file,
    line,
    `the columns ${quote(names.join(', '))} are not x, y and z${lack}. ${cure}${hint}`,
  );
}
