import type { Markup } from '../markup.ts';
import type { Frame } from '../picture/raster.ts';
import type { Marks } from '../picture/scene.ts';

/** Draws a scene on the canvas that it was made with, and returns the SVG that must lie over it. */
export type Painter = (frame: Frame, marks: Marks) => Markup;
