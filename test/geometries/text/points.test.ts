import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { decodeText } from '../../../geometries/text/file.ts';
import { parseSites, readSites } from '../../../geometries/text/points.ts';
import { SAVED_AS, scratchFiles } from '../files.ts';

const write = scratchFiles();
const parsePoints = (text, file) => parseSites(text, file).points;
const readPoints = async (path) => (await readSites(path)).points;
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
      "R's write.csv": '"","V1","V2","V3"\n"1",0.3,0.1,-0.2\n"2",-0.4,0.003,1\n',
      "R's write.csv2": '"";"X1";"X2";"X3"\n"a";0,3;0,1;-0,2\n"b";-0,4;0,003;1\n',
      "R's write.table": '"V1" "V2" "V3"\n"1" 0.3 0.1 -0.2\n"2" -0.4 0.003 1\n',
      "R's write.table with commas": '"z","y","x"\n"4",-0.2,0.1,0.3\n"7",1,0.003,-0.4\n',
      "R's write.table without quotes": 'V1\tV2\tV3\n1\t0.3\t0.1\t-0.2\n2\t-0.4\t0.003\t1\n',
      "pandas' index under 0,1,2": ',0,1,2\n0,0.3,0.1,-0.2\n1,-0.4,0.003,1\n',
      'quoted numbers as names': '"1","2","3"\n0.3,0.1,-0.2\n-0.4,0.003,1\n',
      "ParaView's names": '"Result","Points:0","Points:1","Points:2"\n7,0.3,0.1,-0.2\n7,-0.4,0.003,1\n',
      "Slicer's markups":
        '# Markups fiducial file version = 5.2\n# CoordinateSystem = LPS\n' +
        '# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n' +
        '1,0.3,0.1,-0.2,0,0,0,1,1,1,0,F-1,,,2,0\n2,-0.4,0.003,1,0,0,0,1,1,1,0,F-2,,,2,0\n',
      'a commented header above empty cells': '# id,x,y,z,label,desc\n1,0.3,0.1,-0.2,,\n2,-0.4,0.003,1,,\n',
      'a remark that some rows leave out': 'x,y,z,why\n0.3,0.1,-0.2\n-0.4,0.003,1,second\n',
      'positions beside velocities': 'vel_x,vel_y,vel_z,pos_x,pos_y,pos_z\n9,9,9,0.3,0.1,-0.2\n9,9,9,-0.4,0.003,1\n',
      'a label that all rows share': 'kind,x,y,z\nmax,0.3,0.1,-0.2\nmax,-0.4,0.003,1\n',
      'units alone': 'um,um,um\n0.3,0.1,-0.2\n-0.4,0.003,1\n',
      'two files with units joined': 'x (m) y (m) z (m)\n0.3 0.1 -0.2\nx (m) y (m) z (m)\n-0.4 0.003 1\n',
      'a list for each axis': '{"z": [-0.2, 1], "y": [0.1, 0.003], "x": [0.3, -0.4]}',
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
  ['id,t,x,y,z,volume\n1,0.3,0.4,0.5,0.2\n', /line 2: there are 5 values under 6 column names/],
  ['id\tx\ty\tz\tmass\n1\t1\t2\t3\t4\n2\t2\t3\t4\n', /line 3: there are 4 values under 5/],
  ['# id,x,y,z\n1,0.3,0.4\n', /line 2: there are 3 values under 4/],
  ['# id x y z\n1 0.3 0.4\n', /line 2: there are 3 values under 4/],
  ['# z y x in microns\n0.1 0.3 0.4\n', /line 2: there are 3 values/],
  ['x,y,radius\n0.3,0.4,0.05\n', /there is no z/],
  ['# x y t\n0.3 0.4 5\n', /there is no z/],
  ['name;x;y;area\nA;0,3;0,4;5\n', /there is no z/],
  ['x,y,z_err\n0.3,0.4,0.05\n', /there is no z/],
  ['x,y\n1,0.3,0.4\n', /there is no z/],
  ['row col plane\n1 3 4\n', /--columns/],
  ['Zeile\tSpalte\tEbene\n1\t3\t4\n', /--columns/],
  ['axis-0,axis-1,axis-2\n1,3,4\n', /--columns axis-2,axis-1,axis-0/],
  ['label centroid-0 centroid-1 centroid-2\n1 1 3 4\n', /--columns centroid-2,centroid-1,centroid-0/],
  ['V1,V2,V3,V4\n1,1,3,4\n', /--columns/],
  ['0,1,2\n0.3,0.4,0.5\n', /header that pandas writes/],
  ['0\t1\t2\n3\t4\t5\n', /header that pandas writes/],
  ['name,x,y,z\nA,1,2,3\nB,1,1,1\nTotal,2,3,4\n', /line 4: "Total" marks a row of totals/],
  ['A 1 2 3\nB 1 1 1\nmean: 1 1.5 2\n', /line 3: "mean:"/],
  ['x,y,z,Label\n1,2,3,a\n1,1,1,b\n0,0.7,1.4,SD\n', /line 4: "SD"/],
  ['id,x,y,z\n1,1,2,3\n2,1,1,1\n,2,3,4\n', /line 4: .* total or the mean/],
  ['x (um),y (um),z (slice)\n1,2,3\n', /in µm but .* in voxels/],
  ['x,y,z\nnm,nm,µm\n1,2,3\n', /in nm but/],
  ['1,2,3,4,5\n1,2,3,4,6\n1,2,3,4,7\n', /transposed/],
  ['p1,p2,p3,p4\n1,2,3,4\n1,2,3,4\n1,2,3,4\n', /transposed/],
  ['x,1,2,3\ny,4,5,6\nz,7,8,9\n', /transposed/],
  [',A,B,C\nx,1,2,3\ny,4,5,6\nz,7,8,9\n', /transposed/],
  ['[[1, 2], [3, 4], [5, 6]]', /transposed/],
  ['x,y,z\n', /holds no points/],
  ['[[0, 0, 0], [1, 2]]', /point 2 is "\[1,2\]"/],
])('refuses %j', (text, message) => expect(() => parsePoints(text, 'p.csv')).toThrow(message));

