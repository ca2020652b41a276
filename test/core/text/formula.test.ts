import { expect, test } from 'vitest';
import { compileFormula } from '../../../core/text/formula.ts';

const evaluate = (text) => compileFormula(text, ['x', 'theta'], 'd.json')(Float64Array.of(3, 0.5));

test.each([
  ['-x^2', -9],
  ['(-x)^2', 9],
  ['- (x)^2', -9],
  ['2^x^2', 512],
  ['(2^x)^2', 64],
  ['2^-x^2', 2 ** -9],
  ['2*x**2/6 - 1 - 1', 1],
  ['1 - -x^2', 10],
  ['((-x))^2 + ( (1) )', 10],
  ['sin (theta)^2 + Math.cos(θ)²', 1],
  ['cos(PI) + ln(e) + 1.0D-3', 1e-3],
  ['atan2(1, (-1)) + hypot(x, 4, 12) + max(1, 2, x)', 0.75 * Math.PI + 16],
  ['x < 2 ? 1 : (x >= 3) ? -(2)^2 : 0', -4],
])('%s', (text, value) => expect(evaluate(text)).toBeCloseTo(value, 13));

test.each([
  ['process.exit(0)', /only a function/],
  ['constructor', /"constructor" is unknown/],
  ['constructor("x")()', /only a function/],
  ['x["constructor"]', /only numbers, names/],
  ['toString(1)', /"toString" is unknown/],
  ['"1"', /not a number/],
  ['x = 1', /cannot read/],
  ['thta', /Did you mean "theta"/],
  ['coss(x)', /Did you mean "cos"/],
  ['2x', /products with \*/],
  ['max(2 x, 1)', /products with \*/],
  ['x(2)', /products with \*/],
  ['1 + 0,5*x', /decimals with a point/],
  ['sin(x, 1)', /one argument/],
  ['x | 1', /operator \| is unknown/],
  ['(x + 1', /brackets/],
  ['', /one expression/],
  ['('.repeat(9000), /nested too deeply|brackets/],
])('refuses what is not a formula (%#)', (text, message) => expect(() => evaluate(text)).toThrow(message));
