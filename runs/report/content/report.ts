import type { Figure } from '../figures/figure.ts';
import type { Content } from '../markup.ts';
import type { Group } from '../picture/scene.ts';

export interface Table {
  readonly title: string;
  readonly columns: readonly { readonly heading: string; readonly cells: readonly Content[] }[];
  readonly note?: Content;
}

/** What a page says about a run. Facts without a value, and tables without a row, are left out. */
export interface Report {
  readonly title: string;
  readonly facts: Readonly<Record<string, string | undefined>>;
  /** The table that is the run's answer, above all else. */
  readonly lead?: Table;
  readonly figures: readonly Figure[];
  readonly tables: readonly Table[];
  /** What the viewer offers, under this label, and which it shows first. */
  readonly groups: readonly Group[];
  readonly groupLabel?: string;
  readonly firstGroup?: number;
}

/** A table shows so many rows. */
const MOST_ROWS = 200;

/** A column that is empty in every row is left out. */
export function table<Row>(
  title: string,
  rows: readonly Row[],
  cells: Readonly<Record<string, (row: Row, k: number) => Content>>,
  note?: Content,
): Table {
  const columns = Object.entries(cells)
    .map(([heading, cell]) => ({ heading, cells: rows.slice(0, MOST_ROWS).map(cell) }))
    .filter((column) => column.cells.some((cell) => cell !== undefined));
  const cut = rows.length > MOST_ROWS && `The first ${MOST_ROWS} of ${rows.length} rows. `;
  return { title, columns, note: cut ? [cut, note] : note };
}
