import { GLASS } from '../picture/colours.ts';
import { cornerNormals } from '../picture/normals.ts';
import { outline } from '../picture/outline.ts';
import { drawLayers, drawOutline } from '../picture/overlay.ts';
import { paintField, paintGlass } from '../picture/raster.ts';
import { drawSites, drawStems } from '../picture/sites.ts';
import { perScene, type Painter } from './painter.ts';

/** Paints as the saved figures are painted, for browsers without WebGL. */
export function softwarePainter(canvas: HTMLCanvasElement): Painter {
  const normalsOf = perScene(cornerNormals);
  const linesOf = perScene((scene) => outline(scene, normalsOf(scene)));
  return (scene, frame, marks) => {
    [canvas.width, canvas.height] = [frame.width, frame.height];
    const image = new ImageData(frame.width, frame.height);
    if (scene.levels) {
      image.data.set(paintField(scene, scene.levels, normalsOf(scene), frame));
    } else {
      paintGlass(scene, normalsOf(scene), frame).forEach((opacity, pixel) => {
        for (let c = 0; c < 3; c++) image.data[4 * pixel + c] = GLASS.rgb[c];
        image.data[4 * pixel + 3] = opacity;
      });
    }
    canvas.getContext('2d')!.putImageData(image, 0, 0);
    return (
      !scene.levels && [
        drawOutline(frame, linesOf(scene)),
        drawLayers(scene, frame),
        drawStems(frame, marks),
        drawSites(frame, marks),
      ]
    );
  };
}
