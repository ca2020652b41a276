import type { Content } from '../markup.ts';
import type { Frame } from '../picture/camera.ts';
import type { Marks, Scene } from '../picture/scene.ts';

/** Draws on the canvas that it was made with, and returns the SVG that must lie over it. */
export type Painter = (scene: Scene, frame: Frame, marks: Marks) => Content;

/** Works something out once for each scene. */
export function perScene<Value>(make: (scene: Scene) => Value): (scene: Scene) => Value {
  const made = new Map<Scene, Value>();
  return (scene) => made.get(scene) ?? made.set(scene, make(scene)).get(scene)!;
}
