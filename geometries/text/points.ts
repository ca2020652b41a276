import { InputError } from '../../core/errors.ts';
import { pointAt } from '../../core/geometry/vector.ts';
import { quote } from '../../core/text/quote.ts';
import { readText } from './file.ts';
import { isRecord, parseJson } from './json.ts';
import { parseNumber } from './number.ts';
import { arePositions, columnsCalled } from './table/columns.ts';
import { parseTable, type SiteFile, type SiteFileOptions, unusedRadii } from './table/index.ts';
import { AXES, radiusColumns } from './table/names.ts';

export type { SiteFile, SiteFileOptions };

/** Longer files are refused before they are parsed, which takes about a second for each 100,000 rows. */
const MOST_ROWS = 1_000_000;
/** A table of sites has far fewer: this leaves room for comments and blank rows. */
const MOST_SITE_ROWS = 100_000;

function field(record: Record<string, unknown>, name: string | number): unknown {
  const keys = Object.keys(record);
  const found = columnsCalled(
    keys.map((key) => key.trim().toLowerCase()),
    String(name).toLowerCase(),
  );
  return found.length === 1 ? record[keys[found[0]]] : undefined;
}

/** The entries of a list, of a result's `points`, or of an object with a list for each column. */
function jsonEntries(content: unknown, file: string, names: readonly (string | number)[]): unknown[] {
  const list = isRecord(content) ? field(content, 'points') : content;
  if (Array.isArray(list)) return list.length === 3 && list.every((entry) => typeof entry === 'number') ? [list] : list;
  if (isRecord(content)) {
    const lengths = names
      .map((name) => field(content, name))
      .map((column) => (Array.isArray(column) ? column.length : NaN));
    const columns = Object.entries(content).filter(
      ([, column]) => Array.isArray(column) && column.length === lengths[0],
    );
    if (lengths.every((length) => length === lengths[0]))
      return Array.from({ length: lengths[0] }, (_, k) =>
        Object.fromEntries(columns.map(([name, column]) => [name, (column as unknown[])[k]])),
      );
  }
  throw new InputError(`${file} holds no points. Give an array of [x, y, z] triples, or a result of optimize.`);
}

function jsonSites(content: unknown, file: string, { columns, radii }: SiteFileOptions): SiteFile {
  const entries = jsonEntries(content, file, columns ?? AXES);
  const keys = isRecord(entries[0]) ? Object.keys(entries[0]) : [];
  const radiusNames = columns?.[3] ? [columns[3]] : radiusColumns(keys).map((k) => keys[k]);
  if (radii === 'read' && radiusNames.length !== 1)
    throw new InputError(
      `${file}: --radius column needs one "radius" beside each point's "x", "y" and "z". Add it, or give --radius a number.`,
    );
  const wanted = [...(columns ?? AXES).slice(0, 3), ...(radii === 'read' ? radiusNames : [])];
  const rows = entries.map((entry, k) => {
    const list = [entry].flat();
    const listed = !columns ? list : arePositions(wanted) ? wanted.map((position) => list[Number(position) - 1]) : [];
    const cells = isRecord(entry) ? wanted.map((name) => field(entry, name)) : listed;
    const values = cells.map((cell) => (typeof cell === 'string' ? parseNumber(cell) : cell)) as number[];
    if (values.length === wanted.length && values.every(Number.isFinite) && !(values[3] <= 0)) return values;
    const isTransposed =
      entries.length === 3 &&
      list.length !== 3 &&
      entries.every((other) => Array.isArray(other) && other.length === list.length);
    throw new InputError(
      `${file}: point ${k + 1} is ${quote(JSON.stringify(entry))}. Give three finite numbers, ` +
        `${columns ? `in the columns ${columns.join(', ')}` : '[x, y, z]'}${radii === 'read' ? ', and a positive radius' : ''}.` +
        (isTransposed ? ' The array looks transposed, with a list for each axis.' : ''),
    );
  });
  return {
    points: rows.map((row) => pointAt(row, 0)),
    ...(radii === 'read' && { radii: rows.map((row) => row[3]) }),
    warnings: radii === 'warn' ? radiusNames.slice(0, 1).map((name) => unusedRadii(file, String(name))) : [],
  };
}

function refuseLong(text: string, file: string, marks: string, most: number): void {
  for (const mark of marks) {
    let count = 0;
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      if (text[at + 1] === '\n' && mark === '\n') continue;
      if (++count > most + 1)
        throw new InputError(
          `${file} has more than ${most.toLocaleString('en-US')} rows, too many for a points file. Check that it is the right file, or keep fewer.`,
        );
    }
  }
}

/** The sites in the text of a CSV, TSV, whitespace-separated or JSON file. */
export function parseSites(text: string, file: string, options: SiteFileOptions = {}): SiteFile {
  const isJson = /\.json$/i.test(file) || /^\s*(\{\s*"|\[\s*[[{])/.test(text);
  // A result lists every minimum as well, so JSON gets the higher limit.
  refuseLong(text, file, isJson ? '[{' : '\n', options.radii && !isJson ? MOST_SITE_ROWS : MOST_ROWS);
  const sites = isJson ? jsonSites(parseJson(text, file), file, options) : parseTable(text, file, options);
  if (sites.points.length === 0) throw new InputError(`${file} holds no points. Give one point a line, as x,y,z.`);
  return sites;
}

/** Reads sites from CSV, TSV, whitespace-separated text or JSON (triples, or a result of `optimize`). */
export const readSites = async (path: string, options?: SiteFileOptions): Promise<SiteFile> =>
  parseSites(await readText(path), path, options);
