import { describe, expect, it } from 'vitest';
import { parsePart } from '../../../core/geometry/part.ts';
import { distance, toPoints, type Vec3 } from '../../../core/geometry/vector.ts';
import { openEdges } from '../../../core/triangles/stitch.ts';
import { weld } from '../../../core/triangles/weld.ts';
import { loadDomain } from '../../../geometries/index.ts';
import type { PathsResult } from '../../../runs/api/simulate.ts';
import type { SolveResult } from '../../../runs/api/solve.ts';
import { sampleFields } from '../../../runs/report/fields.ts';
import { box } from '../../core/brownian/bodies.ts';
import { compareResult, header, inputs, optimizeResult, studyResult, sweepResult } from './results.ts';
import { brick, readVtk, write } from './written.ts';

const textOf = (markup: string) =>
  markup
    .replace(/<script[^]*<\/script>/, '')
    .replace(/<\/t[dh]>/g, '|')
    .replace(/<[^>]*>/g, '');
const numbersOf = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).map((word) => Number(word.replace('−', '-'))));

/** What a reader does with a box's ticks: turns a pixel into a pair of values. */
function reader(panel: string) {
  const along = (name: 'x' | 'y') => {
    const group = panel.match(new RegExp(`<g class="${name}".*?</g>`))![0];
    const ticks = numbersOf(group, new RegExp(` ${name}="([-\\d.]+)"[^>]*>([−\\d.]+)<`, 'g'));
    const [[p, a], [q, b]] = [ticks[0], ticks.at(-1)!];
    // A label's baseline is 4 pixels below its tick.
    return (pixel: number) => a + ((b - a) * (pixel + (name === 'y' ? 4 : 0) - p)) / (q - p);
  };
  const [x, y] = [along('x'), along('y')];
  return ([across, down]: number[]) => [x(across), y(down)];
}

const near = (values: number[], digits = 1.7) => values.map((value) => expect.closeTo(value, digits));
const viewsOf = (svg: string) => svg.split('>along <').slice(1);
const ballsOf = (panel: string) => numbersOf(panel, /<g opacity="1"><circle cx="([\d.]+)" cy="([\d.]+)"/g);
const placed = (points: Vec3[], coplanar: boolean, changes = {}) => ({
  ...optimizeResult(brick, points.length, changes),
  points,
  coplanar,
  minima: [],
});
// prettier-ignore
const SPREAD: Vec3[] = [[0.5, 0.4, 0.2], [2.5, 0.7, 0.8], [1.1, 1.6, 0.7], [1.9, 1.2, 0.3]];

