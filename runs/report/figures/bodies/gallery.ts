import { markup, type Content, type Markup } from '../../markup.ts';
import { fitFrame, frameAt, project, viewsAlong, type Frame } from '../../picture/camera.ts';
import { GLASS, MUTED } from '../../picture/colours.ts';
import { drawCompass, drawScaleBar } from '../../picture/compass.ts';
import { cornerNormals } from '../../picture/normals.ts';
import { drawNumbers } from '../../picture/numbers.ts';
import { outline } from '../../picture/outline.ts';
import { drawLayers, drawOutline, drawPins, drawSilhouette } from '../../picture/overlay.ts';
import { paintGlass } from '../../picture/raster.ts';
import { CROWD, type Marks, type Scene, type View } from '../../picture/scene.ts';
import { drawHeld, drawSites, drawStems } from '../../picture/sites.ts';
import { translate, type Drawing, type Panel } from '../figure.ts';
import { sceneKey } from '../key.ts';
import { drawImage } from './png.ts';

export interface Tile {
  readonly label: Content;
  readonly note: Content;
  readonly scene: Scene;
  readonly marks: Marks;
  /** The sites lie in one plane, which is then drawn. */
  readonly coplanar?: boolean;
}

/** Pixels along a body that has a figure to itself, and along one of several. */
const [ALONE, AMONG] = [360, 200];
/** Pixels around a body, which hold the sites on its wall and their numbers. */
const MARGIN = 16;
/** Pixels below it for the label and the note, and the least width that leaves the compass and the bar their corners. */
const [CAPTION, NARROWEST] = [46, 232];
/** Small pictures number so many sites at most. */
const FEW = 12;

/** A report may hold several galleries of one scene, and the largest comes first. */
const painted = new WeakMap<Scene, { frame: Frame; picture: Content }>();

function drawGlass(scene: Scene, frame: Frame): Content {
  if (!painted.has(scene)) {
    const normals = cornerNormals(scene);
    const image = drawImage(frame, (fine) => paintGlass(scene, normals, fine), GLASS.rgb);
    painted.set(scene, {
      frame,
      picture: [image, drawOutline(frame, outline(scene, normals)), drawLayers(scene, frame)],
    });
  }
  const { frame: first, picture } = painted.get(scene)!;
  const ratio = frame.scale / first.scale;
  const [x, y] = [0, 1].map((c) => (frame.origin[c] - ratio * first.origin[c]).toFixed(2));
  return markup`<g transform="translate(${x} ${y}) scale(${ratio.toFixed(4)})">${picture}</g>`;
}

/** The sites' plane, in a view that sees it edge on. */
export const drawPlane = (frame: Frame, { points }: Marks): Markup =>
  markup`<path class="plane" d="M0 ${project(frame, points[0])[1]}h${frame.width}" stroke="${MUTED}" stroke-width="0.7" stroke-dasharray="4 3"/>`;

/** Whether a gallery shows each placement from the side too. Three sites always lie in a plane. */
export const hasSideViews = (tiles: readonly Tile[]): boolean =>
  tiles.length > 1 && tiles.some(({ marks }) => marks.points.length > 3 && marks.points.length <= CROWD);

/** One picture for each placement, all to one scale. `name` keeps its ids apart from others on the page. */
export function drawGallery(name: string, view: View, tiles: readonly Tile[]): Drawing {
  const scenes = [...new Set(tiles.map(({ scene }) => scene))];
  const alone = tiles.length === 1;
  const frame = fitFrame(scenes, view, alone ? ALONE : AMONG);
  const shared = new Map<string, Markup>();
  const reuse = (scene: Scene, from: View, draw: () => Content): Markup => {
    const key = [scenes.indexOf(scene), from.right, from.top].join();
    if (!shared.has(key)) shared.set(key, markup`<g id="${name}-${shared.size}">${draw()}</g>`);
    return markup`<use xlink:href="#${name}-${[...shared.keys()].indexOf(key)}"/>`;
  };
  const sides = hasSideViews(tiles)
    ? tiles.map(({ marks }) => frameAt(scenes, viewsAlong(marks.axes)[1], frame.scale))
    : [];
  const width = Math.max(NARROWEST, ...[frame, ...sides].map((each) => each.width + 2 * MARGIN));
  const middle = frame.height + 1.5 * MARGIN;
  const bottom = middle + Math.max(0, ...sides.map((side) => side.height + MARGIN / 2));
  const panels = tiles.map(({ label, note, scene, marks, coplanar }, k): Panel => {
    const count = marks.points.length;
    const above = [
      reuse(scene, view, () => drawGlass(scene, frame)),
      ...[drawStems(frame, marks), drawSites(frame, marks), drawHeld(frame, marks), drawPins(scene, frame)],
      count <= (alone ? 2 * CROWD : FEW) && drawNumbers(frame, marks, alone ? 12 : 9.5),
    ];
    const side = sides.at(k);
    const beside = side && [
      reuse(scene, side.view, () => [drawSilhouette(scene, side), drawLayers(scene, side)]),
      ...[coplanar && count > 2 && drawPlane(side, marks), drawSites(side, marks), drawPins(scene, side)],
    ];
    const content = [
      translate((width - frame.width) / 2, MARGIN, above),
      side && translate((width - side.width) / 2, (middle + bottom - MARGIN / 2 - side.height) / 2, beside),
      markup`<g text-anchor="middle"><text x="${width / 2}" y="${bottom + 14}" font-size="14">${label}</text><text x="${width / 2}" y="${bottom + 31}" font-size="11.5" fill="${MUTED}">${note}</text></g>`,
      k === 0 && [
        drawCompass(scene, view, 26, bottom + 18),
        drawScaleBar(scene, frame, width - 12, bottom + 14, width / 4.5),
      ],
    ];
    return { width, height: bottom + CAPTION, content };
  });
  return {
    panels,
    columns: tiles.length <= 4 ? tiles.length : tiles.length <= 6 || tiles.length === 9 ? 3 : 4,
    shared: [...shared.values()],
    key: sceneKey(
      scenes[0],
      tiles.map(({ marks }) => marks),
    ),
  };
}
