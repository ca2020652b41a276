import { orbit } from '../picture/camera.ts';
import { UP, type View } from '../picture/scene.ts';

export interface Camera {
  view: View;
  zoom: number;
}

/** Pixels of a drag to one radian, and radians to one key. */
const [DRAG, KEY] = [150, 0.1];
const ZOOM = { least: 0.5, most: 20, key: 1.2 };

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Lets the pointer, the wheel and the keys move the camera. */
export function steer(stage: HTMLElement, camera: Camera, redraw: () => void): void {
  const move = (across: number, down: number, zoom: number): void => {
    const turned = orbit(camera.view, UP, camera.view.top[2] < -1e-6 ? across : -across);
    camera.view = orbit(turned, turned.right, -down);
    camera.zoom = clamp(camera.zoom * zoom, ZOOM.least, ZOOM.most);
    redraw();
  };
  let last: PointerEvent;
  stage.addEventListener('pointerdown', (event) => stage.setPointerCapture((last = event).pointerId));
  stage.addEventListener('pointermove', (event) => {
    if (!stage.hasPointerCapture(event.pointerId) || event.pointerId !== last.pointerId) return;
    move((event.clientX - last.clientX) / DRAG, (event.clientY - last.clientY) / DRAG, 1);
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
    move(KEY * across, KEY * down, ZOOM.key ** nearer);
  });
}
