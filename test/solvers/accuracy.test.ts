import { describe, expect, test } from 'vitest';
import { drive, figure, SOLVERS, worstError } from './drive.js';

const oscillator = { x0: [0, 1], f: (t, [x, v]) => [v, -x], dependencies: [[1], [0]] };
const QSS = SOLVERS.filter((solver) => solver.includes('qss'));

describe.each(SOLVERS)('%s', (solver) => {
  const bound = solver.endsWith('1') ? 2e-3 : 3e-5;
  const errorOf = (model, exact, stop = 10) => worstError(drive(model, { solver }, stop, { points: 173 }), exact);

  test('follows an oscillator between its steps', () => {
    expect(errorOf(oscillator, Math.sin)).toBeLessThan(bound);
  });

  test('follows a nonlinear equation', () => {
    const logistic = { x0: [0.5], f: (t, [x]) => [x * (1 - x)] };
    expect(errorOf(logistic, (t) => 1 / (1 + Math.exp(-t)))).toBeLessThan(bound);
  });

  test('follows a derivative that depends on time alone, and starts flat', () => {
    const model = { x0: [0], f: (t) => [Math.sin(t) ** 3], dependencies: [[]] };
    expect(errorOf(model, (t) => 2 / 3 - Math.cos(t) + Math.cos(t) ** 3 / 3)).toBeLessThan(bound);
  });

  test('follows a curved function of a state that moves in a straight line', () => {
    const model = { x0: [0, 0], f: (t, [, clock]) => [Math.cos(clock), 1], dependencies: [[1], []] };
    expect(errorOf(model, Math.sin)).toBeLessThan(bound);
  });

  test('notices a pulse in a model at rest', () => {
    const model = { x0: [0], f: (t) => [Math.exp(-(((t - 7) / 0.1) ** 2))], dependencies: [[]] };
    expect(Math.abs(drive(model, { solver }, 10).x[0] - 0.1 * Math.sqrt(Math.PI))).toBeLessThan(bound);
  });

  test.each([-5, 1e6])('starts at time %d', (start) => {
    const run = drive({ x0: [Math.sin(start)], f: (t) => [Math.cos(t)] }, { solver }, start + 10, { start, points: 9 });
    expect(worstError(run, Math.sin)).toBeLessThan(bound);
  });
});

test.each(QSS)('the steps of %s grow as the quantum to the power -1/order, and its error shrinks', (solver) => {
  const order = Number(solver.at(-1));
  const quantum = [1e-2, 1e-4, 1e-5][order - 1];
  const [coarse, fine] = [1, 100].map((by) => drive(oscillator, { solver, quantum: quantum / by }, 10, { points: 50 }));
  expect(figure(Math.log(fine.steps / coarse.steps) / Math.log(100))).toBeCloseTo(1 / order, 1);
  expect(worstError(fine, Math.sin)).toBeLessThan(worstError(coarse, Math.sin) / 50);
});

test('the steps of rk45 grow as the tolerance to the power -1/5', () => {
  const [coarse, fine] = [1e-7, 1e-12].map((tolerance) => drive(oscillator, { tolerance }, 100));
  expect(Math.log10(fine.steps / coarse.steps) / 5).toBeCloseTo(1 / 5, 1);
});

test.each(QSS)('%s keeps a decay within one quantum', (solver) => {
  const run = drive({ x0: [1], f: (t, [x]) => [-x] }, { solver, quantum: 1e-3 }, 10, { points: 200 });
  expect(worstError(run, (t) => Math.exp(-t))).toBeLessThan(1e-3);
});

test('QSS1 takes one step a quantum, and a relative quantum grows with the state', () => {
  const growth = { x0: [1], f: (t, [x]) => [x] };
  const stepsWith = (options) => drive(growth, { solver: 'qss1', quantum: 0.01, maxStep: 5, ...options }, 5).steps;
  expect(stepsWith({}) / ((Math.exp(5) - 1) / 0.01)).toBeCloseTo(1, 1);
  expect(stepsWith({ relativeQuantum: 0.01 }) / (5 / Math.log(1.01))).toBeCloseTo(1, 1);
});

test('declared dependencies spare the derivatives that a change does not concern', () => {
  const size = 40;
  const x0 = Array.from({ length: size }, (_, i) => Number(i === 0));
  const f = (t, x) => x.map((value, i) => (x[i - 1] ?? 0) - value);
  const dependencies = x0.map((_, i) => (i > 0 ? [i - 1, i] : [0]));
  const options = { solver: 'qss2', quantum: 1e-5, maxStep: 4 };
  const [declared, undeclared] = [{ dependencies }, {}].map((known) => drive({ x0, f, ...known }, options, 4));
  // The chain spreads as a Poisson distribution.
  for (const { x } of [declared, undeclared]) expect(x[3]).toBeCloseTo((Math.exp(-4) * 4 ** 3) / 6, 4);
  expect(declared.derivatives / declared.steps).toBeLessThan(6);
  expect(undeclared.derivatives / undeclared.steps).toBeGreaterThan(2 * size);
});

test('QSS3 stays accurate for a slow state that shares an input with a fast one', () => {
  const f = (t, [, source]) => [1000 + source, 1e-3 * Math.cos(1e-3 * t), source + 1e3 * Math.cos(1e3 * t)];
  const run = drive({ x0: [0, 0, 0], f, dependencies: [[1], [], [1]] }, { solver: 'qss3', quantum: 1e-6 }, 1);
  expect(run.x[0]).toBeCloseTo(1000 + 1e3 * (1 - Math.cos(1e-3)), 5);
});

test('a quantum is refused by a solver that has none', () => {
  expect(() => drive(oscillator, { quantum: 1e-3 }, 1)).toThrow('quantum means nothing to solver rk45');
});
