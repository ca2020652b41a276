import { crc32, deflateSync } from 'node:zlib';

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}

/** A PNG as a data URL. `pixels` is red, green, blue and opacity; or, with `colour`, only the opacity of that colour. */
export function pngUrl(width: number, height: number, pixels: Uint8Array, colour?: readonly number[]): string {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, colour ? 3 : 6, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  // Each row starts with the number of its filter, which is 0.
  const stride = pixels.length / height;
  const rows = new Uint8Array(pixels.length + height);
  for (let row = 0; row < height; row++)
    rows.set(pixels.subarray(row * stride, (row + 1) * stride), row * (stride + 1) + 1);
  const palette = colour
    ? [
        chunk('PLTE', Buffer.alloc(3 * 256, Buffer.from(colour))),
        chunk(
          'tRNS',
          new Uint8Array(256).map((_, k) => k),
        ),
      ]
    : [];
  const file = Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    chunk('IHDR', header),
    ...palette,
    chunk('IDAT', deflateSync(rows, { level: 4 })),
    chunk('IEND', new Uint8Array()),
  ]);
  return `data:image/png;base64,${file.toString('base64')}`;
}
