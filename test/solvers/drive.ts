import { expect } from 'vitest';
import { createIntegrator, prepareSolver, SOLVER_NAMES } from '../../src/solvers/index.js';
import { lacks } from '../support/tools.js';

const loads = await prepareSolver({ solver: 'cvode' }).then(
  () => true,
  () => false,
);
export const hasCvode = !lacks(loads, 'SUNDIALS');
export const SOLVERS = SOLVER_NAMES.filter((solver) => hasCvode || solver !== 'cvode');

export const TICKS = 1e9;

/**
 * Runs a model the way a plugin would. The model has `x0`, `f(t, x)`, and optionally `z(t, x)`, `dependencies` and
 * `onCrossing(t, x, crossings)`, which may change x. The states are sampled at `points` evenly spaced times.
 */
export function drive(model, options, stop, { points = 1, start = 0, demands = {} } = {}) {
  // As a scenario chooses its resolution.
  const ticksPerUnit = Math.min(TICKS, 10 ** Math.floor(Math.log10(2 ** 50 / stop)));
  const x = Float64Array.from(model.x0);
  const result = { x, samples: [], crossings: [], warnings: [], pauses: 0, time: start };
  const context = { start, stop, ticksPerUnit, warn: (message) => result.warnings.push(message) };
  const integrator = createIntegrator(systemOf(model), options, context, demands);
  integrator.restart(start * ticksPerUnit, x);
  for (let point = 1; point <= points;) {
    const limit = Math.round((start + ((stop - start) * point) / points) * ticksPerUnit);
    const { tick, reason, crossings } = integrator.lookAhead(limit);
    const time = tick / ticksPerUnit;
    try {
      integrator.commit(tick);
    } catch (error) {
      throw Object.assign(error, { time });
    }
    integrator.stateAt(tick, x);
    if (reason === 'pause') result.pauses++;
    if (reason === 'crossing') {
      result.crossings.push(...crossings.map((crossing) => ({ time, ...crossing })));
      model.onCrossing?.(time, x, crossings);
      integrator.restart(tick, x);
    }
    if (tick === limit) point = result.samples.push([time, ...x]) + 1;
  }
  return { ...result, ...integrator.statistics };
}

export function systemOf({ x0, f, z = () => [], dependencies, stateNames }) {
  return {
    stateCount: x0.length,
    indicatorCount: z(0, x0).length,
    derivatives: (time, state, out) => out.set(f(time, state)),
    indicators: (time, state, out) => out.set(z(time, state)),
    dependencies,
    stateNames,
  };
}

/** The largest gap between the first state's samples and its closed form. */
export const worstError = ({ samples }, exact) => Math.max(...samples.map(([t, x]) => Math.abs(x - exact(t))));

export function failureOf(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error('the run did not fail');
}

/** Passes a measurement on, and prints it if SIMGATE_FIGURES is set. The docs quote these. */
export function figure(value) {
  if (process.env.SIMGATE_FIGURES)
    process.stderr.write(`${value.toPrecision(3)}\t${expect.getState().currentTestName}\n`);
  return value;
}
