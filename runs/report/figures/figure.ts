import { markup, type Content, type Markup } from '../markup.ts';
import { FONT, INK } from '../picture/colours.ts';

/** One picture. A page lets a figure's panels wrap, so that none has to shrink on a narrow screen. */
export interface Panel {
  readonly width: number;
  readonly height: number;
  readonly content: Content;
}

export interface Drawing {
  readonly panels: readonly Panel[];
  /** Panels to a row. By default all are in one. */
  readonly columns?: number;
  /** What the colours and symbols mean, an entry a panel. */
  readonly key?: readonly Panel[];
  /** What several panels refer to. */
  readonly shared?: Content;
}

export interface Figure extends Drawing {
  /** Of its file, without folder or extension. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
}

/** Pixels around a figure in its file. */
const BORDER = 6;

export const translate = (x: number, y: number, content: Content): Markup =>
  markup`<g transform="translate(${x} ${y})">${content}</g>`;

export const panelSvg = ({ width, height, content }: Panel): Markup =>
  markup`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" font-size="13" fill="${INK}">${content}</svg>`;

const widthOf = (row: readonly Panel[]): number => row.reduce((sum, { width }) => sum + width, 0);

/** Panels in rows no wider than `width`, but for a single one that is. */
export function wrap(panels: readonly Panel[], width: number): Panel[][] {
  const rows: Panel[][] = [];
  for (const panel of panels) {
    if (rows.length === 0 || widthOf(rows.at(-1)!) + panel.width > width) rows.push([]);
    rows.at(-1)!.push(panel);
  }
  return rows;
}

/** Rows of panels as one, each row in the middle. */
export function stack(rows: readonly (readonly Panel[])[]): Panel {
  const width = Math.max(0, ...rows.map(widthOf));
  let height = 0;
  const content = rows.map((row) => {
    const tallest = Math.max(...row.map((panel) => panel.height));
    const placed = row.map((panel, k) =>
      translate(
        (width - widthOf(row)) / 2 + widthOf(row.slice(0, k)),
        height + (tallest - panel.height) / 2,
        panel.content,
      ),
    );
    height += tallest;
    return placed;
  });
  return { width, height, content };
}

/** A figure as a file of its own. */
export function figureSvg({ panels, columns = panels.length, key = [], shared }: Drawing): string {
  const rows = Array.from({ length: Math.ceil(panels.length / columns) }, (_, k) =>
    panels.slice(k * columns, (k + 1) * columns),
  );
  const all = stack([...rows, ...wrap(key, Math.max(...rows.map(widthOf)))]);
  const [width, height] = [all.width + 2 * BORDER, all.height + 2 * BORDER];
  const paper = markup`<rect width="${width}" height="${height}" fill="#fff"/>`;
  const content = [shared && markup`<defs>${shared}</defs>`, paper, translate(BORDER, BORDER, all.content)];
  return `${panelSvg({ width, height, content }).text}\n`;
}
