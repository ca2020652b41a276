import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { decodeText } from '../../../geometries/text/file.ts';
import { parsePoints, readPoints } from '../../../geometries/text/points.ts';
import { SAVED_AS, scratchFiles } from '../files.ts';

const write = scratchFiles();
const POINTS = [
  [0.3, 0.1, -0.2],
  [-0.4, 0.003, 1],
];

describe('gives the same points for', () => {
  test.each(
    Object.entries({
      'bare rows': '0.3,0.1,-0.2\n-0.4,0.003,1\n',
      'aligned columns': '   0.3    0.1   -0.2\n  -0.4  0.003      1\n',
      'tabs mixed with spaces': '0.3\t0.1\t-0.2\n-0.4 0.003\t\t1\n',
      'a European spreadsheet': 'sep=;\nX;Y;Z;\n;;;\n0,3;0,1;-0,2;\n-0,4;0,003;1;\n',
      'decimal commas between spaces': '0,3 0,1 -0,2\n-0,4 0,003 1\n',
      'quoted decimal commas': '"x","y","z"\n"0,3","0,1","-0,2"\n"-0,4","0,003","1"\n',
      "Fortran's exponents": '3.0D-1 1.0d-1 -2.0D-01\n-4.0D-1 3.0D-3 1.0D+0\n',
      'a title with numbers above the header': 'Run 1, 2, 3, 4\n\nx,y,z\n0.3,0.1,-0.2\n-0.4,0.003,1\n',
      'a title above bare rows': 'Traps of run 7\n0.3,0.1,-0.2\n-0.4,0.003,1\n',
      'a title that mentions the axes': 'Positions x y z of the traps\n0.3 0.1 -0.2\n-0.4 0.003 1\n',
      'columns in another order, with extras':
        'id,Z,note,x,radius,Y\n1,-0.2,"a, ""b""\nc",0.3,9,0.1\n2,1,,-0.4,9,0.003\n',
      'units in the names': 'z (µm) y (µm) x (µm)\n-0.2 0.1 0.3\n1 0.003 -0.4\n',
      'a row of units': 'x,y,z\n[µm],[µm],[µm]\n0.3,0.1,-0.2\n-0.4,0.003,1\n',
      'a commented header with an empty last column': '# z,y,x,note\n-0.2,0.1,0.3,\n1,0.003,-0.4,a\n',
      'a closing remark': 'A 0.3 0.1 -0.2\nB -0.4 0.003 1\n# x y z in microns\n',
      'compound names': 'Position Z,Position Y,Position X,max\n-0.2,0.1,0.3,5\n1,0.003,-0.4,5\n',
      "NumPy's commented header": '# n z y x\n1 -0.2 0.1 0.3\n2 1 0.003 -0.4\n',
      'a commented header with other delimiters': '# z, y, x\n-0.2 0.1 0.3\n1 0.003 -0.4\n',
      "pandas' index": ',x,y,z\n0,0.3,0.1,-0.2\n1,-0.4,0.003,1\n',
      "R's row names": '"x" "y" "z"\n"1" 0.3 0.1 -0.2\n"2" -0.4 0.003 1\n',
      'labels without a header': '2\ntraps\nA 0.3 0.1 -0.2\nB -0.4 0.003 1\n',
      comments: '% made by hand\n0.3,0.1,-0.2 # 1 of 2\n// 9,9,9\n-0.4,0.003,1\n',
      'two files joined': 'x,y,z\n0.3,0.1,-0.2\nx,y,z\n-0.4,0.003,1\n',
      triples: '[[0.3, 0.1, -0.2], [-0.4, 3.0D-3, 1]]',
      'a result of optimize': JSON.stringify({ energy: -1, points: POINTS }),
      objects: '[{"X": 0.3, "Y": 0.1, "Z": -0.2}, {"z": "1", "y": 0.003, "x": -0.4, "r": 2}]',
    }),
  )('%s', (_, text) => expect(parsePoints(text, 'p.txt')).toEqual(POINTS));
});

