import { endianness } from 'node:os';
import { InputError } from '../../../core/errors.ts';
import { type Codec, CODECS } from './compression.ts';
import type { Directory, TiffFile } from './directory.ts';

/** How a page is stored: in blocks, which are tiles or strips of whole rows. */
export interface Page {
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly signed: boolean;
  /** Each sample is stored as the difference from the one to its left. */
  readonly differenced: boolean;
  readonly codec: Codec;
  readonly blockWidth: number;
  readonly blockHeight: number;
  readonly blocks: number;
  /** Of a whole block, decompressed. */
  readonly blockBytes: number;
  /** Where a block lies in the file, and its length there. */
  place(block: number): readonly [number, number];
}

export type Samples = Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array;
const ARRAYS = { 8: [Uint8Array, Int8Array], 16: [Uint16Array, Int16Array], 32: [Uint32Array, Int32Array] } as const;
const [UNSIGNED, SIGNED] = [1, 2];

export function readPage(file: TiffFile, tags: Directory): Page {
  const unfit = (what: string, cure: string): InputError => new InputError(`${file.name} ${what}. ${cure}`);
  const [width, height, bits] = [tags.whole('width'), tags.whole('height'), tags.whole('bits', 1)];
  const [samples, format] = [tags.whole('samples', 1), tags.whole('sampleFormat', UNSIGNED)];
  const [compression, predictor] = [tags.whole('compression', 1), tags.whole('predictor', 1)];
  if (samples !== 1)
    throw unfit(`has ${samples} samples in a pixel, as colour images do`, 'Save the labels as one grey channel.');
  if ((format !== UNSIGNED && format !== SIGNED) || (bits !== 1 && !(bits in ARRAYS))) {
    const kind = format > SIGNED ? 'floating-point numbers' : 'integers';
    throw unfit(`holds ${kind} of ${bits} bits`, 'Segment it, and save the labels as integers of 8 or 16 bits.');
  }
  const codec = CODECS[compression];
  const differenced = predictor === 2 && bits > 1;
  if (!codec || (predictor !== 1 && !differenced) || tags.whole('fillOrder', 1) !== 1) {
    throw unfit(
      `is packed in a way that cannot be read (compression ${compression}, predictor ${predictor})`,
      'Save it plain, or with Deflate, LZW or PackBits.',
    );
  }
  const tiled = tags.count('tileOffsets') > 0;
  const [offsets, lengths] = tiled ? (['tileOffsets', 'tileBytes'] as const) : (['stripOffsets', 'stripBytes'] as const);
  const blockWidth = tiled ? tags.whole('tileWidth') : width;
  const blockHeight = tiled ? tags.whole('tileHeight') : Math.min(height, tags.whole('rowsPerStrip', height));
  const blocks = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight);
  if (!(blocks > 0) || blocks !== tags.count(offsets))
    throw file.damaged(`a page of ${width} × ${height} pixels has ${tags.count(offsets)} ${tiled ? 'tiles' : 'strips'}`);
  const blockBytes = blockHeight * Math.ceil((blockWidth * bits) / 8);
  return {
    ...{ width, height, bits, signed: format === SIGNED, differenced, codec },
    ...{ blockWidth, blockHeight, blocks, blockBytes },
    place: (block) => [tags.whole(offsets, undefined, block), tags.whole(lengths, undefined, block)],
  };
}

/** A block's first column and row, and how many of its rows lie in the page. */
export function blockAt({ width, height, blockWidth, blockHeight }: Page, block: number): [number, number, number] {
  const across = Math.ceil(width / blockWidth);
  const y = blockHeight * Math.floor(block / across);
  return [blockWidth * (block % across), y, Math.min(blockHeight, height - y)];
}

/** Hands on each stretch of a row. The samples are valid only during the call. */
export function visitRows(file: TiffFile, page: Page, visit: (samples: Samples, x: number, y: number) => void): void {
  const { bits, blockWidth } = page;
  const rowBytes = page.blockBytes / page.blockHeight;
  const buffer = new ArrayBuffer(Math.max(rowBytes, blockWidth));
  const bytes = Buffer.from(buffer);
  const samples = new ARRAYS[Math.max(8, bits) as keyof typeof ARRAYS][Number(page.signed)](buffer);
  const isSwapped = bits > 8 && file.littleEndian !== (endianness() === 'LE');
  for (let block = 0; block < page.blocks; block++) {
    const [x, y, rows] = blockAt(page, block);
    const data = page.codec.expand(file.slice(...page.place(block)), page.blockBytes);
    if (data.length < rows * rowBytes) throw file.damaged('its pixels do not unpack to the size that it states');
    for (let row = 0, at = 0; row < rows; row++, at += rowBytes) {
      if (bits > 1) bytes.set(data.subarray(at, at + rowBytes));
      else for (let i = 0; i < blockWidth; i++) bytes[i] = (data[at + (i >> 3)] >> (7 - (i & 7))) & 1;
      if (isSwapped) bytes[bits === 16 ? 'swap16' : 'swap32']();
      if (page.differenced) for (let i = 1; i < blockWidth; i++) samples[i] += samples[i - 1];
      visit(samples.subarray(0, page.width - x), x, y + row);
    }
  }
}
