import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { parseMesh } from '../../../geometries/formats/index.ts';
import { meshSurface } from '../../../geometries/mesh/index.ts';
import { cornersOf } from '../../../geometries/mesh/mesh.ts';
import { SAVED_AS } from '../files.ts';
import { cuboid, triangulated } from '../solids.ts';
import { BINARY_FORMATS, pack, TEXT_FORMATS } from './writers.ts';

const BOX = triangulated(cuboid([2, 1.5, 0.25]));
const read = (content, extension) => parseMesh(Buffer.from(content), extension, `m.${extension}`);
const corners = ({ vertices, faces }) => faces.map((face) => cornersOf(vertices, face));
const expected = ({ vertices, faces }) => faces.map((face) => face.map((k) => vertices[k]));

const meshes = (number) =>
  fc.array(fc.tuple(number, number, number), { minLength: 3, maxLength: 8 }).chain((vertices) =>
    fc.record({
      vertices: fc.constant(vertices),
      faces: fc.array(fc.shuffledSubarray([...vertices.keys()], { minLength: 3, maxLength: 3 }), {
        minLength: 1,
        maxLength: 6,
      }),
    }),
  );
const doubles = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);
const SPELLINGS = [String, (x) => x.toExponential().replace('e', 'D'), (x) => String(x).replace('.', ',')];

describe.each(TEXT_FORMATS)('$name', ({ extension, write }) => {
  test('keeps every digit, however the file is spelt and saved', () => {
    const readsBack = (mesh, spell, save, title) => {
      expect(corners(read(save(title + write(mesh, (x) => spell(x))), extension))).toEqual(expected(mesh));
    };
    const options = [SPELLINGS, Object.values(SAVED_AS), ['', 'A mesh of my cell\n']].map((list) =>
      fc.constantFrom(...list),
    );
    fc.assert(fc.property(meshes(doubles), ...options, readsBack), { seed: 4, numRuns: 60 });
  });

  test('names the line of a coordinate that is not a number', () => {
    const text = write(BOX, (x) => (x === 1.5 ? 'nan' : String(x)));
    const line = text.split('\n').findIndex((row) => row.includes('nan')) + 1;
    expect(() => read(text, extension)).toThrow(`m.${extension}, line ${line}: expected a finite number`);
  });
});

test.each(BINARY_FORMATS)('$name keeps every digit', ({ extension, write }) => {
  const numbers = extension === 'stl' ? fc.float({ noNaN: true, noDefaultInfinity: true }) : doubles;
  const readsBack = (mesh) => {
    expect(corners(read(write(mesh), extension))).toEqual(expected(mesh));
  };
  fc.assert(fc.property(meshes(numbers), readsBack), { seed: 5, numRuns: 40 });
});

describe.each([...TEXT_FORMATS, ...BINARY_FORMATS])('$name', ({ extension, write }) => {
  const whole = Buffer.from(write(BOX));

  test('cut off at any byte, is refused or has lost nothing', () => {
    for (let length = 1; length < whole.length; length++) {
      let mesh;
      try {
        mesh = read(whole.subarray(0, length), extension);
        meshSurface('m', mesh);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        continue;
      }
      expect(corners(mesh)).toEqual(expected(BOX));
    }
  });

  test('with any bytes changed, gives a wall or an InputError', () => {
    const isSafe = (changes) => {
      const damaged = Buffer.from(whole);
      for (const [at, byte] of changes) damaged[at] = byte;
      try {
        return meshSurface('m', read(damaged, extension)).patches.length >= 4;
      } catch (error) {
        if (error instanceof InputError) return true;
        throw error;
      }
    };
    const change = fc.tuple(fc.nat(whole.length - 1), fc.oneof(fc.nat(255), fc.integer({ min: 48, max: 57 })));
    fc.assert(fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), isSafe), { seed: 6, numRuns: 120 });
  });
});

