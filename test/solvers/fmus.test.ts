import { describe, expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { hasCvode } from './drive.js';

const state = (start) => ({ causality: 'output', state: true, start });
const count = { causality: 'output', type: 'integer' };
const fmu = (name, description, code) => () => inlineFmu(name, { coSimulation: false, ...description }, code);

async function run(file, stop, options) {
  const scenario = { stop, models: { m: { plugin: 'fmu', file: file(), step: stop, ...options } } };
  const { of, summary } = await simulate(scenario, { onWarning() {} });
  return { last: (port) => of(`m.${port}`).at(-1), warnings: summary.warnings };
}

const office = fmu(
  'office',
  {
    variables: {
      kWh: state(0),
      days: count,
      wasOpen: { type: 'boolean' },
      counts: { causality: 'parameter', start: 0 },
    },
    indicators: 1,
  },
  `static bool is_open(const Model *m) { return fmod(m->time, 86400) >= 28800 && fmod(m->time, 86400) < 64800; }
   void compute(Model *m) {
     m->der_kWh = !m->counts && is_open(m) ? 1.0 / 3600 : 0;
     m->indicators[0] = m->counts && is_open(m) ? 1 : -1;
   }
   void update(Model *m) { m->days += is_open(m) && !m->wasOpen; m->wasOpen = is_open(m); }`,
);
const ball = fmu(
  'endless',
  { variables: { h: state(1), v: state(0) }, indicators: 1 },
  `void compute(Model *m) { m->der_h = m->v; m->der_v = -9.81; m->indicators[0] = m->h; }
   void update(Model *m) { if (m->h <= 0 && m->v < 0) m->v *= -0.7; }`,
);
const slider = fmu(
  'slider',
  { variables: { x: state(1) } },
  'void compute(Model *m) { m->der_x = m->x > 0 ? -1 : 1; }',
);
const filling = fmu(
  'filling',
  { variables: { x: state(0), full: count, late: count }, indicators: 2 },
  `void compute(Model *m) { m->der_x = 0.1; m->indicators[0] = m->x - 0.7; m->indicators[1] = m->time - 3; }
   void update(Model *m) { m->full = m->x > 0.7; m->late = m->time >= 3; }`,
);

describe.each([undefined, 'qss2', ...(hasCvode ? ['cvode'] : [])])('a model-exchange FMU under solver %s', (solver) => {
  test('adds up office hours', async () => {
    const { last, warnings } = await run(office, '100d', { solver });
    expect([last('kWh')[1], warnings]).toEqual([expect.closeTo(1000, 2), []]);
  });

  test('counts the days by an indicator that only says yes or no', async () => {
    const { last, warnings } = await run(office, '300d', { solver, parameters: { counts: 1 } });
    expect([last('days')[1], warnings]).toEqual([300, []]);
  });

  test('ends endless bouncing', () => expect(run(ball, 10, { solver })).rejects.toThrow(/2\.558.*Zeno/s));

  test('names what slides', () => expect(run(slider, 500, { solver })).rejects.toThrow(/derivative of x chatters/));

  test('has its events at the stop time', async () => {
    expect((await run(filling, 7, { solver })).last('full')).toEqual([7, 1]);
    expect((await run(filling, 3, { solver })).last('late')).toEqual([3, 1]);
    const events = [{ when: 'x > 0.2', emit: { reached: true } }];
    expect((await run(filling, 2, { solver, events })).last('reached')).toEqual([2, true]);
  });
});
