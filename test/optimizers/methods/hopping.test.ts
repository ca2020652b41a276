import { describe, expect, test } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { distance, pointAt, toPoints } from '../../../core/geometry/vector.ts';
import { createRandom } from '../../../core/random.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { basinHopping } from '../../../optimizers/methods/hopping/basin-hopping.ts';
import { groupsOf, imageOf } from '../../../optimizers/methods/hopping/groups.ts';
import { climb, Defects, glide, thaw, twist } from '../../../optimizers/methods/hopping/healing.ts';
import { latticePlacement } from '../../../optimizers/methods/hopping/lattices.ts';
import { shake } from '../../../optimizers/methods/hopping/moves.ts';
import { Orbits } from '../../../optimizers/methods/hopping/orbits.ts';
import { runStart } from '../../../optimizers/multistart/start.ts';
import { ball, problemOf } from '../problems.ts';

const shape = (name, ...sizes) => createDomain(namedSurface(name, sizes));
const [sphere, torus, ellipsoid] = [ball(), shape('torus', 1, 0.5), shape('ellipsoid', 1.3, 1, 0.7)];
const onWall = { sites: 'surface', clearance: 0, wallRepels: false };

/** Σ 1/r over pairs, in a field along z. */
const charges = (field = 0) => ({
  evaluate(x, gradient = new Float64Array(x.length)) {
    let sum = 0;
    gradient.fill(0);
    for (let i = 0; i < x.length; i += 3) {
      sum += field * x[i + 2];
      gradient[i + 2] += field;
      for (let k = 0; k < i; k += 3) {
        const inverse = 1 / Math.sqrt((x[i] - x[k]) ** 2 + (x[i + 1] - x[k + 1]) ** 2 + (x[i + 2] - x[k + 2]) ** 2);
        sum += inverse;
        for (let a = 0; a < 3; a++) {
          const force = (x[i + a] - x[k + a]) * inverse * inverse * inverse;
          gradient[i + a] -= force;
          gradient[k + a] += force;
        }
      }
    }
    return sum;
  },
});

const ordersOf = (body, overrides = {}) =>
  groupsOf(problemOf(body, charges(), 120, overrides)).map(({ name, maps }) => `${name}:${maps.length}`);
const search = (problem, budget) =>
  runStart({ id: 'start', labels: [1], optimizer: 0, budget }, problem, basinHopping, { pace: () => undefined });

test('the groups are those of the body and of the constraints', () => {
  expect(ordersOf(sphere)).toEqual(expect.arrayContaining(['I:60', 'O:24', 'T:12', 'D5:10', 'S6:6', 'S4:4', 'C2:2']));
  expect(ordersOf(ellipsoid)).toEqual(['D2:4', 'C2:2', 'C2:2', 'C2:2']);
  expect(ordersOf(torus)).toContain('D15:30');
  expect(ordersOf(shape('blob'))[0]).toBe('D4:8');
  expect(ordersOf(sphere, { within: 'z > 0.2' })).toEqual(['C6:6', 'C5:5', 'C4:4', 'C3:3', 'C2:2']);
  expect(ordersOf(ellipsoid, { fixed: [[0.5, 0, 0]] })).toEqual(['C2:2']);
});

describe.each([
  ['the wall of a ball', sphere, onWall, 122],
  ['a ball', sphere, {}, 121],
  ['the wall of a torus', torus, onWall, 120],
  ['an ellipsoid with two radii', ellipsoid, { radii: Array.from({ length: 111 }, (_, j) => 1 + (j % 2)) }, 111],
])('in %s', (_, body, overrides, count) => {
  const problem = problemOf(body, charges(), count, overrides);
  const expectInPlace = (x) => {
    expect(x.length).toBe(3 * count);
    const depths = toPoints(x).map((site) => -body.signedDistance(site));
    if (problem.sites === 'surface') expect(Math.max(...depths.map(Math.abs))).toBeLessThan(1e-7);
    else expect(Math.min(...depths)).toBeGreaterThan(0);
    expect(problem.objective.evaluate(x)).toBeLessThan(Infinity);
  };

  test('a symmetric placement has its group, before a move and after', () => {
    const random = createRandom(1);
    let drawn = 0;
    for (const group of groupsOf(problem).slice(0, 8)) {
      const x = new Float64Array(3 * count);
      const orbits = Orbits.draw(problem, group, x, random);
      if (!orbits) continue;
      drawn++;
      const moved = x.slice();
      shake(problem, moved, random);
      orbits.follow(x, moved);
      // Sites where an axis meets the wall cannot move, and on a torus those can be all of them.
      const isOnAxis = (site) =>
        group.maps.slice(1).some((map) => distance(imageOf(map, body.centre, site), site) < 1e-7);
      expect(moved.every((value, i) => value === x[i])).toBe(toPoints(x).every(isOnAxis));
      for (const placement of [x, moved]) {
        expectInPlace(placement);
        const sites = toPoints(placement);
        const hasImage = (map) => (site, j) => {
          const image = imageOf(map, body.centre, site);
          return sites.some((other, k) => distance(image, other) < 1e-7 && problem.radii?.[j] === problem.radii?.[k]);
        };
        expect(group.maps.every((map) => sites.every(hasImage(map)))).toBe(true);
      }
    }
    expect(drawn).toBeGreaterThan(0);
  });

  test('a lattice has N sites, most of them evenly spaced, and every cure keeps them in place', () => {
    const random = createRandom(2);
    const x = latticePlacement(problem, random);
    expectInPlace(x);
    const defects = new Defects(problem, x);
    const gaps = defects.neighbours.map(([k], j) => distance(pointAt(x, j), pointAt(x, k))).sort((a, b) => a - b);
    expect(gaps[count >> 1] / problem.feasible.spacing).toBeGreaterThan(0.8);
    for (const cure of [climb, glide, thaw, twist]) {
      const cured = x.slice();
      cure(defects, cured, random);
      expect(cured).not.toEqual(x);
      expectInPlace(cured);
    }
  });
});

// The best known values of the Thomson problem, both icosahedral.
test.each([
  [122, 6698.374499261],
  [192, 16963.33838646],
])('one short start reaches the Thomson record for %i charges', async (count, record) => {
  const { minima } = await search(problemOf(sphere, charges(), count, onWall), 2000);
  expect(minima[0].energy).toBeCloseTo(record, 5);
});

test('many sites keep their constraints, in a field that breaks symmetries, and a start repeats itself', async () => {
  const design = { ...onWall, within: 'abs(z) < 0.8', minDistance: 0.2 };
  const problem = problemOf(sphere, charges(10), 102, design);
  const [first, second] = [await search(problem, 800), await search(problem, 800)];
  expect(second.minima).toEqual(first.minima);
  for (const { x, energy } of first.minima) {
    const sites = toPoints(x);
    expect(problem.objective.evaluate(Float64Array.from(x))).toBeCloseTo(energy, 8);
    expect(Math.max(...sites.map(([, , z]) => Math.abs(z)))).toBeCloseTo(0.8, 9);
    expect(sites.every((site, j) => sites.slice(0, j).every((other) => distance(site, other) >= 0.2))).toBe(true);
  }
});
