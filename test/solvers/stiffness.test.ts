import { expect, test } from 'vitest';
import { drive, figure, hasCvode, worstError } from './drive.js';

// Eigenvalues near -0.01 and -100.
const twoRates = { x0: [0, 20], f: (t, [a, b]) => [0.01 * b, 2020 - 100 * a - 100 * b], dependencies: [[1], [0, 1]] };
const [slow, fast] = [1, -1].map((sign) => -50 + sign * Math.sqrt(2499));
const slowShare = (0.2 + 20.2 * fast) / (slow - fast);
const twoRatesExact = (t) => 20.2 + slowShare * Math.exp(slow * t) - (20.2 + slowShare) * Math.exp(fast * t);

const robertson = {
  x0: [1, 0, 0],
  f: (t, [a, b, c]) => [-0.04 * a + 1e4 * b * c, 0.04 * a - 1e4 * b * c - 3e7 * b * b, 3e7 * b * b],
};
const STIFF_SOLVERS = [undefined, ...(hasCvode ? ['cvode'] : [])];

test.each([1, 2])('LIQSS%d rests where QSS swings, and QSS says so', (order) => {
  const options = { quantum: order === 1 ? 0.1 : 1e-3 };
  const [plain, implicit] = ['qss', 'liqss'].map((family) =>
    drive(twoRates, { solver: family + order, ...options }, 500, { points: 100 }),
  );
  expect(worstError(implicit, twoRatesExact)).toBeLessThan(2 * options.quantum);
  expect(figure(implicit.steps)).toBeLessThan(figure(plain.steps) / 15);
  expect(implicit.warnings).toEqual([]);
  expect(plain.warnings).toEqual([expect.stringMatching(/stiff.*liqss2/)]);
});

test('the default solver switches, and rk45 by name only recommends', () => {
  const [free, named] = [{}, { solver: 'rk45' }].map((options) => drive(twoRates, options, 500, { points: 100 }));
  expect(free.warnings).toEqual([expect.stringMatching(/switched from rk45 to a Rosenbrock method/)]);
  expect(named.warnings).toEqual([expect.stringMatching(/stiff.*cvode/)]);
  expect(figure(free.steps)).toBeLessThan(figure(named.steps) / 15);
  for (const run of [free, named]) expect(worstError(run, twoRatesExact)).toBeLessThan(1e-5);
});

test.each(['rk45', 'qss1', 'qss2', 'qss3'])('%s does not call an oscillator stiff', (solver) => {
  const oscillator = { x0: [0, 1], f: (t, [x, v]) => [v, -x - 0.001 * v] };
  const options = solver === 'rk45' ? { tolerance: 1e-3 } : { quantum: 0.01 };
  expect(drive(oscillator, { solver, ...options }, solver === 'qss1' ? 100 : 2000).warnings).toEqual([]);
});

// The values at 40 are from SciPy's Radau at a tolerance of 1e-12.
test.each([...STIFF_SOLVERS, 'liqss2'])("solver %s follows Robertson's reactions", (solver) => {
  const { x, steps } = drive(robertson, { solver, tolerance: 1e-7 }, 40);
  expect(x[0]).toBeCloseTo(0.7158270687, 5);
  expect(x[1]).toBeCloseTo(9.185534765e-6, 6);
  if (solver !== 'liqss2') expect(steps).toBeLessThan(1000);
});

// From the same source.
test.each(STIFF_SOLVERS)('solver %s times the jumps of a stiff Van der Pol oscillator', (solver) => {
  const model = { x0: [2, 0], f: (t, [x, v]) => [v, 1000 * (1 - x * x) * v - x], z: (t, [x]) => [x] };
  const { crossings, steps } = drive(model, { solver, tolerance: 1e-9 }, 2000);
  expect(crossings.map(({ time }) => time)).toEqual([expect.closeTo(807.0847, 2), expect.closeTo(1614.2853, 2)]);
  expect(steps).toBeLessThan(10_000);
});

test.each(STIFF_SOLVERS)('solver %s is accurate between the steps of a stiff, driven state', (solver) => {
  const model = { x0: [0], f: (t, [x]) => [1e6 * (Math.sin(t) - x) + Math.cos(t)] };
  expect(worstError(drive(model, { solver }, 10, { points: 2000 }), Math.sin)).toBeLessThan(1e-6);
});

test.skipIf(!hasCvode)('cvode takes a system that is too large for a dense matrix', () => {
  const x0 = new Array(1200).fill(1);
  const { x } = drive(
    { x0, f: (t, all) => all.map((value, i) => (i % 2 ? -1e4 : -1) * value) },
    { solver: 'cvode' },
    1,
  );
  expect([x[0], x[1]]).toEqual([expect.closeTo(Math.exp(-1), 5), expect.closeTo(0, 5)]);
});
