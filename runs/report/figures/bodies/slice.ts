import { dot, norm, type Vec3 } from '../../../../core/geometry/vector.ts';
import type { WallMesh } from '../../../../core/triangles/weld.ts';
import { markup, type Content } from '../../markup.ts';
import { fitFrame, project, round } from '../../picture/camera.ts';
import { INK } from '../../picture/colours.ts';
import { italic, typeset } from '../../picture/lettering.ts';
import { drawNumbers } from '../../picture/numbers.ts';
import { contour, section } from '../../picture/outline.ts';
import { drawPins, drawSilhouette, segments } from '../../picture/overlay.ts';
import { CROWD, type Marks } from '../../picture/scene.ts';
import type { Stage } from '../../stage/stage.ts';
import type { Drawing } from '../figure.ts';
import { sceneKey } from '../key.ts';
import { colourBar, colourTicks, drawField, type ColourScale } from './field.ts';
import { boxed, viewOf, type Coordinate } from './views.ts';

/** Pixels along the box, and between it and the body. */
const [SIZE, MARGIN] = [380, 14];
/** In the scene's units: a point this close to the plane is in it, and an offset this small is rounding. */
const [IN_PLANE, ROUNDING] = [0.01, 1e-9];
/** In pixels: the least radius of a site, and the least that has room for its number inside. */
const [DOT, ROOMY] = [2.5, 7.5];

export interface Slice {
  readonly mesh: WallMesh;
  /** A point of the plane, in the user's coordinates. */
  readonly origin: Vec3;
  /** Along the plane, and across it. */
  readonly coordinates: readonly Coordinate[];
}

/** A field on a plane with its contours, inside the body's outline, and the sites that the plane cuts. */
export function drawSlice(
  id: string,
  stage: Stage,
  { mesh, origin, coordinates }: Slice,
  colours: ColourScale,
  marks: Marks,
): Drawing {
  const { scene, setting } = stage;
  const field = stage.field(mesh, colours.range);
  const view = viewOf(coordinates);
  const frame = fitFrame([scene, field], view, SIZE, MARGIN);
  const height = dot(stage.place(origin), view.eye);
  const offset = (point: Vec3): number => Math.abs(dot(point, view.eye) - height);
  const line = (ends: readonly Vec3[], colour: string, width: number, opacity = 1): Content =>
    markup`<path d="${segments(frame, ends)}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-opacity="${opacity}" stroke-linecap="round"/>`;
  const { ticks, share } = colourTicks(colours);
  const levels = ticks.map(({ value }) => share(value)).filter((level) => level > 0 && level < 1);

  const reaches = marks.points.map((_, j) => (setting.radius?.[j] ?? setting.radius?.[0] ?? 0) / scene.size);
  const cut = [...marks.points.keys()].filter((j) => offset(marks.points[j]) <= Math.max(reaches[j], IN_PLANE));
  const sectionRadius = (j: number): number => Math.sqrt(Math.max(0, reaches[j] ** 2 - offset(marks.points[j]) ** 2));
  const radii = marks.points.map((_, j) => Math.max(DOT / frame.scale, marks.normals ? 0 : sectionRadius(j)));
  const isRoomy = (j: number): boolean => radii[j] * frame.scale >= ROOMY;
  const circles = cut.map((j) => {
    const [x, y] = project(frame, marks.points[j]);
    const number = markup`<text x="${x}" y="${round(y + 4)}" font-size="11" text-anchor="middle" fill="#fff" stroke="none">${j + 1}</text>`;
    return [markup`<circle cx="${x}" cy="${y}" r="${round(radii[j] * frame.scale)}"/>`, isRoomy(j) && number];
  });
  const layers = scene.layers.filter(({ absorbs }) => absorbs);
  const shown = { ...scene, layers, pins: scene.pins.filter(({ point }) => offset(point) <= IN_PLANE) };

  const [, , { name, world }] = coordinates;
  const level = Math.abs(dot(world, origin)) > ROUNDING * Math.max(scene.size, norm(origin)) ? dot(world, origin) : 0;
  const panel = boxed(
    stage,
    frame,
    coordinates,
    [italic(name), ' = ', typeset(level, 4)],
    [
      ...[drawSilhouette(scene, frame), drawField(field, frame)],
      line(
        levels.flatMap((at) => contour(field, field.levels!, at)),
        '#fff',
        0.6,
        0.6,
      ),
      line(section(scene, view.eye, height), INK, 0.9),
      layers.map((layer) => line(section(layer, view.eye, height), layer.colour, 3)),
      markup`<g class="sites" fill="${marks.colour}" stroke="#fff" stroke-width="0.6">${circles}</g>`,
      drawPins(shown, frame),
      cut.length <= CROWD &&
        drawNumbers(
          frame,
          { ...marks, radii },
          11,
          cut.filter((j) => !isRoomy(j)),
        ),
    ],
  );
  return { panels: [panel], key: [colourBar(id, colours), ...sceneKey(shown, [])] };
}
