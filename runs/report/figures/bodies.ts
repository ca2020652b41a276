import type { Vec3 } from '../../../core/geometry/vector.ts';
import { short } from '../../cli/text.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import { FONT, GLASS, INK, MUTED, VIRIDIS } from '../picture/colours.ts';
import { cornerNormals } from '../picture/normals.ts';
import { outline } from '../picture/outline.ts';
import { drawAxes, drawNames, drawOutline, drawSites } from '../picture/overlay.ts';
import { fitFrame, paintGlass, paintMap, type Frame } from '../picture/raster.ts';
import { AZIMUTH, ELEVATION, lookFrom, type Marks, type Scene, type View } from '../picture/scene.ts';
import type { Stage } from '../stage.ts';
import { pngUrl } from './png.ts';

/** Pixels along a body's shaded image. Everything drawn over it is vector. */
const RESOLUTION = 800;
const MARGIN = 14;

export interface Tile {
  readonly label: Content;
  readonly note: Content;
  readonly marks: Marks;
}

const svgDocument = (width: number, height: number, content: Content): Markup =>
  markup`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONT}" fill="${INK}"><rect width="${width}" height="${height}" fill="#fff"/>${content}</svg>`;

const image = ({ width, height }: Frame, url: string): Markup =>
  markup`<image width="${width}" height="${height}" preserveAspectRatio="none" xlink:href="${url}"/>`;

/** A report may hold several galleries of one scene. */
const painted = new WeakMap<Scene, { url: string; lines: Vec3[] }>();

function drawGlass(scene: Scene, frame: Frame): Content {
  if (!painted.has(scene)) {
    const [fine, normals] = [fitFrame(scene, frame.view, RESOLUTION), cornerNormals(scene)];
    const url = pngUrl(fine.width, fine.height, paintGlass(scene, normals, fine), GLASS.rgb);
    painted.set(scene, { url, lines: outline(scene, normals) });
  }
  const { url, lines } = painted.get(scene)!;
  return [image(frame, url), drawOutline(frame, lines)];
}

/** One picture of the body for each placement, in rows. `name` keeps its ids apart from others on the page. */
export function drawGallery(name: string, scene: Scene, tiles: readonly Tile[]): Markup {
  const columns = tiles.length <= 4 ? tiles.length : tiles.length <= 6 || tiles.length === 9 ? 3 : 4;
  const view = lookFrom(scene.up);
  const size = columns < 3 ? 360 : 840 / columns;
  const frame = fitFrame(scene, view, size);
  const [width, height] = [Math.max(frame.width, 150) + 2 * MARGIN, frame.height + 2 * MARGIN + 32];
  const drawn = tiles.map(({ label, note, marks }, k) => {
    const [x, y] = [
      width * ((k % columns) + 0.5) - frame.width / 2 + MARGIN,
      height * Math.floor(k / columns) + MARGIN,
    ];
    const caption = (drop: number, style: Markup, text: Content): Markup =>
      markup`<text x="${frame.width / 2}" y="${frame.height + drop}" text-anchor="middle" ${style}>${text}</text>`;
    return markup`<g transform="translate(${x} ${y})"><use xlink:href="#${name}-body"/>${drawSites(scene, frame, marks)}${caption(19, markup`font-size="14"`, label)}${caption(35, markup`font-size="11.5" fill="${MUTED}"`, note)}</g>`;
  });
  const bottom = height * Math.ceil(tiles.length / columns) + 8;
  return svgDocument(columns * width + 2 * MARGIN, bottom, [
    markup`<defs><g id="${name}-body">${drawGlass(scene, frame)}</g></defs>`,
    drawn,
    drawAxes(view, 26, bottom - 22),
  ]);
}

function colourBar([low, high]: readonly [number, number], x: number, height: number): Markup {
  const stops = VIRIDIS.map((colour, k) => markup`<stop offset="${k / (VIRIDIS.length - 1)}" stop-color="${colour}"/>`);
  const digits = Math.min(8, 3 + Math.max(0, Math.round(Math.log10(Math.abs(high) / (high - low)) || 0)));
  const ticks = [0, 0.25, 0.5, 0.75, 1].map((level) => {
    const y = height * (1 - level);
    return markup`<path d="M14 ${y}h4" stroke="${INK}"/><text x="22" y="${y + 4}" font-size="12">${short(low + level * (high - low), digits).replace(/^-/, '−')}</text>`;
  });
  return markup`<g transform="translate(${x} 44)"><linearGradient id="viridis" x1="0" y1="1" x2="0" y2="0">${stops}</linearGradient><rect width="14" height="${height}" fill="url(#viridis)"/>${ticks}<text y="-16" font-size="14" font-style="italic">R(x; x)</text></g>`;
}

/** The coloured wall from two opposite sides, so that all of it shows. */
export function drawMap({ scene, range }: Stage, levels: Float32Array, extrema: Marks): Markup {
  const normals = cornerNormals(scene);
  const views: View[] = [lookFrom(scene.up), lookFrom(scene.up, AZIMUTH + Math.PI, -ELEVATION)];
  const frames = views.map((view) => fitFrame(scene, view, 360));
  const [width, height] = [frames[0].width + 40, Math.max(frames[0].height, 200) + 80];
  const drawn = frames.map((frame, k) => {
    const fine = fitFrame(scene, frame.view, 1.25 * RESOLUTION);
    const url = pngUrl(fine.width, fine.height, paintMap(scene, levels, normals, fine));
    return markup`<g transform="translate(${k * width + 30} ${(height - frame.height) / 2 - 8})">${image(frame, url)}${drawNames(frame, extrema)}</g>${drawAxes(frame.view, k * width + 30, height - 28)}`;
  });
  return svgDocument(2 * width + 130, height, [drawn, colourBar(range, 2 * width + 24, height - 84)]);
}
