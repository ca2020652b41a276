import { pointAt, type Vec3 } from '../../../core/geometry/vector.ts';
import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../file.ts';
import { parseLocalNumber } from '../number.ts';
import {
  checkEqualWidths,
  checkWidths,
  refuseDoubtfulMarks,
  refuseMixedUnits,
  refuseSeveralPlacements,
  refuseSummaries,
} from './checks.ts';
import { arePositions, axisColumns, type Choice, chosenColumns, locator, refuseAxisRows } from './columns.ts';
import { SPACED_THOUSANDS } from './header.ts';
import { layTable, MeaningError, type Table } from './layout.ts';
import { AXES, radiusColumns } from './names.ts';
import { isNumber } from './rows.ts';

export interface SiteFile {
  readonly points: readonly Vec3[];
  /** From the radius column, if `radii` asked for it. */
  readonly radii?: readonly number[];
  readonly warnings: readonly string[];
}

export interface SiteFileOptions {
  /** The columns of x, y and z, by name or by number from 1. A fourth is that of the radius. */
  readonly columns?: Choice;
  /** `read`: take the radius column. `warn`: say so if there is one. Default: ignore it. */
  readonly radii?: 'read' | 'warn';
}

/** With this many rows or more, a first column of 1, 2, 3, … is hardly a coordinate by chance. */
const FEWEST_COUNTED = 3;

export const unusedRadii = (file: string, name: string): string =>
  `${file} has the column ${quote(name)}, which is not used. To take each site's radius from it, give --radius column.`;

function radiusColumn({ file, line, names = [] }: Table, found: readonly number[]): number {
  if (found.length === 1) return found[0];
  const fault =
    found.length > 1
      ? `the columns ${found.map((column) => quote(names[column])).join(' and ')} could each be the radius`
      : `--radius column needs a column called radius${names.some((name) => /diam/i.test(name)) ? ', not a diameter' : ''}`;
  throw new MeaningError(file, line, `${fault}. Name just one so in the header, or give --radius a number.`);
}

function readNumbers({ file, rows }: Table, columns: readonly number[]): number[][] {
  return rows.map(({ line, cells }) =>
    columns.map((column, k) => {
      const value = parseLocalNumber(cells[column] ?? '');
      if (value !== undefined && (k < 3 || value > 0)) return value;
      const found = cells[column]
        ? `is ${quote(cells[column])}, which is not a ${k < 3 ? 'finite' : 'positive'} number`
        : 'is missing';
      const cure = k < 3 ? 'Each point needs three numbers.' : 'Each site needs one.';
      throw lineError(file, line, `${AXES[k] ?? 'the radius'} ${found}. ${cure}`);
    }),
  );
}

/** Columns that are chosen by number need no header, and so outrank one that does not fit its rows. */
function withoutUnfitNames(table: Table): Table {
  const { names, rows } = table;
  const isUnfit = names && rows.every(({ fields }) => fields === rows[0].fields && fields !== names.length);
  return isUnfit && rows[0].cells.length !== names.length ? { ...table, names: undefined, units: undefined } : table;
}

function readTable(text: string, file: string, { columns: choice, radii }: SiteFileOptions): SiteFile {
  let table = layTable(text.split('\n'), file, choice && locator(choice));
  if (table.rows.length === 0) return { points: [], warnings: [] };
  if (choice && arePositions(choice)) table = withoutUnfitNames(table);
  const { names, rows } = table;
  refuseAxisRows(table);
  const given = choice ? chosenColumns(table, choice) : axisColumns(table);
  const axes = given.slice(0, 3);
  const radiusFound =
    given.length > 3 ? [given[3]] : radiusColumns(names ?? []).filter((column) => !axes.includes(column));
  const columns = radii === 'read' ? [...axes, radiusColumn(table, radiusFound)] : axes;
  if (choice && !names) checkEqualWidths(table);
  refuseSummaries(table, columns);
  checkWidths(table, columns);
  refuseSeveralPlacements(table);
  refuseMixedUnits(table, columns);
  const values = readNumbers(table, columns);
  refuseDoubtfulMarks(table, columns);

  const warnings = choice ? [] : [...table.warnings];
  const unused = radiusFound.find((column) => rows.some(({ cells }) => isNumber(cells[column] ?? '')));
  if (radii === 'warn' && unused !== undefined) warnings.push(unusedRadii(file, names?.[unused] ?? String(unused + 1)));
  const isCounted = [0, 1].some((first) => rows.every(({ cells }, k) => cells[0] === String(first + k)));
  if (!names && !choice && rows.length >= FEWEST_COUNTED && isCounted && values.some(([, y]) => !Number.isInteger(y)))
    warnings.push(
      `${file} has no header, and its first column counts the rows. It was taken as x; if it is an index, z is missing.`,
    );
  if (/^#\s*CoordinateSystem\s*=\s*(0|RAS)\b/m.test(text))
    warnings.push(
      `${file} is in RAS coordinates, and was read as written. 3D Slicer saves meshes in LPS, where x and y have the other sign.`,
    );
  return {
    points: values.map((row) => pointAt(row, 0)),
    ...(radii === 'read' && { radii: values.map((row) => row[3]) }),
    warnings,
  };
}

/** Points from delimited text, by the columns' names where a header gives them. */
export function parseTable(text: string, file: string, options: SiteFileOptions): SiteFile {
  try {
    return readTable(text, file, options);
  } catch (error) {
    // Tabs may only be aligning the columns, unless a space could be separating thousands.
    if (error instanceof MeaningError || !text.includes('\t') || SPACED_THOUSANDS.test(text)) throw error;
    try {
      return readTable(text.replaceAll('\t', ' '), file, options);
    } catch {
      throw error;
    }
  }
}
