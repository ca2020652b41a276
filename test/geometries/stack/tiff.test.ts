import fc from 'fast-check';
import { decode } from 'tiff';
import { expect, test } from 'vitest';
import { stackSurface } from '../../../geometries/stack/index.ts';
import { calibration } from '../../../geometries/stack/tiff/description.ts';
import { openStack } from '../../../geometries/stack/tiff/index.ts';
import { tiffStack } from './write.ts';

const SIZE = [90, 70, 2];
/** Runs, and enough noise to fill the table of LZW. */
const pattern = (most) => (x, y, z) => (x < 20 ? 7 : Math.floor(most * ((Math.sin(x + 97 * y + z) * 1e4 + 1e4) % 1)));

function voxelsOf(bytes) {
  const stack = openStack('a.tif', bytes);
  const [width, height, depth] = stack.size;
  const voxels = new Float64Array(width * height * depth);
  stack.visit((samples, x, y, z) => voxels.set(samples, x + width * (y + height * z)));
  return voxels.join();
}
const listed = ([width, height, depth], value) =>
  Array.from({ length: width * height * depth }, (_, k) =>
    value(k % width, Math.floor(k / width) % height, Math.floor(k / width / height)),
  ).join();

test.each([
  { codec: 'plain', rows: 16 },
  { codec: 'lzw' },
  { codec: 'lzw', bits: 16, bigEndian: true, differenced: true },
  { codec: 'deflate', bits: 16, tile: [32, 48] },
])('%j reads as the tiff package reads it', (options) => {
  const value = pattern(2 ** (options.bits ?? 8));
  const bytes = tiffStack(SIZE, value, options);
  expect(voxelsOf(bytes)).toBe(
    decode(bytes)
      .map(({ data }) => data.join())
      .join(),
  );
  expect(voxelsOf(bytes)).toBe(listed(SIZE, value));
});

test.each([
  { codec: 'packBits', rows: 9 },
  { bits: 32, bigTiff: true, bigEndian: true },
  { tile: [16, 16], differenced: true },
])('%j reads as it was written', (options) =>
  expect(voxelsOf(tiffStack(SIZE, pattern(256), options))).toBe(listed(SIZE, pattern(256))),
);

test("ImageJ's pages may follow the first without a directory", () => {
  const tags = { 257: [2], 278: [2], 279: [6] };
  const bytes = tiffStack([3, 4, 1], (x, y) => x + 3 * y, { codec: 'plain', description: 'ImageJ=1\nimages=2', tags });
  expect(openStack('a.tif', bytes).size).toEqual([3, 2, 2]);
  expect(voxelsOf(bytes)).toBe('0,1,2,3,4,5,6,7,8,9,10,11');
});

const RESOLUTION = { 282: [25, 1], 283: [40, 2] };
const small = (options = {}, size = [4, 4, 4]) => tiffStack(size, () => 1, options);

test.each([
  ['ImageJ=1.54\nunit=micron\nspacing=0.3', [0.04, 0.05, 0.3], []],
  ['ImageJ=1.54\nunit=\\u00B5m\nzunit=nm\nspacing=500', [0.04, 0.05, 0.5], []],
  ['ImageJ=1.54\nunit=um', [0.04, 0.05, 1], [/in z.*--voxel/]],
  ['<OME><Pixels SizeZ="4" PhysicalSizeX="2" PhysicalSizeY="3" PhysicalSizeZ="4">', [2, 3, 4], []],
  ['dots per inch are no calibration', [1, 1, 1], [/no calibration.*--voxel/]],
])('the calibration of %j', (description, voxel, warnings) => {
  expect(calibration('a.tif', openStack('a.tif', small({ description, tags: RESOLUTION })).description)).toEqual({
    voxel,
    warnings: warnings.map((pattern) => expect.stringMatching(pattern)),
  });
});

function looped() {
  const bytes = small();
  bytes.copy(bytes, bytes.length - 4, 4, 8);
  return bytes;
}
const claiming = (width, height) => ({ tags: { 256: [width], 257: [height], 278: [height] } });

test.each<[string, Buffer, RegExp]>([
  ['another format', Buffer.from('\x89PNG....'), /not a TIFF/],
  ['a cut file', small().subarray(0, -40), /cut short/],
  ['a loop of pages', looped(), /loop/],
  ['too many voxels', small(claiming(60_000, 60_000)), /limit of 300 million voxels/],
  ['huge tiles', small({ tile: [16, 16], tags: { 322: [2 ** 15], 323: [2 ** 15] } }), /limit of 1 GB decompressed/],
  ['a size that the data cannot hold', small(claiming(4000, 4000)), /cannot hold/],
  ['less data than stated', small(claiming(5, 4)), /do not unpack/],
  ['more data than stated', small(claiming(4, 4), [400, 400, 2]), /do not unpack|overlap/],
  ['missing strips', small({ tags: { 278: [1] } }), /has 1 strips/],
  ['missing pages', small({ description: 'ImageJ=1\nimages=9' }), /states 9 pages, and has 4/],
  ['channels', small({ description: 'ImageJ=1\nimages=4\nchannels=2\nslices=2' }), /2 channels × 2 slices/],
  ['times', small({ description: '<Pixels SizeZ="2" SizeT="2">' }), /2 slices × 2 frames/],
  ['four axes', small({ description: '{"shape": [2, 2, 4, 4]}' }), /2 volumes × 2 slices/],
  ['colour', small({ tags: { 277: [3] } }), /one grey channel/],
  ['floating point', small({ bits: 32, tags: { 339: [3] } }), /floating-point.*Segment/],
  ['JPEG', small({ tags: { 259: [7] } }), /compression 7.*Save it plain/],
  ['one page', small({}, [4, 4, 1]), /single image/],
  ['a unit of time', small({ description: 'ImageJ=1\nunit=um\nzunit=s\nspacing=2' }), /--voxel/],
  ['a side of 0', small({ description: 'ImageJ=1\nspacing=0' }), /--voxel/],
])('refuses %s', (_, bytes, message) => {
  expect(() => stackSurface('a.tif', bytes, {})).toThrow(message);
});

test('a mutated file gives a body or a refusal', () => {
  const value = (x, y, z) => Number(x + y + z > 2);
  const description = 'ImageJ=1\nimages=2\nunit=um\nspacing=2';
  const files = [{ codec: 'plain' }, { codec: 'lzw', bits: 16 }, { codec: 'packBits', rows: 2 }, { tile: [16, 16] }]
    .flatMap((options) => [options, { ...options, bigTiff: true, bigEndian: true }])
    .map((options) => tiffStack([4, 3, 2], value, { ...options, description, tags: RESOLUTION }));
  const edit = fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 127, 255), fc.nat(255)));
  const mutations = fc.tuple(fc.constantFrom(...files), fc.array(edit, { minLength: 1, maxLength: 4 }), fc.nat(4000));
  const outcomes = fc.sample(mutations, { seed: 1, numRuns: 800, unbiased: true }).map(([file, edits, length]) => {
    const bytes = Buffer.from(file.subarray(0, length));
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    try {
      return stackSurface('a.tif', bytes, {}).patches.length > 0 ? 'body' : 'empty';
    } catch (error) {
      return error.name === 'InputError' ? 'refusal' : error.stack;
    }
  });
  expect(new Set(outcomes)).toEqual(new Set(['body', 'refusal']));
});
