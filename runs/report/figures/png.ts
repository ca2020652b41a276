import { encode } from 'fast-png';

/** Higher levels shrink our smooth images by a few per cent, in twice the time. */
const COMPRESSION = 1;

/** A PNG as a data URL. `pixels` is red, green, blue and opacity; or, with `colour`, only the opacity of that colour. */
export function pngUrl(width: number, height: number, pixels: Uint8Array, colour?: readonly number[]): string {
  const palette = colour && Array.from({ length: 256 }, (_, opacity) => [...colour, opacity]);
  const file = encode(
    { width, height, data: pixels, channels: colour ? 1 : 4, palette },
    { zlib: { level: COMPRESSION } },
  );
  return `data:image/png;base64,${Buffer.from(file).toString('base64')}`;
}
