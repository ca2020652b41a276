import type { Vec3 } from '../../../../core/geometry/vector.ts';
import { outerAndInner } from '../../../../core/triangles/pieces.ts';
import type { WallMesh } from '../../../../core/triangles/weld.ts';
import { markup, type Content } from '../../markup.ts';
import { fitFrame, opposite, round, type Frame } from '../../picture/camera.ts';
import { INK, VIRIDIS } from '../../picture/colours.ts';
import { drawCompass, drawScaleBar } from '../../picture/compass.ts';
import { typeset } from '../../picture/lettering.ts';
import { cornerNormals } from '../../picture/normals.ts';
import { drawNames } from '../../picture/overlay.ts';
import { paintField } from '../../picture/raster.ts';
import type { Marks, Scene } from '../../picture/scene.ts';
import type { Stage } from '../../stage/stage.ts';
import { spacedRuler, type Ruler } from '../axes.ts';
import { translate, type Drawing, type Panel } from '../figure.ts';
import { drawImage } from './png.ts';

/** What a field's colours stand for. */
export interface ColourScale {
  readonly label: Content;
  readonly range: readonly [number, number];
  /** Whether there are values below the range, and above it. They take its end's colour. */
  readonly beyond?: readonly [boolean, boolean];
}

/** A field that varies by less than this share of its size is drawn as constant. */
export const CONSTANT = 1e-4;
/** Pixels along the body. */
const SIZE = 340;
/** Pixels around it, and below it for the compass and the scale bar. */
const [MARGIN, BELOW] = [22, 40];
/** Pixels along a colour bar, across it, and at each end. */
const BAR = { length: 280, width: 12, end: 26 };

/** The values that a colour bar marks, and that a slice has its contours at. */
export const colourTicks = ({ label, range }: ColourScale): Ruler => spacedRuler(label, range, BAR.length, 6);

/** A level colour bar, pointed where values go beyond it. `id` is its gradient's, and unique on the page. */
export function colourBar(id: string, colours: ColourScale): Panel {
  const { length, width, end } = BAR;
  const { range, beyond = [false, false] } = colours;
  const size = { width: length + 2 * end, height: 56 };
  const caption = (text: Content): Content =>
    markup`<text x="${length / 2}" y="${width + 36}" font-size="14" text-anchor="middle">${text}</text>`;
  if (!(range[1] > range[0])) {
    const swatch = markup`<rect width="${length}" height="${width}" fill="${VIRIDIS[(VIRIDIS.length - 1) / 2]}"/>`;
    return {
      ...size,
      content: translate(end, 2, [swatch, caption([colours.label, ' ≈ ', typeset(range[0], 4), ' everywhere'])]),
    };
  }
  const { label, share, ticks } = colourTicks(colours);
  const stops = VIRIDIS.map((colour, k) => markup`<stop offset="${k / (VIRIDIS.length - 1)}" stop-color="${colour}"/>`);
  const content = [
    markup`<linearGradient id="${id}">${stops}</linearGradient><rect width="${length}" height="${width}" fill="url(#${id})"/>`,
    beyond[0] && markup`<path d="M0.3 0v${width}l-10 ${-width / 2}Z" fill="${VIRIDIS[0]}"/>`,
    beyond[1] && markup`<path d="M${length - 0.3} 0v${width}l10 ${-width / 2}Z" fill="${VIRIDIS.at(-1)}"/>`,
    ticks.map(({ value, text }) => {
      const x = round(length * share(value));
      return markup`<path d="M${x} ${width}v4" stroke="${INK}"/><text x="${x}" y="${width + 17}" font-size="12" text-anchor="middle">${text}</text>`;
    }),
    caption(label),
  ];
  return { ...size, content: translate(end, 2, content) };
}

export const drawField = (scene: Scene, frame: Frame, normals?: Float32Array): Content =>
  drawImage(frame, (fine) => paintField(scene, scene.levels!, normals, fine));

/** A coloured wall from two opposite sides, so that all of it shows. The walls of inner bodies get a row of their own. */
export function drawWall(id: string, stage: Stage, wall: WallMesh, colours: ColourScale, named: Marks): Drawing {
  const walls = outerAndInner(wall);
  const panels = walls.flatMap((mesh, row) => {
    const scene = stage.field(mesh, colours.range);
    const normals = cornerNormals(scene);
    const isInner = (point: Vec3): boolean => walls.length > 1 && stage.onInnerWall(stage.world(point));
    const names = named.names?.map((name, j) => (isInner(named.points[j]) === row > 0 ? name : ''));
    return [stage.home, opposite(stage.home)].map((view): Panel => {
      const frame = fitFrame([scene], view, SIZE);
      const [width, height] = [Math.max(frame.width, SIZE / 2) + 2 * MARGIN, frame.height + MARGIN + BELOW];
      const content = [
        translate((width - frame.width) / 2, MARGIN, [
          drawField(scene, frame, normals),
          drawNames(frame, { ...named, names }),
        ]),
        walls.length > 1 &&
          markup`<text x="${width / 2}" y="${height - 14}" text-anchor="middle">${row ? 'inner walls' : 'outer wall'}</text>`,
        drawCompass(scene, view, 28, height - 26),
        drawScaleBar(scene, frame, width - MARGIN, height - 14, SIZE / 4),
      ];
      return { width, height, content };
    });
  });
  return { panels, columns: 2, key: [colourBar(id, colours)] };
}