describe('the three views', () => {
  it('put each number beside the site of that row, where the axes and the scale bar say', async () => {
    const views = viewsOf((await write(placed(SPREAD, false)))['figures/views.svg']);
    expect(views).toHaveLength(3);
    views.forEach((panel, k) => {
      const [read, balls] = [reader(panel), ballsOf(panel)];
      const labels = numbersOf(panel.match(/<g class="letters">.*?<\/g>/)![0], /x="([\d.]+)" y="([\d.]+)">(\d)</g);
      expect(labels).toHaveLength(4);
      for (const [x, y, number] of labels) {
        const [beside] = balls.toSorted((p, q) => Math.hypot(p[0] - x, p[1] - y) - Math.hypot(q[0] - x, q[1] - y));
        expect(read(beside)).toEqual(near(SPREAD[number - 1].toSpliced(2 - k, 1)));
      }
      const [[pixels, length]] = numbersOf(panel, /class="scale"><path d="[^h]*h-([\d.]+)".*?>([\d.]+)</g);
      expect(read([pixels, 0])[0] - read([0, 0])[0]).toBeCloseTo(length, 2);
    });
  });

  it('see a tilted plane of sites edge on', async () => {
    const points = SPREAD.map(([x, y]): Vec3 => [x, y, 0.1 + 0.2 * x + 0.1 * y]);
    const files = await write(placed(points, true));
    for (const panel of viewsOf(files['figures/views.svg']).slice(1)) {
      const [[line]] = numbersOf(panel, /class="plane" d="M0 ([\d.]+)h/g);
      expect(ballsOf(panel).map(([, y]) => y)).toEqual(near([line, line, line, line], 0.5));
    }
    expect(textOf(files['report.html'])).toContain('w along (−0.1952, −0.0976, 0.9759)');
    expect((await write(placed(SPREAD, false)))['figures/views.svg']).not.toContain('class="plane"');
  });

  it('show the allowed region, fixed sites, the release point and what holds a site', async () => {
    const result = placed(SPREAD, false, {
      within: 'x > 1.1',
      fixed: [SPREAD[0]],
      from: [0.3, 1.5, 0.5],
      radius: [0.01],
    });
    const files = await write({ ...result, activeConstraints: [{ kind: 'within', sites: [3], multiplier: 0.25 }] });
    const [top] = viewsOf(files['figures/views.svg']);
    const at = (pattern: RegExp) => reader(top)(numbersOf(top, pattern)[0]);
    expect(at(/class="release" transform="translate\(([\d.]+) ([\d.]+)/g)).toEqual(near([0.3, 1.5]));
    expect(at(/<circle cx="([\d.]+)" cy="([\d.]+)" r="[\d.]+" fill="#3e4c59"/g)).toEqual(near([0.5, 0.4]));
    expect(at(/class="held"[^>]*><circle cx="([\d.]+)" cy="([\d.]+)"/g)).toEqual(near([1.1, 1.6]));
    const edge = numbersOf(
      top.match(/class="layer".*?<\/g>/)![0].replace(/fill[^ ]*|stroke[^ ]*/g, ''),
      /([\d.]+) ([\d.]+)/g,
    );
    expect(Math.min(...edge.map((pixel) => reader(top)(pixel)[0]))).toBeCloseTo(1.1, 1.7);
    expect(textOf(files['report.html'])).toContain('edge of the allowed region|3|0.25|');
  });
});

it('looks from where --view says', async () => {
  const balls = async (view: string) =>
    ballsOf((await write(placed(SPREAD, false), brick, { view }))['figures/placement.svg']);
  // Sites are drawn from the back to the front. From +x, y runs to the right.
  const [front, back] = [await balls('x'), await balls('-long')];
  const ys = SPREAD.toSorted((p, q) => p[0] - q[0]).map(([, y]) => y);
  expect(front.map(([x]) => x / 179)).toEqual(near(ys));
  expect(back.map(([x]) => 2 - x / 179).reverse()).toEqual(near(ys));
});

it('plots the mean time against N only if there is one', async () => {
  const study = studyResult(brick, [1, 2, 4]);
  expect(await write(study)).not.toHaveProperty(['figures/time.svg']);
  const svg = (await write({ ...study, results: study.results.map((row) => ({ ...row, meanTime: 8 / row.traps })) }))[
    'figures/time.svg'
  ];
  const symbols = numbersOf(svg, /<path transform="translate\(([\d.]+) ([\d.]+)/g).slice(0, 3);
  expect(symbols.flatMap(reader(svg))).toEqual(near([1, 8, 2, 4, 4, 2]));
});

it.each([
  [[1, 2, 3, 4, 5, 6, 7, 8], false],
  [[10, 20, 50, 100, 300], true],
])('draws the limit of N = %j: %s, also from a stored fit that was never tested', async (counts, drawn) => {
  const study = studyResult(brick, counts);
  const files = await write({ ...study, fit: { ...study.fit!, supported: undefined } });
  expect('figures/limit.svg' in files).toBe(drawn);
  expect(files['report.html'].includes('No limit for large N')).toBe(!drawn);
});

it('leads a comparison with the unaided rate', async () => {
  const race = compareResult(brick, ['newton', 'swarm']);
  const files = await write({ ...race, optimizers: race.optimizers.map((row) => ({ ...row, successRate: 0.75 })) });
  expect(textOf(files['report.html'])).toContain('swarm|0% (0–49)|75%');
  expect(files['figures/success.svg']).toContain('swarm (0%)');
});

it('draws the branches of a sweep, solid where each is the best, and each value in its own body', async () => {
  const files = await write(sweepResult(), brick, { bodyAt: async (c) => box(3, 2, c) });
  const svg = files['figures/bifurcation.svg'];
  const read = reader(svg);
  const curves = [...svg.matchAll(/class="series" d="([^"]*)"([^>]*)/g)].slice(0, 4).map(([, path, look]) => {
    const points = numbersOf(path, /([\d.]+),([\d.]+)/g).map(read);
    return { dashed: look.includes('dasharray'), points, ends: [...points[0], ...points.at(-1)!] };
  });
  expect(curves.map(({ dashed, ends }) => [dashed, ...ends])).toEqual([
    [true, ...near([1.75, Math.sqrt(0.5), 2, Math.sqrt(0.75)])],
    [true, ...near([1.5, 0.2, 1.75, 0.2])],
    [false, ...near([1, 0, 1.75, Math.sqrt(0.5)])],
    [false, ...near([1.75, 0.2, 2, 0.2])],
  ]);
  for (const [c, thickness] of curves[2].points) expect(thickness ** 2).toBeCloseTo(Math.max(0, c - 1.25), 2);
  expect(
    numbersOf(svg, /class="rule" d="M([\d.]+) (0)/g)
      .slice(0, 2)
      .map((pixel) => read(pixel)[0]),
  ).toEqual(near([1.25, 1.75], 2));
  expect(Math.max(...readVtk(files['traps/body_2.vtk']).points.filter((_, at) => at % 3 === 2))).toBeCloseTo(1.5, 12);
  expect(Object.keys(files).filter((name) => name.startsWith('traps/traps_4_'))).toHaveLength(3);
});

it('states and marks a repair', async () => {
  // prettier-ignore
  const vertices = [[0, 0, 0], [3, 0, 0], [3, 2, 0], [0, 2, 0], [0, 0, 1], [3, 0, 1], [3, 2, 1], [0, 2, 1]] as Vec3[];
  // prettier-ignore
  const faces = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [2, 3, 7, 6], [3, 0, 4, 7]];
  const open = await loadDomain({ kind: 'mesh', vertices, faces }, { repair: true });
  const files = await write(placed(SPREAD, false), open);
  expect(textOf(files['report.html'])).toContain('hole capped|3.0000|');
  expect(
    readVtk(files['regions.vtk'])
      .points.filter((_, at) => at % 3 === 0)
      .every((x) => Math.abs(x - 3) < 1e-12),
  ).toBe(true);
  const [top] = viewsOf(files['figures/views.svg']);
  expect(reader(top)(numbersOf(top, /class="repair" transform="translate\(([\d.]+) ([\d.]+)/g)[0])[0]).toBeCloseTo(
    3,
    1.7,
  );
});

it('pictures and exports the fields of a slab that absorbs at one end', async () => {
  const time = (x: number) => x * (3 - x / 2);
  const end = {
    vertices: Float64Array.of(0, 0, 0, 0, 0, 1, 0, 2, 1, 0, 2, 0),
    triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  };
  const fields = await sampleFields(
    brick,
    { side: 'interior', points: [], radii: [], balls: true },
    {
      sample: async (points) => points.filter((_, at) => at % 3 === 0).map(time),
      fluxes: async () => [{ ...end, flux: new Float64Array(4).fill(0.5) }],
    },
  );
  const result: SolveResult = {
    ...header,
    ...{ command: 'solve', inputs: { ...inputs, absorb: 'x < 0.001' }, sites: 'volume', points: [], targets: [] },
    ...{ meanTime: 3, shares: [1], errorEstimate: 1e-6, toleranceMet: true, unknowns: 1 },
  };
  const files = await write(result, brick, { fields });
  for (const name of ['slice.vtk', 'wall.vtk']) {
    const { points, meanTime } = readVtk(files[name]);
    expect(meanTime).toEqual(points.filter((_, at) => at % 3 === 0).map(time));
  }
  expect(readVtk(files['flux.vtk'])).toMatchObject({ flux: [0.5, 0.5, 0.5, 0.5], absorber: [1, 1, 1, 1] });
  const svg = files['figures/slice.svg'];
  const contours = numbersOf(svg.match(/d="([^"]*)" fill="none" stroke="#fff"/)![1], /([\d.]+) ([\d.]+)/g);
  const levels = new Set(contours.map((pixel) => time(reader(svg)(pixel)[0]).toFixed(1)));
  expect([...levels].sort()).toEqual(['1.0', '2.0', '3.0', '4.0']);
  expect(textOf(files['figures/flux.svg'])).toContain('≈ 0.5 everywhere');
});

it('samples the wall on the rims of windows and of a part', async () => {
  const part = parsePart('x > 2.47', brick, '--absorb');
  const problem = { side: 'interior', points: [[1, 1, 1]], radii: [0.3], balls: false, part } as const;
  const { wall } = await sampleFields(brick, problem, {
    sample: async (x) => x.slice(0, x.length / 3),
    fluxes: async () => [],
  });
  const count = (level: (point: Vec3) => number) =>
    toPoints(wall.vertices).filter((point) => Math.abs(level(point)) < 1e-5).length;
  expect(count((point) => distance(point, [1, 1, 1]) - 0.3)).toBeGreaterThan(20);
  expect(count(([x]) => x - 2.47)).toBeGreaterThan(20);
  expect(openEdges(weld(wall.vertices, wall.triangles))).toEqual([]);
});

it('plots survival at the times that were asked for', async () => {
  const result: PathsResult = {
    ...header,
    ...{
      command: 'simulate',
      inputs: { ...inputs, radius: [0.1], times: [1, 3] },
      sites: 'volume',
      points: [SPREAD[0]],
      seed: 1,
    },
    ...{
      meanTime: 2,
      standardError: 0.02,
      shares: [1],
      shareErrors: [0],
      paths: 10_000,
      steps: 1,
      survival: [0.6, 0.22],
    },
    survivalCurve: [0, 1, 2, 4, 8].map((time) => ({ time, survival: Math.exp(-time / 2) })),
  };
  const files = await write(result);
  const svg = files['figures/survival.svg'];
  const symbols = numbersOf(svg, /<path transform="translate\(([\d.]+) ([\d.]+)/g).slice(0, 2);
  expect(symbols.flatMap(reader(svg))).toEqual(near([1, 0.6, 3, 0.22]));
  expect(files['survival.csv']).toContain(`\n2,${Math.exp(-1)},0.00482`);
  expect(textOf(files['report.html'])).toContain('2.000 ± 0.020');
});

it('keeps the figures of 5,000 windows small', async () => {
  const files = await write(optimizeResult(brick, 5000, { radius: [0.001] }, true));
  const figures = Object.entries(files).filter(([name]) => name.endsWith('.svg'));
  expect(Math.max(...figures.map(([, text]) => text.length))).toBeLessThan(250e3);
  expect(files['report.html'].length).toBeLessThan(1.5e6);
  // Three faces of a box are seen, which are half of its area.
  expect(files['figures/placement.svg'].match(/h\.01/g)!.length / 5000).toBeCloseTo(0.5, 1);
});
