import { inflateSync } from 'node:zlib';

/** Gives the next so many bytes of an array, or fewer if the file ends first. */
export type Source = (count: number) => Buffer;

export function rawSource(bytes: Buffer, offset: number): Source {
  return (count) => bytes.subarray(offset, (offset += count));
}

/** A header and its data may be encoded together or apart, so padding can come in the middle. */
export function base64Source(text: Buffer, offset: number): Source {
  let held: Buffer = Buffer.alloc(0);
  return (count) => {
    const parts = [held];
    for (let have = held.length; have < count && offset < text.length;) {
      const wanted = text.subarray(offset, offset + 4 * Math.ceil((count - have) / 3));
      const padding = wanted.indexOf('=');
      const length = padding < 0 ? wanted.length : 4 * (Math.floor(padding / 4) + 1);
      parts.push(Buffer.from(wanted.toString('latin1', 0, length), 'base64'));
      [offset, have] = [offset + length, have + parts.at(-1)!.length];
    }
    const all = Buffer.concat(parts);
    held = all.subarray(count);
    return all.subarray(0, count);
  };
}

/** LZ4 cannot shrink data by more than this. */
const LZ4_RATIO = 255;

/** An LZ4 block is runs of literal bytes, each followed by a copy of earlier output. */
function expandLz4(block: Buffer, size: number): Buffer | undefined {
  if (size > LZ4_RATIO * block.length) return undefined;
  const out = Buffer.alloc(size);
  let [from, to] = [0, 0];
  const length = (short: number): number => {
    for (let more = short === 15; more && from < block.length; more = block[from++] === 255) short += block[from];
    return short;
  };
  while (from < block.length) {
    const token = block[from++];
    const literals = length(token >> 4);
    if (from + literals > block.length || to + literals > size) return undefined;
    to += block.copy(out, to, from, (from += literals));
    if (from === block.length) break;
    const back = block[from++] + 256 * block[from++];
    const end = to + length(token & 15) + 4;
    if (!(back > 0 && back <= to) || end > size) return undefined;
    for (; to < end; to++) out[to] = out[to - back];
  }
  return out.subarray(0, to);
}

function expandZlib(block: Buffer, size: number): Buffer | undefined {
  try {
    return inflateSync(block, { maxOutputLength: size });
  } catch {
    return undefined;
  }
}

/** Each gives at most `size` bytes, or undefined for a block that is damaged or holds more. */
export const DECOMPRESSORS = new Map([
  ['vtkZLibDataCompressor', expandZlib],
  ['vtkLZ4DataCompressor', expandLz4],
]);
