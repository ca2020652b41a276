import { expect, test } from 'vitest';
import thomson from '../../../docs/examples/thomson.ts';
import { InputError } from '../../../core/errors.ts';
import { loadOptimizer } from '../../../optimizers/load.ts';
import { search, sweep } from '../../../runs/executor/search.ts';
import { finish, settingOf, shape, writeModule } from './settings.ts';

const sphere = shape('sphere');
const defaults = { seed: 1, workers: 1, optimizer: 'basin-hopping' };
const run = async (setting, options) => (await finish(search(setting, { ...defaults, ...options }))).outcome.placement;

test('the Thomson example gives the best known energies', async () => {
  // Wikipedia's table of the Thomson problem.
  const known = { 2: 0.5, 5: 6.474691495, 7: 14.45297741, 12: 49.16525306, 16: 92.9116553, 32: 412.2612747 };
  const setting = await settingOf(sphere, 'docs/examples/thomson.ts');
  const { outcome } = await finish(sweep(setting, { ...defaults, traps: Object.keys(known).map(Number), starts: 2 }));
  for (const { traps, energy, isLocalMinimum, points } of outcome.placements) {
    expect(Math.abs(energy / known[traps] - 1)).toBeLessThan(1e-9);
    expect(isLocalMinimum).toBe(true);
    for (const point of points) expect(Math.hypot(...point)).toBeCloseTo(1, 11);
  }
});

test('an objective and an optimiser from files run together in a worker', async () => {
  // The octahedron at radius r has 6r² + c/r, which is least where 12r³ = c.
  const c = 6 * Math.SQRT2 + 1.5;
  const setting = await settingOf(shape('sphere', 2), 'docs/examples/ion-trap.js');
  const placement = await run(setting, { traps: 6, starts: 2, optimizer: 'docs/examples/annealing.js' });
  expect(placement).toMatchObject({ optimizer: 'annealing', converged: true });
  expect(placement.energy).toBeCloseTo((1.5 * c) / Math.cbrt(c / 12), 7);
  expect(placement.polishGain).toBeGreaterThan(0);
});

test.each([
  ['on the wall of a 25 nm ball', 25e-9, 'surface'],
  ['in a volume, where they end against the wall', 1, 'volume'],
])('charges with no gradient %s', async (_, radius, sites) => {
  const setting = await settingOf(shape('sphere', radius), { sites, energy: thomson.energy });
  const placement = await run(setting, { traps: 5, starts: 2, workers: 2 });
  expect(placement.energy * radius).toBeCloseTo(6.474691495, 7);
  expect(placement).toMatchObject({ converged: true, isLocalMinimum: true });
});

test("the body's rotations are not assumed of an objective that lacks them", async () => {
  const energy = ([[x, y, z]]) => 1e-20 * ((x - 0.3) ** 2 + (y + 0.2) ** 2 + (z - 0.1) ** 2);
  const { points } = await run(await settingOf(sphere, { energy }), { traps: 1 });
  [0.3, -0.2, 0.1].forEach((value, a) => expect(points[0][a]).toBeCloseTo(value, 6));
});

test.each([
  ['energy: () => NaN', /returned NaN/],
  ['energy() { throw new Error("boom"); }', /threw "boom"/],
  ['energy: () => Infinity', /was Infinity/],
  ['energy: ([[x]]) => x, gradient: () => [[1, 0, 0]]', /one triple for each/],
  ['energy: ([[x]]) => x, gradient: () => [[2, 0, 0], [0, 0, 0]]', /disagrees/],
  ['energy: ([[x]]) => (x < -0.99 ? NaN : x)', /returned NaN/],
  ['sites: "wall", energy: () => 0', /sites must be/],
  ['name: Object.create(null), energy: () => 0', /name must be text/],
  ['energy: ([[x]]) => x, gradient: (points) => points.map(() => [Symbol(), 0, 0])', /returned Symbol/],
  ['__proto__: { get name() { throw new Error("boom"); } }, energy: () => 0', /failed to load: boom/],
  ['energy: ([[x]]) => x, gradient: () => ({ get length() { throw 1; } })', /threw "1" in gradient/],
  ['value: () => 0', /not an objective/],
])('a faulty objective is named: %s', async (body, message) => {
  const path = writeModule('faulty.mjs', `export default { ${body} };`);
  const error = await settingOf(sphere, path)
    .then((setting) => run(setting, { traps: 2 }))
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain(path);
});

test.each([
  [
    function* (_, { x }) {
      yield { type: 'step', x, energy: NaN };
    },
    /energy NaN/,
  ],
  [
    function* ({ objective }, { x }) {
      yield objective.evaluate(x.fill(NaN));
    },
    /NaN/,
  ],
  [
    async function* () {
      yield { type: 'step', x: [1], energy: 0 };
    },
    /6 finite numbers/,
  ],
  [() => [], /without a placement/],
  [() => undefined, /threw/],
])('a faulty optimiser is named: %#', async (faulty, message) => {
  const attempt = run(await settingOf(sphere), { traps: 2, optimizer: { name: 'mine', run: faulty } });
  await expect(attempt).rejects.toThrow(message);
  await expect(attempt).rejects.toThrow(/optimiser mine/);
});

test('a throw in a worker names the module, after the starts that came before it', async () => {
  const optimizer = writeModule(
    'third.ts',
    `let calls: number = 0;
     export default function* ({ objective }, { x }) {
       if (++calls === 3) throw new Error('boom');
       yield { type: 'step', x, energy: objective.evaluate(x) };
     }`,
  );
  const events = [];
  const job = search(await settingOf(sphere), { ...defaults, traps: 2, optimizer });
  const error = await job.events.forEach((event) => events.push(event)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(`${optimizer} threw "boom"`);
  expect(events.filter(({ type }) => type === 'record')).toHaveLength(2);
});

test('an unknown name is answered with the known ones', async () => {
  await expect(loadOptimizer('newton')).rejects.toThrow(/multistart-newton/);
  await expect(settingOf(sphere, 'captur')).rejects.toThrow(/capture/);
});
