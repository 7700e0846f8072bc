import { expect, it } from 'vitest';
import { Random } from '../../src/modeling/random.js';

const COUNT = 50_000;
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

it.each([
  ['uniform', [2, 8], 5, 3],
  ['integer', [1, 6], 3.5, 35 / 12],
  ['exponential', [3], 3, 9],
  ['normal', [10, 2], 10, 4],
])('draws %s numbers with the right mean and variance', (method, args, expectedMean, variance) => {
  const random = new Random(1);
  const draws = Array.from({ length: COUNT }, () => random[method](...args));
  expect(Math.abs(mean(draws) - expectedMean)).toBeLessThan(4 * Math.sqrt(variance / COUNT));
  expect(mean(draws.map((x) => (x - expectedMean) ** 2)) / variance).toBeCloseTo(1, 1);
});

it('gives unrelated numbers for neighbouring seeds', () => {
  const firsts = Array.from({ length: COUNT }, (_, seed) => new Random(seed + 1).normal());
  expect(Math.abs(mean(firsts.slice(1).map((x, i) => x * firsts[i])))).toBeLessThan(4 / Math.sqrt(COUNT));
});
