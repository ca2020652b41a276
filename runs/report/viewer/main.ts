import { markup } from '../markup.ts';
import { cornerNormals } from '../picture/normals.ts';
import { drawAxes, drawNames } from '../picture/overlay.ts';
import type { Frame } from '../picture/raster.ts';
import { AZIMUTH, ELEVATION, lookFrom, type Scene, type ViewerData } from '../picture/scene.ts';
import { softwarePainter } from './software.ts';
import { webglPainter } from './webgl.ts';

const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)).buffer;
}

/** A picker with nothing to pick is hidden. */
function offer(picker: HTMLSelectElement, items: readonly { label: string }[], chosen: number): void {
  picker.replaceChildren(...items.map(({ label }) => new Option(label)));
  picker.selectedIndex = chosen;
  picker.parentElement!.hidden = items.length < 2;
}

interface Camera {
  azimuth: number;
  elevation: number;
  zoom: number;
}

const HOME: Camera = { azimuth: AZIMUTH, elevation: ELEVATION, zoom: 1 };

/** Lets the pointer, the keys and the buttons move the camera. */
function steer(stage: HTMLElement, camera: Camera, redraw: () => void): void {
  const move = (across: number, down: number, zoom: number): void => {
    camera.azimuth -= across;
    camera.elevation = clamp(camera.elevation + down, -Math.PI / 2, Math.PI / 2);
    camera.zoom = clamp(camera.zoom * zoom, 0.5, 20);
    redraw();
  };
  let last: PointerEvent;
  stage.addEventListener('pointerdown', (event) => stage.setPointerCapture((last = event).pointerId));
  stage.addEventListener('pointermove', (event) => {
    if (!stage.hasPointerCapture(event.pointerId) || event.pointerId !== last.pointerId) return;
    move((event.clientX - last.clientX) / 150, (event.clientY - last.clientY) / 150, 1);
    last = event;
  });
  stage.addEventListener('wheel', (event) => {
    if (!event.ctrlKey && !event.metaKey) return; // The plain wheel scrolls the page.
    event.preventDefault();
    move(0, 0, Math.exp(-clamp(event.deltaY, -20, 20) / 120));
  });
  stage.addEventListener('keydown', (event) => {
    const sign = (more: string, less: string): number => +(event.key === more) - +(event.key === less);
    const [across, down, nearer] = [sign('ArrowRight', 'ArrowLeft'), sign('ArrowDown', 'ArrowUp'), sign('+', '-')];
    if (event.ctrlKey || event.metaKey || !(across || down || nearer)) return;
    event.preventDefault();
    move(across / 10, down / 10, 1.2 ** nearer);
  });
  const square = -Math.PI / 2;
  const presets = {
    above: { azimuth: square, elevation: -square },
    beside: { azimuth: square, elevation: 0 },
    reset: HOME,
  };
  for (const [id, preset] of Object.entries(presets)) {
    element(id).addEventListener('click', () => {
      Object.assign(camera, preset);
      redraw();
    });
  }
}

function show(data: ViewerData): void {
  const scene: Scene = {
    vertices: new Float32Array(decode(data.vertices)),
    triangles: new Uint32Array(decode(data.triangles)),
    levels: data.levels ? new Float32Array(decode(data.levels)) : undefined,
    up: data.up,
  };
  const stage = element('stage');
  const canvas = document.createElement('canvas');
  const overlay = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  stage.append(canvas, overlay);
  const normals = cornerNormals(scene);
  const webgl = webglPainter(canvas, scene, normals);
  const paint = webgl ?? softwarePainter(canvas, scene, normals);
  const [group, choice] = ['group', 'choice'].map((id) => element<HTMLSelectElement>(id));
  const camera = { ...HOME };

  let waiting = false;
  const redraw = (): void => {
    if (!waiting) requestAnimationFrame(draw);
    waiting = true;
  };
  function draw(): void {
    waiting = false;
    const { caption, marks } = data.groups[group.selectedIndex].choices[choice.selectedIndex];
    const [width, height] = [Math.max(1, stage.clientWidth), Math.max(1, stage.clientHeight)];
    const view = lookFrom(scene.up, camera.azimuth, camera.elevation);
    const scale = 0.47 * camera.zoom * Math.min(width, height);
    const frame: Frame = { view, width, height, scale, origin: [width / 2, height / 2] };
    overlay.innerHTML = markup`${paint(frame, marks)}${drawNames(frame, marks)}${drawAxes(view, 40, height - 36)}`.text;
    element('caption').textContent = caption;
    stage.dataset.painter = webgl ? 'webgl' : 'software';
  }
  const chooseGroup = (): void => {
    offer(choice, data.groups[group.selectedIndex].choices, 0);
    redraw();
  };
  offer(group, data.groups, data.firstGroup);
  group.addEventListener('change', chooseGroup);
  choice.addEventListener('change', redraw);
  canvas.addEventListener('webglcontextrestored', redraw);
  steer(stage, camera, redraw);
  new ResizeObserver(redraw).observe(stage);
  element('viewer').hidden = false;
  chooseGroup();
}

if (element('viewer')) show(JSON.parse(element('data').textContent) as ViewerData);
