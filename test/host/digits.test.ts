import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeNumber } from '../../src/results/digits.js';

const buffer = Buffer.alloc(32);
const differing = (values) =>
  values.filter(
    (value) => buffer.toString('latin1', 1, writeNumber(new DataView(buffer.buffer), 1, value)) !== String(value),
  );

test('numbers are written as String() writes them', () => {
  const seeds = fc.sample(fc.noBias(fc.integer()), { seed: 1, numRuns: 5000 });
  const values = seeds.flatMap((seed) =>
    Array.from({ length: 26 }, (_, i) => [
      Math.sin(seed + i) * 10 ** (i - 8),
      Number(`${seed}e${i - 18}`),
      seed / 2 ** i,
    ]).flat(),
  );
  expect(differing(values)).toEqual([]);
});

test('so are the neighbours of powers of two and ten, and the special values', () => {
  const powers = Array.from({ length: 90 }, (_, i) => [2 ** (i - 30), Number(`1e${i - 30}`)]).flat();
  const neighbours = powers.flatMap((power) =>
    [-3, -2, -1, 0, 1, 2, 3].map((step) => power * (1 + (step * Number.EPSILON) / 2)),
  );
  expect(
    differing([...neighbours, 0, -0, NaN, Infinity, -Infinity, 5e-324, -Number.MAX_VALUE, 0.1 + 0.2, -7, 2 ** 31 - 1]),
  ).toEqual([]);
});
