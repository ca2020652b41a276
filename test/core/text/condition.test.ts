import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../core/errors.ts';
import { parsePart } from '../../../core/geometry/part.ts';
import { levelOf, parseCondition } from '../../../core/text/condition.ts';

test.each([
  ['z > 0.2 and x^2 + y^2 < 0.25', (x, y, z) => z > 0.2 && x * x + y * y < 0.25],
  ['x > 0 or y > 0 and z > 0', (x, y, z) => x > 0 || (y > 0 && z > 0)],
  ['not (x > 0 or y > 0) and -z >= 0.1', (x, y, z) => !(x > 0 || y > 0) && -z >= 0.1],
  ['-0.3 < z < 0.5', (x, y, z) => z > -0.3 && z < 0.5],
  ['not -0.3 < z < 0.5', (x, y, z) => !(z > -0.3 && z < 0.5)],
  ['(x + y) * 2 > (z) OR (abs(x) ≤ 0.1)', (x, y, z) => (x + y) * 2 > z || Math.abs(x) <= 0.1],
  ['sqrt(x) > 0.5', (x) => x > 0.25],
])('%s holds where it should', (text, holds) => {
  const condition = parseCondition(text, '--within');
  const coordinate = fc.integer({ min: -1000, max: 999 }).map((k) => (k + 0.37) / 1000);
  fc.assert(
    fc.property(coordinate, coordinate, coordinate, (x, y, z) => levelOf(condition, [x, y, z]) <= 0 === holds(x, y, z)),
    { seed: 1 },
  );
});

test.each(['z = 0', 'z >', 'x > 0 and', '(x > 0', 'w > 0', 'process.exit(0) > 1', 'x.constructor > 0', 'z'])(
  '%s is refused',
  (text) => expect(() => parseCondition(text, '--within')).toThrow(InputError),
);

test('a name wins over a condition, and an unknown one is answered with the known ones', () => {
  const body = { parts: ['PSD', 'a<b', 'all'].map((name) => ({ name, area: 1 })) };
  expect(parsePart('a<b', body, '--absorb')).toMatchObject({ kind: 'named' });
  expect(() => parsePart('psd', body, '--absorb')).toThrow(/--absorb.*"PSD", "a<b", "all"/);
});
