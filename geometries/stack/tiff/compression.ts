import { inflateSync } from 'node:zlib';

export interface Codec {
  /** No data expands by more than this factor, which exposes a false size before anything is allocated. */
  readonly mostRatio: number;
  /** At most `size` bytes; fewer if the data is damaged. */
  expand(data: Uint8Array, size: number): Uint8Array;
}

const [CLEAR, END, FIRST_CODE, CODES] = [256, 257, 258, 4096];
const [LEAST_BITS, MOST_BITS] = [9, 12];
/** Each code's string, as a stretch of the output so far. */
const [starts, lengths] = [new Int32Array(CODES), new Int32Array(CODES)];

/** TIFF 6.0, section 13. */
function expandLzw(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let [at, held, heldBits, written] = [0, 0, 0, 0];
  let [bits, next, lastLength] = [LEAST_BITS, FIRST_CODE, 0];
  while (written < size) {
    for (; heldBits < bits && at < data.length; heldBits += 8) held = (held << 8) | data[at++];
    if (heldBits < bits) break;
    heldBits -= bits;
    const code = (held >> heldBits) & ((1 << bits) - 1);
    if (code === CLEAR) {
      [bits, next, lastLength] = [LEAST_BITS, FIRST_CODE, 0];
      continue;
    }
    if (lastLength > 0 && next < CODES) {
      starts[next] = written - lastLength;
      lengths[next++] = lastLength + 1;
      // Codes widen one entry early.
      if (next === (1 << bits) - 1 && bits < MOST_BITS) bits++;
    }
    if (code === END || code >= next) break;
    lastLength = code < CLEAR ? 1 : Math.min(lengths[code], size - written);
    if (code < CLEAR) out[written] = code;
    else for (let k = 0; k < lastLength; k++) out[written + k] = out[starts[code] + k];
    written += lastLength;
  }
  return out.subarray(0, written);
}

/** TIFF 6.0, section 9. */
function expandPackBits(data: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let written = 0;
  for (let at = 0; at + 1 < data.length && written < size;) {
    const header = data[at++];
    if (header < 128) {
      for (const end = Math.min(data.length, at + header + 1); at < end;) out[written++] = data[at++];
    } else if (header > 128) out.fill(data[at++], written, (written += 257 - header));
  }
  return out.subarray(0, written);
}

function expandDeflate(data: Uint8Array, size: number): Uint8Array {
  try {
    return inflateSync(data, { maxOutputLength: size });
  } catch {
    return new Uint8Array();
  }
}

export const PLAIN: Codec = { mostRatio: 1, expand: (data, size) => data.subarray(0, size) };
const DEFLATE: Codec = { mostRatio: 1032, expand: expandDeflate };

/** By the value of the Compression tag. */
export const CODECS: Readonly<Record<number, Codec | undefined>> = {
  1: PLAIN,
  5: { mostRatio: CODES, expand: expandLzw },
  8: DEFLATE,
  32773: { mostRatio: 64, expand: expandPackBits },
  32946: DEFLATE,
};