test.each([
  ['0.1,0,0\n0.2,NaN,0\n', /p\.csv, line 2: y is "NaN"/],
  ['NaN,0,0\n0.2,0.1,0\n', /line 1: .* is not a point/],
  ['0.1,O.2,0\n0.2,0.1,0\n', /line 1: .* is not a point/],
  ['0.1 0.2\n0.2 0.1 0\n', /line 1: .* is not a point/],
  ['0.1,0,0\n#N/A,0,0\n', /line 2: x is "#N\/A"/],
  ['x,y,z\n0.1,0,0\n\n0.2,0.', /line 4: z is missing/],
  ['x\ty\tz\tr\n1\t2\t3\t4\n1\t\t3\t4\n', /line 3: y is missing/],
  ['x\ty\tz\tnote\n1 234,5\t2\t3\t\n', /line 2: x is "1 234,5"/],
  ['[[0, NaN, 0]]', /point 1 is/],
  ['0.1,0,0\nx,y,z\n0.2,0,0\n', /line 2: x is "x"/],
  ['x,y,z,note\n0,3,1,2,first\n', /line 2: there are 5 values under 4 column names/],
  ['name x y z note\ntrap 1 0.1 0.2 0.3 first\n', /line 2: there are 6 values under 5 column names/],
  ['x,y\n0.1,0.2\n', /line 2: .* is not a point/],
  ['1,0.1,0.2,0.3\n', /line 1: there are 4 numbers and no column names/],
  ['x,y,z\n0,3,0,1,0,2\n', /line 2: there are 6 values under 3 column names/],
  ['x\ty\tz\n1,234\t0\t0\n', /line 2: "1,234" is ambiguous/],
  ['x;y;z\n0,5;1.234;0\n', /line 2: "1.234" is ambiguous/],
  ['x,y,z,X\n1,2,3,4\n', /line 1: the columns "x" and "X"/],
  ['r,theta,phi\n0.5,1,2\n', /line 1: .* are not x, y and z/],
  ['x,y,z\n"0.1,0,0\n', /line 2: a quotation mark/],
  ['traps,x,y,z\n1,0,0,0\n2,0.5,0,0\n', /line 3: .*several placements/],
  ['x,y,z\n', /holds no points/],
  ['[[0, 0, 0], [1, 2]]', /point 2 is "\[1,2\]"/],
])('refuses %j', (text, message) => expect(() => parsePoints(text, 'p.csv')).toThrow(message));

test('reads a file by its path, and says what is wrong with one that it cannot read', async () => {
  expect(await readPoints(write('P.JSON', SAVED_AS['UTF-16'](JSON.stringify(POINTS))))).toEqual(POINTS);
  await expect(readPoints('no-such-file.csv')).rejects.toThrow(/no such file/);
  await expect(readPoints(write('empty.csv', ''))).rejects.toThrow(/is empty/);
  await expect(readPoints(write('book.xlsx', 'PK\x03\x04\x14\0\0\0\x08'))).rejects.toThrow(/not a text file/);
});

test('any table of points is read back exactly, however it is laid out and saved', () => {
  const coordinate = fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((x) => x + 0);
  const layout = fc.record({
    points: fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 5 }),
    columns: fc.shuffledSubarray(['x', 'Y', 'z', 'id', 'radius'], { minLength: 5 }),
    delimiter: fc.constantFrom(',', ', ', ';', '\t', '  '),
    title: fc.constantFrom('', 'Traps, second try\n'),
    exponent: fc.constantFrom('e', 'E', 'D'),
    save: fc.constantFrom(...Object.values(SAVED_AS)),
  });
  const readsBack = ({ points, columns, delimiter, title, exponent, save }) => {
    const spell = (x) =>
      x
        .toExponential()
        .replace('e', exponent)
        .replace('.', delimiter === ';' ? ',' : '.');
    const rows = points.map((point) => columns.map((name) => spell(point['xYz'.indexOf(name)] ?? 7)));
    const text = `${title}${[columns, ...rows].map((cells) => cells.join(delimiter)).join('\n')}\n`;
    expect(parsePoints(decodeText(save(text), 'p.csv'), 'p.csv')).toEqual(points);
  };
  fc.assert(fc.property(layout, readsBack), { seed: 2, numRuns: 200 });
});

test('any text gives finite points or an InputError', () => {
  const piece = fc.constantFrom(
    '1',
    '0.5',
    '-',
    'e',
    'x',
    'y',
    'z',
    ',',
    ';',
    ' ',
    '\t',
    '\n',
    '"',
    '#',
    '[',
    ']',
    '1,2,3\n',
  );
  const isSafe = (pieces) => {
    try {
      return parsePoints(pieces.join(''), 'p.csv').flat().every(Number.isFinite);
    } catch (error) {
      return error instanceof InputError;
    }
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 30 }), isSafe), { seed: 3, numRuns: 500 });
});
