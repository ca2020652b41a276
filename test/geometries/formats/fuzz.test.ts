import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { createDomain } from '../../../core/geometry/domain.ts';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { fileSurface } from '../../../geometries/meshed.ts';
import { cuboid } from '../solids.ts';
import { INP, MDL } from './samples.ts';
import { legacyVtk, xmlVtk } from './vtk-writers.ts';
import { gmsh22, pack, voxelHexahedra } from './writers.ts';

const BOX = cuboid([2, 1.5, 0.25]);
const CELLS = { ...voxelHexahedra([0, 1].map((x) => [x, 0, 0])), type: 12, regions: [1, 2] };
const CUBIC = '000 300 030 003 100 200 210 120 020 010 002 001 012 021 102 201 110 101 011 111'.split(' ');
const SAMPLES = [
  ['MDL', 'mdl', MDL],
  ['INP', 'inp', INP],
  [
    'cubic Gmsh',
    'msh',
    gmsh22({ vertices: CUBIC.map((node) => [...node].map(Number)), faces: [[...CUBIC.keys()]], type: 29 }),
  ],
  ['VTK 4.2', 'vtk', legacyVtk(CELLS)],
  ['VTK 5.1', 'vtk', legacyVtk(BOX, { version: '5.1' })],
  ['binary VTK 4.2', 'vtk', legacyVtk(BOX, { binary: true })],
  ['binary VTK 5.1', 'vtk', legacyVtk(CELLS, { version: '5.1', binary: true })],
  ['ASCII VTU', 'vtu', xmlVtk([CELLS])],
  ['raw VTU', 'vtu', xmlVtk([CELLS], { format: 'raw', wide: true })],
  ['inline ZLib VTP', 'vtp', xmlVtk([BOX], { format: 'binary', compressor: 'ZLib' })],
  ['raw LZ4 VTP', 'vtp', xmlVtk([BOX], { format: 'raw', compressor: 'LZ4', little: false })],
];
const ODD_NUMBERS = ['0', '-1', '0.5', '7', '255', '4000000', '4294967295', '1e18', '1e308', 'nan', ''];

/** The surface, or undefined for a clear refusal. */
function attempt(bytes, extension) {
  try {
    return fileSurface('m', extension, bytes, {});
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

describe.each(SAMPLES)('%s', (_, extension, content) => {
  const whole = Buffer.from(content);
  const place = fc.nat(whole.length - 1);
  const mutation = fc.oneof(
    fc.tuple(place, fc.nat(255)).map(
      ([at, byte]) =>
        (text) =>
          text.slice(0, at) + String.fromCharCode(byte) + text.slice(at + 1),
    ),
    fc.tuple(place, fc.nat(40)).map(
      ([at, length]) =>
        (text) =>
          text.slice(0, at) + text.slice(at + length),
    ),
    fc.tuple(place, place, fc.nat(80)).map(
      ([at, from, length]) =>
        (text) =>
          text.slice(0, at) + text.slice(from, from + length) + text.slice(at),
    ),
    fc.tuple(place, fc.constantFrom(...ODD_NUMBERS)).map(
      ([at, odd]) =>
        (text) =>
          text.slice(0, at) + text.slice(at).replace(/\d+/, odd),
    ),
  );

  test('mutated, gives a wall or an InputError', () => {
    const isSafe = (mutations) => {
      const damaged = mutations.reduce((text, mutate) => mutate(text), whole.toString('latin1'));
      return (attempt(Buffer.from(damaged, 'latin1'), extension)?.patches.length ?? 4) >= 4;
    };
    const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
    fc.assert(fc.property(fc.array(mutation, { minLength: 1, maxLength: 3 }), isSafe), { seed: 12, numRuns });
  });

  // MDL and INP have no counts and no closing line, so the first statements of one are a file too.
  if (['mdl', 'inp'].includes(extension)) return;
  test('cut off, is refused or has lost nothing of its body', () => {
    const volume = (surface) => createDomain(surface).volume;
    const exact = volume(attempt(whole, extension));
    for (let length = whole.length - 1; length > 0; length -= length > whole.length - 150 ? 1 : 7) {
      const surface = attempt(whole.subarray(0, length), extension);
      if (surface) expect(volume(surface)).toBe(exact);
    }
  });
});

describe('limits', () => {
  const compressed = (points, ...header) =>
    pack(true, [
      `<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><PolyData><Piece NumberOfPoints="${points}"><Points>`,
      '<DataArray type="Float64" format="appended" offset="0"/></Points></Piece></PolyData><AppendedData encoding="raw">_',
      ['Uint32', ...header],
      deflateSync(Buffer.alloc(1e6)).toString('latin1'),
    ]);
  const doubling = Array.from(
    { length: 40 },
    (_, k) => `o${k + 1} OBJECT { a OBJECT o${k} {} b OBJECT o${k} {} }`,
  ).join('\n');

  test.each([
    ['stl', () => Buffer.alloc(84 + 50 * 1_000_001), /more than 1,000,000 faces/],
    ['off', () => `OFF\n3 1000001 0\n${' '.repeat(9e6)}`, /more than 1,000,000 faces/],
    [
      'ply',
      () =>
        `ply\nformat ascii 1.0\nelement face 1000001\nproperty list int int vertex_index\nend_header\n${' '.repeat(3e6)}`,
      /more than 1,000,000 faces/,
    ],
    ['obj', () => `v 0 0 0\nf${' 1'.repeat(10_001)}`, /more than 10,000 corners/],
    // Each of these three took a regular expression the square of its length.
    ['obj', () => `v 0 0 ${'1'.repeat(3e5)}x`, /expected a finite number/],
    ['off', () => '\r'.repeat(3e5), /the file ends/],
    ['ply', () => '\n'.repeat(3e5), /the file ends/],
    ['obj', () => `g ${[...Array(2000).keys()].join(' ')}`, /more than 1,000,000 overlaps/],
    ['vtp', () => compressed(5_000_001), /more than 5,000,000 vertices/],
    ['vtp', () => compressed(8, 1000, 1e6, 0), /more than 500 MB/],
    ['vtp', () => compressed(8, 1, 192, 0, 2000), /does not expand to the 192 bytes/],
    ['vtp', () => compressed(4e6, 96e6, 1, 0), /the file ends inside it/],
    ['mdl', () => `o0 BOX { CORNERS = [0,0,0], [1,1,1] }\n${doubling}`, /more than 10,000 named objects/],
    ['mdl', () => 'a OBJECT { '.repeat(1e5), /nested over 64 deep/],
  ])('a %s file past them, or lying about its size, is refused (%#)', (extension, content, message) => {
    expect(() => parseMesh(Buffer.from(content()), extension, 'm')).toThrow(message);
  });
});
