// The `tiff` package will not do for files that may be damaged: it follows a loop of pages for ever, unpacks without a
// bound, and leaves missing strips as zeros. It also lacks PackBits, which MATLAB writes by default, and BigTIFF.
import { InputError } from '../../../core/errors.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { PLAIN } from './compression.ts';
import { type Description, readDescription } from './description.ts';
import { readDirectories, TiffFile } from './directory.ts';
import { blockAt, type Page, readPage, type Samples, visitRows } from './page.ts';

/** These keep a stack within about 2 GB of memory. The voxels are counted with the margin that meshing adds. */
const [MOST_VOXELS, MARGINS, MOST_BYTES, MOST_BLOCKS] = [300e6, 4, 1e9, 1e6];
/** The bit of NewSubfileType that marks a thumbnail. */
const REDUCED = 1;

export interface Stack {
  /** Columns, rows and pages. */
  readonly size: Vec3;
  readonly description: Description;
  readonly warnings: readonly string[];
  /** Unpacks the voxels, a stretch of a row at a time. */
  visit(onRow: (samples: Samples, x: number, y: number, z: number) => void): void;
}

/** The number of pages that the description states, if they form one volume. */
function statedDepth(name: string, { axes }: Description, warnings: string[]): number | undefined {
  const long = Object.entries(axes).filter(([, length]) => length > 1);
  if (long.length > 1) {
    throw new InputError(
      `${name} holds ${long.map(([axis, length]) => `${length} ${axis}`).join(' × ')}. ` +
        'Save one channel at one time as a stack of its own (in ImageJ: Image > Duplicate).',
    );
  }
  const [axis, depth] = long[0] ?? [];
  if (depth && axis !== 'slices') warnings.push(`${name} calls its ${depth} pages ${axis}. They are read as z.`);
  return depth;
}

function refuseLarge(name: string, size: Vec3, pages: readonly Page[]): void {
  const total = (amount: (page: Page) => number): number =>
    (pages.reduce((sum, page) => sum + amount(page), 0) * size[2]) / pages.length;
  const limits = [
    [size.reduce((product, side) => product * (side + MARGINS), 1) / MOST_VOXELS, `${MOST_VOXELS / 1e6} million voxels`],
    [total((page) => page.blocks * page.blockBytes) / MOST_BYTES, `${MOST_BYTES / 1e9} GB decompressed`],
    [total((page) => page.blocks) / MOST_BLOCKS, `${MOST_BLOCKS / 1e6} million strips or tiles`],
  ] as const;
  const [, limit] = limits.find(([share]) => share > 1) ?? [];
  if (limit) throw new InputError(`${name} has ${size.join(' × ')} voxels, past the limit of ${limit}. Crop or bin it.`);
}

/** Before anything is allocated: every block lies in the file, and is long enough for its pixels. */
function refuseShort(file: TiffFile, pages: readonly Page[]): void {
  // Blocks may share their bytes, but not so as to multiply the work.
  let allowed = file.bytes.length;
  for (const page of pages) {
    for (let block = 0; block < page.blocks; block++) {
      const { length } = file.slice(...page.place(block));
      const needed = (blockAt(page, block)[2] * page.blockBytes) / page.blockHeight;
      if (length * page.codec.mostRatio < needed) throw file.damaged(`${length} bytes cannot hold ${needed} of pixels`);
      if ((allowed += needed - length) < 0) throw file.damaged('its strips overlap');
    }
  }
}

/** ImageJ may describe the first page alone, and let the others follow it. */
function followingPages(file: TiffFile, first: Page, depth: number): Page[] {
  const bytes = (first.height * first.blockBytes) / first.blockHeight;
  file.slice(first.place(0)[0], depth * bytes);
  return Array.from({ length: depth }, (_, z) => ({
    ...first,
    place: (block) => [first.place(block)[0] + z * bytes, first.place(block)[1]],
  }));
}

/** Checks all that can be checked of a TIFF stack without unpacking it. */
export function openStack(name: string, bytes: Buffer): Stack {
  const file = new TiffFile(name, bytes);
  const directories = readDirectories(file).filter((tags) => !(tags.whole('subfileType', 0) & REDUCED));
  if (directories.length === 0) throw file.damaged('it has no pages');
  let pages = directories.map((tags) => readPage(file, tags));
  const [{ width, height, codec }, description] = [pages[0], readDescription(directories[0])];
  const odd = pages.findIndex((page) => page.width !== width || page.height !== height);
  if (odd >= 0) {
    throw new InputError(
      `${name}: page ${odd + 1} has ${pages[odd].width} × ${pages[odd].height} pixels, and page 1 has ` +
        `${width} × ${height}. Save one stack of equal pages.`,
    );
  }
  const warnings: string[] = [];
  const depth = statedDepth(name, description, warnings) ?? pages.length;
  if (depth === 1) throw new InputError(`${name} is a single image. Save all slices as the pages of one file.`);
  const size: Vec3 = [width, height, depth];
  refuseLarge(name, size, pages);
  if (pages.length === 1 && codec === PLAIN && directories[0].text('description').startsWith('ImageJ='))
    pages = followingPages(file, pages[0], depth);
  if (pages.length !== depth) throw file.damaged(`it states ${depth} pages, and has ${pages.length}`);
  refuseShort(file, pages);
  return {
    ...{ size, description, warnings },
    visit: (onRow) => pages.forEach((page, z) => visitRows(file, page, (samples, x, y) => onRow(samples, x, y, z))),
  };
}
