import { markup } from '../markup.ts';
import { viewsAlong, type Frame } from '../picture/camera.ts';
import { drawCompass, drawScaleBar } from '../picture/compass.ts';
import { drawNumbers } from '../picture/numbers.ts';
import { drawNames, drawPins } from '../picture/overlay.ts';
import {
  CROWD,
  type Choice,
  type Mesh,
  type Packed,
  type PackedScene,
  type Scene,
  type ViewerData,
} from '../picture/scene.ts';
import { drawHeld } from '../picture/sites.ts';
import { softwarePainter } from './software.ts';
import { steer, type Camera } from './steer.ts';
import { webglPainter } from './webgl.ts';

/** The share of the stage's shorter side that the largest scene's radius takes. */
const FILL = 0.47;

const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;

function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)).buffer;
}

const arraysOf = ({ vertices, triangles }: Packed<Mesh>): Mesh => ({
  vertices: new Float32Array(decode(vertices)),
  triangles: new Uint32Array(decode(triangles)),
});

const unpack = (scene: PackedScene): Scene => ({
  ...scene,
  ...arraysOf(scene),
  levels: scene.levels === undefined ? undefined : new Float32Array(decode(scene.levels)),
  layers: scene.layers.map((layer) => ({ ...layer, ...arraysOf(layer) })),
});

function radiusOf({ vertices: v }: Mesh): number {
  let radius = 0;
  for (let at = 0; at < v.length; at += 3) radius = Math.max(radius, Math.hypot(v[at], v[at + 1], v[at + 2]));
  return radius;
}

/** A picker with nothing to pick is hidden. */
function offer(picker: HTMLSelectElement, items: readonly { label: string }[], chosen: number): void {
  picker.replaceChildren(...items.map(({ label }) => new Option(label)));
  picker.selectedIndex = chosen;
  picker.parentElement!.hidden = items.length < 2;
}

function show({ groups, firstGroup, home, ...data }: ViewerData): void {
  const scenes = data.scenes.map(unpack);
  const radius = Math.max(...scenes.map(radiusOf));
  const stage = element('stage');
  const canvas = document.createElement('canvas');
  const overlay = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  stage.append(canvas, overlay);
  const webgl = webglPainter(canvas, radius);
  const paint = webgl ?? softwarePainter(canvas);
  const [group, choice] = ['group', 'choice'].map((id) => element<HTMLSelectElement>(id));
  const chosen = (): Choice => groups[group.selectedIndex].choices[choice.selectedIndex];
  const camera: Camera = { view: home, zoom: 1 };

  let waiting = false;
  const redraw = (): void => {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  };
  function draw(): void {
    waiting = false;
    const [scene, { caption, marks }] = [scenes[groups[group.selectedIndex].scene], chosen()];
    const [width, height] = [Math.max(1, stage.clientWidth), Math.max(1, stage.clientHeight)];
    const scale = (FILL * camera.zoom * Math.min(width, height)) / radius;
    const frame: Frame = { view: camera.view, width, height, scale, origin: [width / 2, height / 2] };
    overlay.innerHTML = markup`${[
      paint(scene, frame, marks),
      scene.levels
        ? drawNames(frame, marks)
        : [
            drawHeld(frame, marks),
            drawPins(scene, frame),
            marks.points.length <= CROWD && drawNumbers(frame, marks, 12),
          ],
      drawCompass(scene, camera.view, 36, height - 30),
      drawScaleBar(scene, frame, width - 18, height - 14, width / 5),
    ]}`.text;
    element('caption').textContent = caption;
    stage.dataset.painter = webgl ? 'webgl' : 'software';
  }
  const chooseGroup = (): void => {
    offer(choice, groups[group.selectedIndex].choices, 0);
    redraw();
  };
  ['above', 'beside', 'end', 'reset'].forEach((id, k) =>
    element(id).addEventListener('click', () => {
      Object.assign(camera, id === 'reset' ? { view: home, zoom: 1 } : { view: viewsAlong(chosen().marks.axes)[k] });
      redraw();
    }),
  );
  offer(group, groups, firstGroup);
  group.addEventListener('change', chooseGroup);
  choice.addEventListener('change', redraw);
  canvas.addEventListener('webglcontextrestored', redraw);
  steer(stage, camera, redraw);
  new ResizeObserver(redraw).observe(stage);
  element('viewer').hidden = false;
  chooseGroup();
}

if (element('viewer')) show(JSON.parse(element('data').textContent) as ViewerData);
