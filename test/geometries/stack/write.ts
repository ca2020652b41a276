import { deflateSync } from 'node:zlib';

function lzw(data: Uint8Array) {
  let [table, bits, text, word] = [new Map(), 9, '', -1];
  const put = (code) => (text += code.toString(2).padStart(bits, '0'));
  const grown = () => 258 + table.size === 1 << bits && bits++;
  put(256);
  for (const byte of data) {
    const longer = word < 0 ? byte : table.get(256 * word + byte);
    if (longer === undefined) {
      put(word);
      table.set(256 * word + byte, 258 + table.size);
      grown();
      if (258 + table.size === 4094) {
        put(256);
        [table, bits] = [new Map(), 9];
      }
    }
    word = longer ?? byte;
  }
  put(word);
  table.set(-1, 0);
  grown();
  put(257);
  return Buffer.from(text.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
}

function packBits(data: Uint8Array) {
  const out = [];
  for (let at = 0, run; at < data.length; at += run) {
    for (run = 1; run < 128 && data[at + run] === data[at];) run++;
    out.push(run > 1 ? 257 - run : 0, data[at]);
  }
  return Buffer.from(out);
}

const CODECS = { plain: [1, (data) => data], lzw: [5, lzw], deflate: [8, deflateSync], packBits: [32773, packBits] };

/** A TIFF stack whose voxel (x, y, z) is `value(x, y, z)`. `tags` adds or replaces tags; 282 and 283 are fractions. */
export function tiffStack([width, height, depth], value, options = {}) {
  const { bits = 8, codec = 'deflate', bigEndian, bigTiff, differenced, tile, rows = height, description, tags } = options;
  const word = bigTiff ? 8 : 4;
  const pack = (size, values) => {
    const bytes = Buffer.alloc(size * values.length);
    values.forEach((each, k) => bytes.writeUIntLE(each, size * k, Math.min(size, 6)));
    return bigEndian && size > 1 ? bytes[`swap${8 * size}`]() : bytes;
  };
  const parts = [Buffer.from(bigEndian ? 'MM' : 'II'), pack(2, bigTiff ? [43, 8, 0] : [42]), Buffer.alloc(word)];
  let [link, length] = [2, 2 * word];
  const append = (bytes) => (parts.push(bytes), (length += bytes.length) - bytes.length);
  const [blockWidth, blockHeight] = tile ?? [width, rows];
  for (let z = 0; z < depth; z++) {
    const [offsets, counts] = [[], []];
    for (let top = 0; top < height; top += blockHeight) {
      for (let left = 0; left < width; left += blockWidth) {
        const samples = new (bits === 8 ? Uint8Array : bits === 16 ? Uint16Array : Uint32Array)(
          blockWidth * (tile ? blockHeight : Math.min(rows, height - top)),
        );
        for (let y = top, at = 0; at < samples.length; y++) {
          for (let x = left; x < left + blockWidth; x++)
            samples[at++] = Number(value(x, y, z)) - (differenced && x > left ? Number(value(x - 1, y, z)) : 0);
        }
        const bytes = Buffer.from(samples.buffer);
        const data = CODECS[codec][1](bigEndian && bits > 8 ? bytes[`swap${bits}`]() : bytes);
        offsets.push(append(data));
        counts.push(data.length);
      }
    }
    const fields = {
      ...{ 256: [width], 257: [height], 258: [bits], 259: [CODECS[codec][0]], 262: [1], 277: [1] },
      ...(tile ? { 322: [tile[0]], 323: [tile[1]], 324: offsets, 325: counts } : { 273: offsets, 278: [rows], 279: counts }),
      ...(differenced && { 317: [2] }),
      ...(description && z === 0 && { 270: description }),
      ...tags,
    };
    const entries = Object.entries(fields).map(([tag, values]) => {
      const bytes = typeof values === 'string' ? Buffer.from(`${values}\0`) : pack(4, values);
      const [type, size] = typeof values === 'string' ? [2, 1] : ['282', '283'].includes(tag) ? [5, 8] : [4, 4];
      const field = bytes.length > word ? pack(word, [append(bytes)]) : Buffer.concat([bytes], word);
      return Buffer.concat([pack(2, [Number(tag), type]), pack(word, [bytes.length / size]), field]);
    });
    parts[link] = pack(word, [append(Buffer.concat([pack(bigTiff ? 8 : 2, [entries.length]), ...entries]))]);
    append(Buffer.alloc(word));
    link = parts.length - 1;
  }
  return Buffer.concat(parts);
}
