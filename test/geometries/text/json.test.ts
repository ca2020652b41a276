import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseJson } from '../../../geometries/text/json.ts';

test('agrees with JSON.parse on valid JSON', () => {
  const agrees = (text) => {
    expect(parseJson(text, 'a.json')).toEqual(JSON.parse(text));
  };
  fc.assert(fc.property(fc.json(), agrees), { seed: 1, numRuns: 300 });
});

test('takes comments, trailing commas and Fortran exponents, but leaves text alone', () => {
  const text = '// title\n{ /* a\nb */ "a": [1.0D-3, 2,], # note\n "b": "x // y # z", }';
  expect(parseJson(text, 'a.json')).toEqual({ a: [1e-3, 2], b: 'x // y # z' });
});

test.each([
  ['{\n"a": [1,\n2', /a\.json, line 3: .*cut off/],
  ['{\n"a": 1\n"b": 2}', /line 3: .*expected a comma/],
  ['{"a": 1,\n"a": 2}', /line 2: "a" is given twice/],
  ['[\n1.2.3]', /line 2: .*finite number/],
  ['[1]\n[2]', /line 2: .*end of the file/],
  ['['.repeat(1e5), /nested/],
])('names the line of a fault (%#)', (text, message) => expect(() => parseJson(text, 'a.json')).toThrow(message));
