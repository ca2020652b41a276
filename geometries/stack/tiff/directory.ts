import { InputError } from '../../../core/errors.ts';

/** The tags that are read. See TIFF 6.0, sections 8, 14, 15 and 19. */
const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  samples: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  sampleFormat: 339,
} as const;
export type Tag = keyof typeof TAGS;
const KNOWN = new Set<number>(Object.values(TAGS));

const [ASCII, RATIONAL] = [2, 5];
/** Bytes in a value of each type that those tags may have. */
const WIDTHS: Readonly<Record<number, number | undefined>> = { 1: 1, [ASCII]: 1, 3: 2, 4: 4, [RATIONAL]: 8, 16: 8 };
const [CLASSIC, BIG_TIFF] = [42, 43];
const MOST_PAGES = 20_000;
/** A description's calibration comes within this many bytes. */
const MOST_TEXT = 1 << 20;

/** A file whose every read is checked against its length. */
export class TiffFile {
  readonly littleEndian: boolean;

  constructor(
    readonly name: string,
    readonly bytes: Buffer,
  ) {
    this.littleEndian = bytes[0] === 'I'.charCodeAt(0);
  }

  damaged(fault: string): InputError {
    return new InputError(`${this.name} is damaged or cut short: ${fault}. Save or copy it again.`);
  }

  slice(at: number, length: number): Buffer {
    if (at + length <= this.bytes.length) return this.bytes.subarray(at, at + length);
    throw this.damaged(`it has ${this.bytes.length} bytes, but points to byte ${at + length}`);
  }

  whole(at: number, width: number): number {
    const bytes = this.slice(at, width);
    const shift = (sum: number, byte: number): number => 256 * sum + byte;
    return this.littleEndian ? bytes.reduceRight(shift, 0) : bytes.reduce(shift, 0);
  }
}

interface Field {
  readonly type: number;
  readonly count: number;
  readonly width: number;
  readonly at: number;
}

/** The tags of one page. Values stay in the file until they are asked for, so a false count allocates nothing. */
export class Directory {
  constructor(
    private readonly file: TiffFile,
    private readonly fields: ReadonlyMap<number, Field>,
  ) {}

  count(tag: Tag): number {
    return this.fields.get(TAGS[tag])?.count ?? 0;
  }

  number(tag: Tag, index = 0): number | undefined {
    const field = this.fields.get(TAGS[tag]);
    if (!field || index >= field.count) return undefined;
    const { file } = this;
    const at = field.at + index * field.width;
    return field.type === RATIONAL ? file.whole(at, 4) / file.whole(at + 4, 4) : file.whole(at, field.width);
  }

  whole(tag: Tag, fallback?: number, index = 0): number {
    const value = this.number(tag, index) ?? fallback;
    if (value !== undefined && Number.isInteger(value)) return value;
    throw this.file.damaged(`a page lacks a whole number in its tag ${TAGS[tag]} (${tag})`);
  }

  text(tag: Tag): string {
    const field = this.fields.get(TAGS[tag]);
    return field ? this.file.slice(field.at, Math.min(field.count, MOST_TEXT)).toString().split('\0')[0] : '';
  }
}

/** The directories of a classic TIFF or a BigTIFF, in their order. */
export function readDirectories(file: TiffFile): Directory[] {
  const version = /^(II|MM)..$/s.test(file.bytes.toString('latin1', 0, 4)) ? file.whole(2, 2) : 0;
  if (version !== CLASSIC && version !== BIG_TIFF)
    throw new InputError(`${file.name} is not a TIFF file. Open it in ImageJ and save it as TIFF.`);
  const [word, countWidth] = version === CLASSIC ? [4, 2] : [8, 8];
  const entryBytes = 4 + 2 * word;
  const directories: Directory[] = [];
  const seen = new Set<number>();
  let unread = file.bytes.length;
  for (let at = file.whole(word, word); at !== 0; at = file.whole(at, word)) {
    if (seen.has(at)) throw file.damaged('its pages form a loop');
    if (seen.add(at).size > MOST_PAGES)
      throw new InputError(`${file.name} has more pages than the limit of ${MOST_PAGES}. Crop or bin it.`);
    const entries = file.whole(at, countWidth);
    if ((unread -= entries * entryBytes) < 0) throw file.damaged('its pages claim more tags than it can hold');
    const fields = new Map<number, Field>();
    at += countWidth;
    for (let k = 0; k < entries; k++, at += entryBytes) {
      const tag = file.whole(at, 2);
      // tifffile may write a second description, of which ImageJ's is the first.
      if (!KNOWN.has(tag) || fields.has(tag)) continue;
      const [type, count, value] = [file.whole(at + 2, 2), file.whole(at + 4, word), at + 4 + word];
      const width = WIDTHS[type];
      if (!width) throw file.damaged(`its tag ${tag} has the type ${type}`);
      fields.set(tag, { type, count, width, at: count * width > word ? file.whole(value, word) : value });
    }
    directories.push(new Directory(file, fields));
  }
  return directories;
}
