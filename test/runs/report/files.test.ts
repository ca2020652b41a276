import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import type { RunResult } from '../../../runs/api/results.ts';
import { formatCsv } from '../../../runs/report/csv.ts';
import { writeReport } from '../../../runs/report/index.ts';
import { fitFrame } from '../../../runs/report/picture/camera.ts';
import { paintGlass } from '../../../runs/report/picture/raster.ts';
import { cornerNormals } from '../../../runs/report/picture/normals.ts';
import { Stage } from '../../../runs/report/stage/stage.ts';
import { box, named } from '../../core/brownian/bodies.ts';
import { compareResult, HOSTILE, mapResult, optimizeResult, studyResult, sweepResult } from './results.ts';
import { brick, readVtk, root, write } from './written.ts';

describe('formatCsv', () => {
  it('keeps numbers whole and text as text', () => {
    const cells = ['=1+1', ' @x', '-2', '+a', '\tb', 'a,"b"\nc', 'd;=e'];
    const [, row] = parse(formatCsv([...'abcdefghij'], [[...cells, -0.1 - 0.2, true, undefined]]));
    expect(row).toEqual([
      "'=1+1",
      "' @x",
      "'-2",
      "'+a",
      "'\tb",
      cells[5],
      cells[6],
      '-0.30000000000000004',
      'true',
      '',
    ]);
    expect(formatCsv(['d;=e'], [])).toBe('"d;=e"\n');
  });
});

describe('writeReport', () => {
  it('exports the body and the traps of a search with every digit', async () => {
    const result = { ...optimizeResult(brick, 2, { radius: [0.01, 0.03] }), shares: [0.25, 0.75] };
    const files = await write(result);
    const [body, traps] = [readVtk(files['body.vtk']), readVtk(files['traps.vtk'])];
    expect([body.points.length / 3, body.POLYGONS.length / 4]).toEqual([8, 12]);
    expect(Math.max(...body.points)).toBeCloseTo(3, 14);
    const [points, VERTICES] = [result.points.flat(), [1, 0, 1, 1]];
    expect(traps).toEqual({ points, VERTICES, site: [1, 2], radius: [0.01, 0.03], share: [0.25, 0.75] });
    const rows = parse<Record<string, number>>(files['traps.csv'], { columns: true, cast: true });
    expect(rows.map(({ x, y, z }) => [x, y, z])).toEqual(result.minima.flatMap(({ points }) => points));
    expect(rows[3]).toMatchObject({ traps: 2, minimum: 2, site: 2, energy: result.minima[1].energy, radius: 0.03 });
  });

  it('draws every N of a study, its transition and its fit', async () => {
    const files = await write(studyResult(brick, [1, 2, 3, 4, 9, 10, 20, 50, 100, 300]));
    expect(files['figures/gallery.svg'].match(/<use /g)).toHaveLength(20);
    expect(files['figures/energy.svg'].replace(/<[^>]*>/g, '')).toContain('off the plane at N = 4');
    expect(files['figures/limit.svg']).toContain('bcc lattice');
    expect(readVtk(files['traps/traps_9.vtk']).points).toHaveLength(27);
  });

  it('keeps the values of a map with their vertices', async () => {
    const body = named('ellipsoid');
    const files = await write(mapResult(body), body);
    const { points, regular } = readVtk(files['map.vtk']);
    expect(regular).toEqual(points.filter((_, at) => at % 3 === 0));
    const rows = parse<Record<string, number>>(files['map.csv'], { columns: true, cast: true });
    expect(rows.map((row) => row.regular)).toEqual(rows.map((row) => row.x));
  });

  it('draws the same picture in any units', async () => {
    const pictures = [];
    for (const size of [1, 25e-9]) {
      const body = box(3 * size, 2 * size, size);
      pictures.push((await write(optimizeResult(body, 4), body))['figures/placement.svg'].match(/<circle[^>]*>/g));
    }
    expect(pictures[0]!.length).toBeGreaterThan(4);
    expect(pictures[1]).toEqual(pictures[0]);
  });

  it('lists the sites of a large body with their decimals', async () => {
    const body = box(900, 600, 300);
    const result = optimizeResult(body, 1);
    expect((await write(result, body))['report.html']).toContain(`<td>${result.points[0][0].toFixed(8)}</td>`);
  });

  it('keeps a hostile name to the title line of a VTK file', async () => {
    const files = await write(optimizeResult(brick, 1, { domain: HOSTILE.repeat(5) }));
    expect(readVtk(files['body.vtk']).points).toHaveLength(24);
  });

  it.each<[string, () => RunResult]>([
    ['a study stopped before its first result', () => ({ ...studyResult(brick, []), status: 'interrupted' })],
    ['a study of one N', () => studyResult(brick, [5])],
    ['a search with no history', () => ({ ...optimizeResult(brick, 1), history: [], minima: [] })],
    ['a race with empty curves', () => compareResult(brick, [...'abcde'])],
    ['a sweep without its bodies', () => sweepResult()],
    ['a constant map', () => ({ ...mapResult(brick), max: mapResult(brick).min })],
  ])('writes no missing number for %s', async (_, result) => {
    for (const text of Object.values(await write(result()))) {
      expect(text.replace(/<script[^]*<\/script>|base64,[^"]*/g, '')).not.toMatch(/NaN|undefined|Infinity/);
    }
  });

  it('explains a folder that it cannot write', async () => {
    writeFileSync(join(root, 'file'), '');
    await expect(writeReport(join(root, 'file', 'run'), optimizeResult(brick, 1), brick)).rejects.toThrow(InputError);
  });
});

it('paints each pixel of an ellipsoid’s shadow', () => {
  const body = named('ellipsoid', 3, 2, 1);
  const { scene, home } = new Stage(body, body.triangulate(), { sites: 'volume' });
  const frame = fitFrame([scene], home, 400);
  const painted = paintGlass(scene, cornerNormals(scene), frame).filter((opacity) => opacity > 0).length;
  const [x, y, z] = frame.view.eye;
  const shadow = Math.PI * Math.hypot(2 * x, 3 * y, 6 * z) * (frame.scale / 3) ** 2;
  expect(painted / shadow).toBeCloseTo(1, 2);
});
