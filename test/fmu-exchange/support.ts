import { expect } from 'vitest';

export { SOLVERS } from '../solvers/drive.js';

export const timesOf = (pairs) => pairs.map(([time]) => time);

export function largestGap(found, expected) {
  expect(found).toHaveLength(expected.length);
  return Math.max(...found.map((value, i) => Math.abs(value - expected[i])));
}
