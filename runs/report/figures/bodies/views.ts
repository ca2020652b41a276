import { addScaled, cross, dot, scale, type Vec3 } from '../../../../core/geometry/vector.ts';
import { along, frameOf } from '../../../../core/triangles/axes.ts';
import { markup, type Content } from '../../markup.ts';
import { frameAt, reach, type Frame } from '../../picture/camera.ts';
import { MUTED } from '../../picture/colours.ts';
import { drawScaleBar } from '../../picture/compass.ts';
import { italic, signed } from '../../picture/lettering.ts';
import { drawNumbers } from '../../picture/numbers.ts';
import { drawLayers, drawPins, drawSilhouette } from '../../picture/overlay.ts';
import { CROWD, type Directions, type Marks, type View } from '../../picture/scene.ts';
import { drawHeld, drawSites } from '../../picture/sites.ts';
import type { Stage } from '../../stage/stage.ts';
import { BELOW, drawBox, leftOf, spacedRuler, type Ruler } from '../axes.ts';
import { translate, type Drawing, type Panel } from '../figure.ts';
import { sceneKey } from '../key.ts';
import { drawPlane } from './gallery.ts';

/** Pixels along the three bodies together, and the most along one. */
const [TOTAL, LARGEST] = [690, 270];
/** Pixels between the body and its box, and above the box. */
const [MARGIN, ABOVE] = [20, 28];
/** Pixels from one tick to the next, at least. */
const TICK_GAP = 48;
/** A direction this close to a coordinate axis, as a cosine, is that axis. */
const ALIGNED = 1 - 1e-9;

/** A coordinate along a direction of the scene: x, y or z, or else one that the caption defines. */
export interface Coordinate {
  readonly name: string;
  /** The scene's direction in which it grows. */
  readonly direction: Vec3;
  /** The same in the user's coordinates. */
  readonly world: Vec3;
}

export function coordinatesAlong({ scene }: Stage, axes: Directions): Coordinate[] {
  return axes.map((axis, k) => {
    const cosines = along(scene.compass, axis);
    const [world] = frameOf(cosines, cosines);
    const aligned = world.findIndex((cosine) => cosine >= ALIGNED);
    return { name: 'xyz'[aligned] ?? 'uvw'[k], direction: scale(axis, Math.sign(dot(world, cosines))), world };
  });
}

/** A sentence that defines the coordinates that are not x, y or z; or nothing. */
export function defineCoordinates(coordinates: readonly Coordinate[]): string {
  const defined = coordinates
    .filter(({ name }) => !'xyz'.includes(name))
    .map(({ name, world }) => `${name} along (${world.map((cosine) => signed(+cosine.toFixed(4))).join(', ')})`);
  return defined.length > 0 ? ` Coordinates are measured from the origin: ${defined.join(', ')}.` : '';
}

/** The view in which the first coordinate grows to the right, and the second upward. */
export const viewOf = ([{ direction: right }, { direction: top }]: readonly Coordinate[]): View => ({
  right,
  top,
  eye: cross(right, top),
});

/** A picture in a box whose axes are in the user's units, with a title and a scale bar above it. */
export function boxed(
  stage: Stage,
  frame: Frame,
  [across, up]: readonly Coordinate[],
  title: Content,
  picture: Content,
): Panel {
  const { view, width, height, origin } = frame;
  const at = (x: number, y: number): Vec3 =>
    stage.world(addScaled(scale(view.right, (x - origin[0]) / frame.scale), (origin[1] - y) / frame.scale, view.top));
  const ruler = ({ name, world }: Coordinate, end: Vec3, pixels: number): Ruler => {
    const range = [dot(world, at(0, height)), dot(world, end)];
    return spacedRuler(italic(name), range, pixels, Math.max(1.5, pixels / TICK_GAP));
  };
  const [x, y] = [ruler(across, at(width, height), width), ruler(up, at(0, 0), height)];
  const content = [
    markup`<text y="-8" fill="${MUTED}" font-size="12.5">${title}</text>`,
    width > 2.5 * TICK_GAP && drawScaleBar(stage.scene, frame, width, -8, width / 3),
    picture,
    drawBox(x, y, width, height, false),
  ];
  return {
    width: leftOf(y) + width + 14,
    height: ABOVE + height + BELOW,
    content: translate(leftOf(y), ABOVE, content),
  };
}

/** A placement along three perpendicular axes, to one scale. A plane of sites is a line in the last two. */
export function drawViews(stage: Stage, marks: Marks, coplanar: boolean): Drawing {
  const { scene } = stage;
  const [long, middle, thin] = marks.axes.map((axis) => reach([scene], axis)).map(([low, high]) => high - low);
  const pixels = Math.min(TOTAL / (2 * long + middle), LARGEST / Math.max(long, middle, thin));
  const [a, b, c] = coordinatesAlong(stage, marks.axes);
  const named = [[a, b, c], [a, c, b], [b, c, a]]; // prettier-ignore
  const panels = named.map((coordinates, k) => {
    const frame = frameAt([scene], viewOf(coordinates), pixels, MARGIN);
    return boxed(
      stage,
      frame,
      coordinates,
      ['along ', italic(coordinates[2].name)],
      [
        ...[drawSilhouette(scene, frame), drawLayers(scene, frame)],
        coplanar && k > 0 && marks.points.length > 2 && drawPlane(frame, marks),
        ...[drawSites(frame, marks), drawHeld(frame, marks), drawPins(scene, frame)],
        marks.points.length <= CROWD && drawNumbers(frame, marks, 11),
      ],
    );
  });
  return { panels, key: sceneKey(scene, [marks]) };
}
