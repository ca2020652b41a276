import { encode } from 'fast-png';
import { markup, Markup } from '../../markup.ts';
import { magnify, round, type Frame } from '../../picture/camera.ts';

/** Pixels of an image to one of its figure: 300 to the inch in a journal's column. What lies over it is vector. */
const SHARPNESS = 2.2;
/** Higher levels shrink our smooth images by a few per cent, in twice the time. */
const COMPRESSION = 1;

/**
 * An embedded PNG that fills a frame.
 * @param paint Gives red, green, blue and opacity; or, with `colour`, only the opacity of that colour.
 */
export function drawImage(frame: Frame, paint: (fine: Frame) => Uint8Array, colour?: readonly number[]): Markup {
  const fine = magnify(frame, SHARPNESS);
  const palette = colour && Array.from({ length: 256 }, (_, opacity) => [...colour, opacity]);
  const image = { width: fine.width, height: fine.height, data: paint(fine), channels: colour ? 1 : 4, palette };
  const file = Buffer.from(encode(image, { zlib: { level: COMPRESSION } })).toString('base64');
  const [width, height] = [fine.width, fine.height].map((side) => round(side / SHARPNESS));
  return markup`<image width="${width}" height="${height}" preserveAspectRatio="none" xlink:href="data:image/png;base64,${new Markup(file)}"/>`;
}
