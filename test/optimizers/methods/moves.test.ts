import { expect, test } from 'vitest';
import { createDomain } from '../../../core/geometry/domain.ts';
import { toPoints } from '../../../core/geometry/vector.ts';
import { namedSurface } from '../../../geometries/shapes/index.ts';
import { melt, relocate, resize, scatter, shake, spin, swap } from '../../../optimizers/methods/hopping/moves.ts';
import { coulomb, problemOf, startOf } from '../problems.ts';

const torus = createDomain(namedSurface('torus', [1, 0.5]));
const depth = ([x, y, z]) => 0.5 - Math.hypot(Math.hypot(x, y) - 1, z);

test.each(['volume', 'surface'])(
  'every move changes a placement and keeps it feasible in the %s of a torus',
  (sites) => {
    const problem = problemOf(torus, coulomb, 9, { sites, clearance: 0.05, radii: [2, 2, 1, 1, 1, 1, 1, 1, 1] });
    const { x, random } = startOf(problem, 1);
    const placements = [5, 14].map((count) => resize({ ...problem, count }, () => ({}), x, random));
    expect(placements.map(({ length }) => length)).toEqual([15, 42]);
    for (const move of [melt, relocate, scatter, shake, spin, swap]) {
      const before = x.slice();
      for (let round = 0; round < 5; round++) {
        move(problem, x, random);
        placements.push(x.slice());
      }
      expect(x).not.toEqual(before);
    }
    for (const site of placements.flatMap(toPoints)) {
      if (sites === 'surface') expect(depth(site)).toBeCloseTo(0, 9);
      else expect(depth(site)).toBeGreaterThan(0.049);
    }
  },
);
