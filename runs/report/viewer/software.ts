import { markup } from '../markup.ts';
import { GLASS } from '../picture/colours.ts';
import { outline } from '../picture/outline.ts';
import { drawOutline, drawSites } from '../picture/overlay.ts';
import { paintGlass, paintMap } from '../picture/raster.ts';
import type { Scene } from '../picture/scene.ts';
import type { Painter } from './painter.ts';

/** Paints as the saved figures are painted, for browsers without WebGL. */
export function softwarePainter(canvas: HTMLCanvasElement, scene: Scene, normals: Float32Array): Painter {
  const lines = outline(scene, normals);
  return (frame, marks) => {
    [canvas.width, canvas.height] = [frame.width, frame.height];
    const image = new ImageData(frame.width, frame.height);
    if (scene.levels) {
      image.data.set(paintMap(scene, scene.levels, normals, frame));
    } else {
      paintGlass(scene, normals, frame).forEach((opacity, pixel) => {
        for (let c = 0; c < 3; c++) image.data[4 * pixel + c] = GLASS.rgb[c];
        image.data[4 * pixel + 3] = opacity;
      });
    }
    canvas.getContext('2d')!.putImageData(image, 0, 0);
    return markup`${!scene.levels && [drawOutline(frame, lines), drawSites(scene, frame, marks)]}`;
  };
}
