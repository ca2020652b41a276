import { describe, expect, it } from 'vitest';
import { createDomain } from '../../core/geometry/domain.ts';
import { distance, flatten, toPoints } from '../../core/geometry/vector.ts';
import { Polyhedron, polyhedronOf } from '../../core/polyhedron/mesh.ts';
import { refineWhere } from '../../core/polyhedron/refine.ts';
import { createRandom } from '../../core/random.ts';
import { meshSurface } from '../../geometries/mesh/index.ts';
import { captureEnergy } from '../../objectives/capture/energy.ts';
import { openSurrogate } from '../../objectives/index.ts';
import { boxRegular } from '../core/green/series.ts';
import { cuboid, prism, together, triangulated } from '../geometries/solids.ts';
import { memoryStore } from '../memory-store.ts';

const SIDES = [2, 1, 0.7];

const domainOf = ({ vertices, faces }) =>
  createDomain(
    meshSurface('body', { format: 'OBJ', vertices: vertices.flat(), faces: faces.map((corners) => ({ corners })) }),
  );

/** The same solid in about that many uneven triangles, of which every 40th is cut again to leave a sliver of 1°. */
function shattered(solid, count) {
  const [whole, random] = [domainOf(solid), createRandom('shattered')];
  let mesh = polyhedronOf(whole);
  while (mesh.count < count) {
    const sizes = Float64Array.from({ length: mesh.count }, (_, t) => random() * mesh.lengths[mesh.longest(t)] ** 4);
    mesh = refineWhere(mesh, sizes, 0.8, count);
  }
  const vertices = toPoints(mesh.vertices).map((point) => point.map((value, c) => value + whole.centre[c]));
  const faces = toPoints(mesh.triangles).flatMap(([a, b, c], t) => {
    if (t % 40 !== 0) return [[a, b, c]];
    const p =
      vertices.push(vertices[c].map((value, k) => 0.01 * value + 0.495 * (vertices[a][k] + vertices[b][k]))) - 1;
    return [a, b, c].map((from, k, all) => [from, all[(k + 1) % 3], p]);
  });
  return domainOf({ vertices, faces });
}

/** The score of each placement in turn, with the set-ups that were made. */
async function scores(domain, options, ...placements) {
  const steps = [];
  const energy = captureEnergy(domain, { tolerance: 1e-3, workers: 1, onProgress: (s) => steps.push(s), ...options });
  let score;
  for (const points of placements) score = await energy.score(flatten(points));
  await energy.close();
  return { score, onTriangles: steps.length > 0 && steps.every((step) => step.endsWith('triangles')) };
}

const boxEnergy = (points) =>
  points
    .flatMap((x) => points.map((y) => boxRegular(SIDES, x, y) + (x === y ? 0 : 1 / (4 * Math.PI * distance(x, y)))))
    .reduce((sum, term) => sum + term);

const box = shattered(cuboid(SIDES), 700);
const DEEP = [
  [0.3, 0.4, 0.5],
  [1.5, 0.6, 0.3],
];

