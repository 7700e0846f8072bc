import fc from 'fast-check';
import { expect, it } from 'vitest';
import { product, quotient, shift, sum, valueAt } from '../../src/modeling/polynomial.js';

const small = fc.integer({ min: -9, max: 9 });
const signal = fc.oneof(small, fc.array(small, { minLength: 1, maxLength: 5 }));
const holds = (...args) => fc.assert(fc.property(...args), { seed: 1 });

it('shifts with the binomial factors', () => {
  expect(shift([1, 2, 3], 1)).toEqual([6, 8, 3]);
  holds(signal, small, small, (a, by, d) => valueAt(shift(a, by), d) === valueAt(a, by + d));
});

it('adds and multiplies as the values do', () => {
  holds(signal, signal, small, (a, b, d) => valueAt(sum(a, b), d) === valueAt(a, d) + valueAt(b, d));
  holds(signal, signal, small, (a, b, d) => valueAt(product(a, b), d) === valueAt(a, d) * valueAt(b, d));
  expect(product([1, 1], [1, 2, 1], 2)).toEqual([1, 3, 3]);
});

it('divides as a Taylor series', () => {
  expect(quotient(1, [1, -1], 4)).toEqual([1, 1, 1, 1, 1]);
  expect(quotient([2, 7, 3], [2, 1])).toEqual([1, 3, 0]);
  expect(() => quotient(1, [0, 1])).toThrow('a signal is divided by one whose value is 0');
});
