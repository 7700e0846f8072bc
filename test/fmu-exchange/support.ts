import { expect } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { figure } from '../solvers/drive.js';

export { figure, SOLVERS } from '../solvers/drive.js';

export const timesOf = (pairs) => pairs.map(([time]) => time);

export function largestGap(found, expected) {
  expect(found).toHaveLength(expected.length);
  return figure(Math.max(...found.map((value, i) => Math.abs(value - expected[i]))));
}

export const near = (...numbers) => numbers.map((number) => expect.closeTo(number, 7));

export const state = (start) => ({ causality: 'output', state: true, start });
export const count = { causality: 'output', type: 'integer' };
export const input = (start) => ({ causality: 'input', start });
export const fmu = (name, description, code) => inlineFmu(name, { coSimulation: false, ...description }, code);

/** Runs the FMU as model `m`. `inputs` are [time, port, value]. */
export function run(file, options, stop, inputs = []) {
  const models = { m: { plugin: 'fmu', file, step: stop, ...options } };
  const events = inputs.map(([at, port, value]) => ({ at, port, value }));
  if (events.length > 0) models.source = { plugin: 'schedule', events };
  const links = [...new Set(events.map(({ port }) => port))].map((port) => ({
    from: `source.${port}`,
    to: `m.${port}`,
  }));
  return simulate({ stop, models, links });
}