describe('traps in a box of uneven triangles with slivers', () => {
  it.each([
    ['deep', DEEP],
    ['near a face and an edge', [DEEP[0], [1.1, 0.5, 0.01], [1.93, 0.95, 0.4]]],
  ])("agree with Ewald's sum within the estimate: %s", async (_, points) => {
    const { score, onTriangles } = await scores(box, {}, points);
    expect([onTriangles, score.toleranceMet]).toEqual([true, true]);
    expect(Math.abs(score.energy - boxEnergy(points))).toBeLessThan(score.errorEstimate);
    const moved = (step) => boxEnergy(points.with(1, points[1].with(2, points[1][2] + step)));
    expect(score.gradient[5] / ((moved(1e-5) - moved(-1e-5)) / 2e-5)).toBeCloseTo(1, 2);
  });

  it('lend the surrogate a table that keeps to its stated accuracy', async () => {
    const steps = [];
    const energy = captureEnergy(box, { tolerance: 1e-3, workers: 1, onProgress: (step) => steps.push(step) });
    const surrogate = await energy.surrogate(2);
    const value = (await openSurrogate(surrogate, box)).evaluate(flatten(DEEP));
    await energy.close();
    expect(steps.some((step) => step.endsWith('triangles'))).toBe(true);
    expect(Math.abs(value - boxEnergy(DEEP))).toBeLessThan(surrogate.accuracy / box.length);
  });

  it('have a Hessian that is the slope of the gradient', async () => {
    const energy = captureEnergy(box, { tolerance: 1e-3, workers: 1 });
    const [x, hessian, ahead, behind] = [flatten(DEEP), ...[36, 6, 6].map((n) => new Float64Array(n))];
    const model = await energy.fullModel(x);
    await model.hessian(x, hessian);
    await model.evaluate(x.with(1, x[1] + 1e-5), ahead);
    await model.evaluate(x.with(1, x[1] - 1e-5), behind);
    await energy.close();
    ahead.forEach((slope, i) => expect(hessian[6 + i]).toBeCloseTo((slope - behind[i]) / 2e-5, 4));
  });

  it('give the same bits whatever the threads, the store and the calls before', async () => {
    const store = memoryStore();
    const fine = shattered(cuboid(SIDES), 1500);
    const { score } = await scores(fine, { store }, DEEP);
    expect((await scores(fine, { store }, DEEP)).score).toEqual(score);
    expect(store.reads).toBeGreaterThan(0);
    expect((await scores(fine, { workers: 2 }, [[1, 0.5, 0.2]], DEEP)).score).toEqual(score);
  });

  it('are scored after a polish on its mesh, whether or not that is remembered', async () => {
    const [near, x] = [flatten(DEEP), flatten(DEEP).map((value) => value + 0.01)];
    const [polished, resumed] = [0, 1].map(() => captureEnergy(box, { tolerance: 1e-3, workers: 1 }));
    await polished.fullModel(near);
    const score = await polished.score(x, near);
    expect(await resumed.score(x, near)).toEqual(score);
    expect(Math.abs(score.energy - boxEnergy(toPoints(x)))).toBeLessThan(score.errorEstimate);
    await Promise.all([polished.close(), resumed.close()]);
  });

  it('are left to the patches where the triangles cannot reach the tolerance, or do not fit', () => {
    const serves = (options) => captureEnergy(box, { tolerance: 1e-3, workers: 1, ...options }).polyhedron.serves;
    expect([{}, { tolerance: 1e-6 }, { maxMemory: 2e6 }].map(serves)).toEqual([true, false, false]);
  });
});

describe('against patches of high order', () => {
  // prettier-ignore
  const bent = prism([[0, 0], [2, 0], [2, 0.6], [0.6, 0.6], [0.6, 2], [0, 2]]);
  const hollow = together(cuboid([2, 2, 1]), cuboid([0.6, 0.6, 0.4], [0.7, 0.7, 0.3]));
  const points = [
    [1.7, 0.3, 0.5],
    [0.3, 1.2, 0.4],
  ];
  const options = { radii: [0.02, 0.03], minimize: 'time', from: [0.3, 0.3, 0.5] };

  // The patches gave these at the tolerance 1e-4, with estimates below 6e-5.
  it.each([
    ['a re-entrant edge', bent, { energy: -0.082375, time: 0.486528, share: 0.383923 }],
    ['an obstacle', hollow, { energy: -0.051166, time: 0.02142, share: 0.380968 }],
  ])('the energy and the time hold their estimates at %s', async (_, solid, { energy, time, share }) => {
    const { score, onTriangles } = await scores(shattered(solid, 900), options, points);
    expect(onTriangles).toBe(true);
    expect(Math.abs(score.energy - energy)).toBeLessThan(score.errorEstimate);
    expect(Math.abs(score.minimised.value - time)).toBeLessThan(score.minimised.errorEstimate);
    expect(score.physics.sharesFrom[0]).toBeCloseTo(share, 3);
  });
});

it('bisection leaves every edge with two triangles', () => {
  const { vertices, faces } = triangulated(cuboid(SIDES));
  const mesh = new Polyhedron(flatten(vertices), Uint32Array.from(faces.flat()));
  const fine = refineWhere(mesh, new Float64Array(12).fill(1, 0, 1), 0.01, 1e4);
  expect(fine.count).toBeGreaterThan(50);
  expect([2 * fine.edgeCount, fine.vertexCount - fine.edgeCount + fine.count]).toEqual([3 * fine.count, 2]);
});
