import { expect, it } from 'vitest';
import { reactiveDisc, solveDisc } from '../../../core/green/reactive-disc.ts';

it.each([
  [0.1, 0.046091988, -0.2472401],
  [1, 0.271632737, -0.227357],
  [5, 0.488297524, -0.1859438],
  [10, 0.546647674, -0.1657632],
  [100, 0.622728427, -0.1253606],
])('agrees with an independent solution at μ = %d', (mu, capacitance, logarithm) => {
  expect(Math.abs(reactiveDisc(mu).capacitance / capacitance - 1)).toBeLessThan(1e-7);
  expect(Math.abs(reactiveDisc(mu).logarithm - logarithm)).toBeLessThan(1e-7);
});

it.each([1e-3, 0.5, 30, 700, 3e3])('has converged at μ = %d', (mu) => {
  const [used, finer] = [reactiveDisc(mu), solveDisc(mu, 400)];
  expect(Math.abs(used.capacitance / finer.capacitance - 1)).toBeLessThan(1e-7);
  expect(Math.abs(used.logarithm - finer.logarithm)).toBeLessThan(1e-7);
});

it('has a uniform flux when it hardly absorbs', () => {
  const mu = 1e-5;
  expect(reactiveDisc(mu).capacitance / (mu / 2)).toBeCloseTo(1 - (8 * mu) / (3 * Math.PI), 9);
  expect(reactiveDisc(1e-12).logarithm).toBeCloseTo(-1 / 4, 8);
});

it('goes on to the perfect disc beyond where it solves', () => {
  const [extended, solved] = [reactiveDisc(4e4), solveDisc(4e4, 600)];
  expect(Math.abs(extended.capacitance - solved.capacitance)).toBeLessThan(1e-7);
  expect(Math.abs(extended.logarithm - solved.logarithm)).toBeLessThan(1e-7);
  expect(reactiveDisc(1e12).capacitance).toBeCloseTo(2 / Math.PI, 10);
  expect(reactiveDisc(1e12).logarithm).toBeCloseTo(Math.log(4) - 1.5, 10);
});
