import { expect, test } from 'vitest';
import { parseNumber } from '../../../geometries/text/number.ts';

test.each([
  ['2/3', 2 / 3],
  ['-1/4', -0.25],
  ['25e-9', 25e-9],
  ['1.0D-3', 1e-3],
  ['0.25-100', 0.25e-100],
  [' +.5 ', 0.5],
  ['5.', 5],
  ['−0.3', -0.3],
])('reads %s', (text, value) => expect(parseNumber(text)).toBe(value));

test.each(['', ' ', '0x10', 'NaN', 'Infinity', '1e999', '1/0', '1/2/3', '1,5', '1.2.3', '3d', '2024-100', '1 000'])(
  'does not read "%s"',
  (text) => expect(parseNumber(text)).toBeUndefined(),
);
