import { add, cross, norm, pointAt, subtract, unit, type Vec3 } from '../../../../core/geometry/vector.ts';
import { extentOf, type WallMesh } from '../../../../core/triangles/weld.ts';
import { markup, type Content } from '../../markup.ts';
import { fitFrame, frameAt, lookFrom, opposite } from '../../picture/camera.ts';
import { MUTED } from '../../picture/colours.ts';
import { drawCompass, drawScaleBar } from '../../picture/compass.ts';
import { cornerNormals } from '../../picture/normals.ts';
import type { Mesh, View } from '../../picture/scene.ts';
import type { Stage } from '../../stage/stage.ts';
import { translate, type Drawing, type Panel } from '../figure.ts';
import { colourBar, drawField, type ColourScale } from './field.ts';

export interface Absorber {
  readonly label: string;
  readonly note: string;
  /** With the flux at each vertex. */
  readonly mesh: WallMesh;
}

/** Pixels along an absorber if there are one or two, and if there are more. */
const [FEW, MANY] = [170, 110];
/** Pixels around it, and below it for the compass, the scale bar and the label. */
const [MARGIN, BELOW] = [10, 82];
/** One view shows all of a surface whose mean normal is at least this long. */
const OPEN = 0.7;
/** The flux is singular at a rim, so the colours leave out the highest values, on this share of each absorber's area. */
const CLIPPED = 0.15;

/** Twice the area of each triangle, along its normal. */
const areasOf = ({ vertices, triangles }: Mesh | WallMesh): Vec3[] =>
  Array.from({ length: triangles.length / 3 }, (_, face) => {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(vertices, triangles[3 * face + k]));
    return cross(subtract(b, a), subtract(c, a));
  });

/** The value that all but the `CLIPPED` share of a surface stays below. */
function usualTop(mesh: WallMesh): number {
  const faces = areasOf(mesh)
    .map((area, face) => ({
      area: norm(area),
      value: Math.max(...[0, 1, 2].map((k) => mesh.values![mesh.triangles[3 * face + k]])),
    }))
    .sort((p, q) => q.value - p.value);
  let left = CLIPPED * faces.reduce((sum, { area }) => sum + area, 0);
  return faces.find(({ area }) => (left -= area) <= 0)!.value;
}

/** From outside along the mean normal, or else from two opposite sides. */
function viewsOf(mesh: Mesh, home: View): View[] {
  const areas = areasOf(mesh);
  const sum = areas.reduce(add);
  return norm(sum) >= OPEN * areas.reduce((total, area) => total + norm(area), 0)
    ? [lookFrom(unit(sum))]
    : [home, opposite(home)];
}

/** Each absorber enlarged, in one scale of colours. `colours` gives that scale from the values' usual top. */
export function drawFlux(
  id: string,
  stage: Stage,
  absorbers: readonly Absorber[],
  colours: (top: number) => ColourScale,
): Drawing {
  const scale = colours(Math.max(...absorbers.map(({ mesh }) => usualTop(mesh))));
  const size = absorbers.length <= 2 ? FEW : MANY;
  const panels = absorbers.map(({ label, note, mesh }): Panel => {
    // About its own middle, a small absorber keeps its digits in single precision.
    const scene = stage.field(mesh, scale.range, extentOf(mesh.vertices).middle);
    const [normals, views] = [cornerNormals(scene), viewsOf(scene, stage.home)];
    const pixels = fitFrame([scene], views[0], size).scale;
    const [step, bottom] = [size + 2 * MARGIN, size + MARGIN];
    const width = Math.max(views.length * step, FEW);
    const pictures = views.map((view, k): Content => {
      const frame = frameAt([scene], view, pixels);
      const left = (width - views.length * step) / 2 + k * step;
      return [
        translate(
          left + (step - frame.width) / 2,
          MARGIN + (size - frame.height) / 2,
          drawField(scene, frame, normals),
        ),
        drawCompass(scene, view, left + 28, bottom + 22),
        k === views.length - 1 && drawScaleBar(scene, frame, left + step - MARGIN, bottom + 28, size / 2),
      ];
    });
    const text = markup`<text x="${width / 2}" y="${bottom + 62}" text-anchor="middle" font-size="14">${label} <tspan font-size="11.5" fill="${MUTED}">${note}</tspan></text>`;
    return { width, height: bottom + BELOW - MARGIN, content: [pictures, text] };
  });
  return { panels, columns: Math.min(panels.length, panels.length === 4 ? 2 : 3), key: [colourBar(id, scale)] };
}