test.each([
  ['index,axis-0,axis-1,axis-2\n0,-0.2,0.1,0.3\n1,1,0.003,-0.4\n', ['axis-2', 'axis-1', 'axis-0']],
  ['7 -0.2 0.1 0.3\n8 1 0.003 -0.4\n', [4, 3, 2]],
  ['x,y,z\n-0.2,0.1,0.3\n1,0.003,-0.4\n', ['Z', 2, 'x']],
  ['Title\nup (m) east (m) north (m)\n-0.2 0.3 0.1\n1 -0.4 0.003\n', ['east', 'north (m)', 'up']],
  ['0,1,2\n0.3,0.1,-0.2\n-0.4,0.003,1\n', [0, 1, 2]],
  ['0,1,2\n-0.2,0.1,0.3\n1,0.003,-0.4\n', ['2', '1', '0']],
  ['id,t,x,y,z,volume\n1,0.3,0.1,-0.2,5\n2,-0.4,0.003,1,5\n', [2, 3, 4]],
  ['[[7, 0.3, 0.1, -0.2], [7, -0.4, 0.003, 1]]', [2, 3, 4]],
  ['[{"u": 0.3, "v": 0.1, "w": -0.2}, {"u": -0.4, "v": 0.003, "w": 1}]', ['u', 'v', 'w']],
])('%j has the columns %j', (text, columns) =>
  expect(parseSites(text, 'p.txt', { columns })).toEqual({ points: POINTS, warnings: [] }),
);

test.each([
  ['x,y,z\n1,2,3\n', { columns: ['x', 'y', 'w'] }, /no column "w"/],
  ['1,2,3\n', { columns: [1, 2, 4] }, /no column "4"/],
  ['x,y,z\n1,2,3\n', { columns: ['x', 1, 'z'] }, /twice/],
  ['1,2,3,4\n2,3,4\n', { columns: [1, 2, 3] }, /line 2: there are 3 fields/],
  [',0,1,2,3\n0,5,6,7,8\n', { columns: [1, 2, 3] }, /names in this header, or numbers/],
  ['0,1,2\n5,6,7\n', { columns: [1, 2, 3] }, /pandas/],
  ['x,y,z,diameter\n1,2,3,4\n', { radii: 'read' }, /not a diameter/],
  ['x,y,z,r,g,b\n1,2,3,4,5,6\n', { radii: 'read' }, /needs a column called radius/],
  ['x,y,z,inner radius,outer radius\n1,2,3,4,5\n', { radii: 'read' }, /could each be/],
  ['x,y,z,radius\n1,2,3,0\n', { radii: 'read' }, /line 2: the radius is "0"/],
  ['x_um,y_um,z_um,radius_nm\n1,2,3,40\n', { radii: 'read' }, /in µm but .* in nm/],
  ['[[1, 2, 3]]', { radii: 'read' }, /--radius column needs/],
])('%j with %j is refused', (text, options, message) =>
  expect(() => parseSites(text, 'p.txt', options)).toThrow(message),
);

test.each([
  'x,y,z,radius\n1,2,3,0.5\n',
  'R (µm);x;y;z\n0,5;1;2;3\n',
  'x,y,z,r,Radius\n1,2,3,9,0.5\n',
  '[{"x": 1, "y": 2, "z": 3, "radius": 0.5}]',
])('the radius in %j is read, or is said to go unused', (text) => {
  expect(parseSites(text, 'p.txt', { radii: 'read' })).toEqual({ points: [[1, 2, 3]], radii: [0.5], warnings: [] });
  expect(parseSites(text, 'p.txt', { radii: 'warn' }).warnings).toEqual([expect.stringContaining('--radius column')]);
  expect(parseSites(text, 'p.txt').warnings).toEqual([]);
});

test.each([
  ['east north up\n1 2 3\n', /for a title/],
  ['1,0.5,0.5\n2,0.1,0.5\n3,0.2,0.1\n', /counts the rows/],
  ['# CoordinateSystem = RAS\n# columns = id,x,y,z\n1,1,2,3\n', /LPS/],
])('%j is read with a warning', (text, warning) =>
  expect(parseSites(text, 'p.txt').warnings).toEqual([expect.stringMatching(warning)]),
);

test('too many rows are refused before any is parsed', () => {
  expect(() => parseSites('not a point\n'.repeat(3e6), 'p.csv')).toThrow(/more than 1,000,000 rows/);
  expect(() => parseSites('not a point\n'.repeat(2e5), 'p.csv', { radii: 'warn' })).toThrow(/more than 100,000 rows/);
  expect(() => parseSites(`[${'[?],'.repeat(3e6)}`, 'p.json')).toThrow(/more than 1,000,000 rows/);
});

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