test.each([
  ['off', 'OFF\n4000000000 1 0\n0 0 0\n', /m\.off, line 2: the header claims 4000000000 vertices/],
  [
    'ply',
    'ply\nformat ascii 1.0\nelement vertex 4000000000\nproperty float x\nend_header\n0\n',
    /claims 4000000000 vertex/,
  ],
  ['ply', 'ply\nformat binary_big_endian 1.0\nelement other 4000000000\nend_header\n', /claims 4000000000 other/],
  [
    'msh',
    '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4000000000\n1 0 0 0\n',
    /line 5: the header claims 4000000000 nodes/,
  ],
  [
    'msh',
    '$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4000000000 1 2\n0 1 0 1\n',
    /line 5: the header claims 4000000000 nodes/,
  ],
  [
    'stl',
    pack(true, ['solid'.padEnd(80), ['Uint32', 4e9], ['Float32', 0, 0]]),
    /byte 84: the header claims 4000000000 triangles/,
  ],
  ['stl', 'solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n', /line 4: .*cut off/],
  ['obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n', /line 4: a face uses vertex 4/],
  ['obj', 'v 0 0 0\nv 1 0 0\nv 0 1 0\nf 0 1 2\n', /line 4: "0" names no vertex/],
  ['off', 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n', /line 6: a face uses vertex 3/],
  ['off', 'OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 2 1\n', /line 6: .*more follow/],
  ['msh', '$MeshFormat\n4 0 8\n$EndMeshFormat\n', /format "4" is not read/],
  ['msh', '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 20 0 1 2 3\n', /line 6: elements of type 20/],
])('refuses a faulty %s file (%#)', (extension, content, message) =>
  expect(() => read(content, extension)).toThrow(message),
);

describe('OBJ', () => {
  const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n';

  test.each([
    ['a vertex and a face', 'v 0 0 0\nv 1 \\\n0 0\nv 0 1 0\nf 1 2 \\\n3\n'],
    ['a line, with no space before the backslash', 'v 0 0\\\n0\nv 1 0 0\nv 0 1 0\nf\\\n1\\\n2 3\n'],
    ['a material, by a word that is also a keyword', `usemtl \\\nv\n${TRIANGLE}s \\\nf\nf 1 2 3\n`],
    ['neither a comment nor a folder', `# C:\\cells\\\nv 0 0 0\nmtllib C:\\cells\\\n${TRIANGLE.slice(8)}f 1 2 3\n`],
  ])('a backslash continues %s', (_, text) => {
    expect(corners(read(text, 'obj')).flat(2)).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
  });

  test('continued lines still count in messages', () => {
    expect(() => read('v 0 \\\n0 \\\n0\nv 1 x 0\n', 'obj')).toThrow('line 4');
  });

  test('groups become parts and objects become pieces', () => {
    const { faces } = read(`${TRIANGLE}f 1 2 3\no my cell\ng head \\\nf\nf 1 2 3\ng default\nf 1 2 3\n`, 'obj');
    expect(faces.map(({ object, parts }) => [object, parts])).toEqual([
      [undefined, undefined],
      ['my cell', ['head', 'f']],
      ['my cell', undefined],
    ]);
  });
});

describe('line breaks mean nothing', () => {
  const reflowed = (text, breaks) =>
    text
      .trim()
      .split(/\s+/)
      .map((word, k) => word + (breaks[k % breaks.length] ? '\n' : ' '))
      .join('');
  const anyBreaks = (text, extension, head = '') =>
    fc.assert(
      fc.property(fc.array(fc.boolean(), { minLength: 1, maxLength: 12 }), (breaks) => {
        expect(corners(read(head + reflowed(text, breaks), extension))).toEqual(expected(BOX));
      }),
      { seed: 7, numRuns: 60, examples: [[[false]], [[true]]] },
    );
  const off = (extra) =>
    `8 12 0 ${BOX.vertices.map((point) => `${point.join(' ')} ${extra}`).join(' ')} ${BOX.faces.map((face) => `3 ${face.join(' ')}`).join(' ')}`;
  const stl = TEXT_FORMATS[0].write(BOX);

  test('in OFF', () => anyBreaks(`OFF ${off('')}`, 'off'));
  test('in OFF with normals', () => anyBreaks(`NOFF ${off('0 0 1')}`, 'off'));
  test('in the facets of STL', () => anyBreaks(stl.replace('solid a test', ''), 'stl', 'solid a vertex\n'));

  test('in an STL file of two named solids on one line', () => {
    const text = `${stl} a test ${stl.replace('a test', 'other')}`.replaceAll('\n', ' ');
    expect(read(text, 'stl').faces.map(({ object }) => object)).toEqual([
      ...Array(12).fill('a test'),
      ...Array(12).fill('other'),
    ]);
  });

  test('but values left over in free-format OFF are refused', () => {
    expect(() => read(`OFF ${off('').replace('8 12', '8 11')}`, 'off')).toThrow(InputError);
  });
});

test.each(['ascii', 'binary_big_endian'])('PLY strips in %s turn one way, and may be joined by repeats', (format) => {
  const points = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];
  const strips = [12, 0, 1, 2, 3, -1, 3, 3, 2, 1, 1, -1, -1];
  const header = `ply\nformat ${format} 1.0\nelement vertex 4\n${[...'xyz'].map((axis) => `property float ${axis}\n`).join('')}element tristrips 1\nproperty list int int vertex_indices\nend_header\n`;
  const body =
    format === 'ascii'
      ? ['0 0 0\n1 0 0\n0 1 0\n1 1 0\n', strips.join(' ')]
      : [
          ['Float32', ...points],
          ['Int32', ...strips],
        ];
  expect(read(pack(false, [header, ...body]), 'ply').faces.map((face) => face.corners.join(''))).toEqual([
    '012',
    '213',
    '231',
  ]);
});

test('Gmsh 2.2 nodes may carry their parameters', () => {
  const nodes = '$ParametricNodes\n3\n1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n3 0 1 0 2 1 0.5 0.5\n$EndParametricNodes';
  const text = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${nodes}\n$Elements\n1\n1 2 0 1 2 3\n$EndElements\n`;
  expect(corners(read(text, 'msh')).flat(2)).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
});
