import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/simgate.js';
import { count, fmu, input, near, run, SOLVERS, state, timesOf } from './support.js';

const sawtooth = (modelExchange = {}) =>
  fmu(
    'sawtooth',
    { variables: { rate: input(1), top: input(1), x: state(0), teeth: count }, indicators: 1, modelExchange },
    `void compute(Model *m) { m->der_x = m->rate; m->indicators[0] = m->top - m->x; }
     void update(Model *m) { if (m->x >= m->top) m->x = 0, m->teeth++; }`,
  );

describe.each(SOLVERS)('%s', (solver) => {
  const options = { solver, ...(solver.endsWith('1') && { quantum: 0.01 }) };

  test('a state event reinitialises a state and emits a discrete output at once', async () => {
    const { of } = await run(sawtooth(), options, 3.5);
    expect(timesOf(of('m.teeth'))).toEqual(near(0, 1, 2, 3));
    expect(of('m.x').at(-1)).toEqual(near(3.5, 0.5));
  });

  test.each([true, false])(
    'an input just before a foreseen event prevents it (steps uncompleted: %s)',
    async (flag) => {
      const file = sawtooth({ completedIntegratorStepNotNeeded: flag });
      const inputs = [
        [0.999999, 'rate', -1],
        [1.499999, 'rate', 1],
      ];
      const { of } = await run(file, options, 2.5, inputs);
      expect(timesOf(of('m.teeth'))).toEqual(near(0, 2));
    },
  );
});

test('an input that moves an indicator across zero is an event', async () => {
  const { of } = await run(sawtooth(), {}, 0.9, [[0.7, 'top', 0.5]]);
  expect(timesOf(of('m.teeth'))).toEqual([0, 0.7]);
});

test('a polynomial input is followed between its events', async () => {
  const { of } = await run(sawtooth(), {}, 2, [[0.5, 'rate', [0, 0, 1.5]]]);
  expect(timesOf(of('m.teeth'))).toEqual(near(0, 1.5, 0.5 + Math.cbrt(3)));
});

test.each(['rk45', 'qss2'])('%s follows a table between its rows and across its jumps', async (solver) => {
  const table = join(scratch({ 'rate.csv': 'time,rate\n0,0\n2,2\n2,4\n3,4\n' }), 'rate.csv');
  const { of } = await run(sawtooth(), { solver, input: table }, 2.6);
  expect(timesOf(of('m.teeth'))).toEqual(near(0, Math.SQRT2, 2, 2.25, 2.5));
});

test('a threshold that a discrete part moves is searched for anew', async () => {
  class Alarm {
    inputs = [{ name: 'level' }];
    outputs = [{ name: 'alarm' }];
    level = 0.9;
    events = [{ when: (fmu) => fmu.get('x') - this.level, run: (fmu) => fmu.emit('alarm', true) }];
    onInput(fmu, port, value) {
      this.level = value;
    }
  }
  const file = sawtooth({ completedIntegratorStepNotNeeded: true });
  const { of } = await run(file, { discrete: Alarm, maxStep: 1 }, 0.95, [[0.5, 'level', 0.501]]);
  expect(timesOf(of('m.alarm'))).toEqual(near(0.501));
});

test('an indicator that starts at exactly 0 crosses only if it rises', async () => {
  const file = fmu(
    'zero',
    { variables: { rate: { causality: 'parameter', start: 1 }, x: state(0), events: count }, indicators: 1 },
    `void compute(Model *m) { m->der_x = m->rate; m->indicators[0] = m->x; }
     void update(Model *m) { if (m->time > 0) m->events++; }`,
  );
  const eventsAt = async (rate) => timesOf((await run(file, { parameters: { rate } }, 1)).of('m.events')).slice(1);
  expect(await Promise.all([1, 0, -1].map(eventsAt))).toEqual([[1e-9], [], []]);
});

test.each(['rk45', 'qss2'])('with no states, time and state events still come under %s', async (solver) => {
  const file = fmu(
    'stateless',
    { variables: { thirds: count, high: { causality: 'output', type: 'boolean' } }, indicators: 1 },
    `void compute(Model *m) { m->indicators[0] = sin(m->time) - 0.5; }
     void update(Model *m) {
       m->high = m->indicators[0] > 0;
       if (m->time >= (m->thirds + 1) / 3.0) m->thirds++;
       m->next_time = (m->thirds + 1) / 3.0;
     }`,
  );
  const { of } = await run(file, { solver }, 3);
  expect(timesOf(of('m.high'))).toEqual(near(0, Math.PI / 6, (5 * Math.PI) / 6));
  expect(of('m.thirds')).toEqual(Array.from({ length: 10 }, (_, i) => near(i / 3, i)));
});

test('a time event within round-off of an output point is one instant with it', async () => {
  const file = fmu(
    'summed',
    { variables: { x: state(0), due: { variability: 'discrete' }, ticks: count } },
    `void compute(Model *m) { m->der_x = m->ticks; }
     void update(Model *m) { m->ticks += m->time_event; m->next_time = m->due += 0.1; }`,
  );
  const { of } = await run(file, { step: 0.1 }, 3);
  expect(of('m.ticks')).toEqual(Array.from({ length: 31 }, (_, i) => [i / 10, i]));
  expect([...new Set(timesOf(of('m.x')))]).toEqual(timesOf(of('m.ticks')));
  expect(of('m.x').at(-1)[1]).toBeCloseTo(43.5, 9);
});

test('a state event that starts a chain of discrete changes emits only their end', async () => {
  const file = fmu(
    'chain',
    { variables: { stage: count }, indicators: 1 },
    `void compute(Model *m) { m->indicators[0] = 0.25 - m->time; }
     void update(Model *m) { if (m->time >= 0.25 && m->stage < 5) m->stage++, m->again = true; }`,
  );
  expect((await run(file, {}, 1)).of('m.stage')).toEqual([
    [0, 0],
    [0.25, 5],
  ]);
});

test('a stiff FMU runs with default options, and the summary says how', async () => {
  const file = fmu(
    'stiff',
    { variables: { x: state(0) } },
    'void compute(Model *m) { m->der_x = 1e7 * (sin(m->time) - m->x) + cos(m->time); }',
  );
  const { of, summary } = await run(file, { step: 0.7 }, 10);
  for (const [time, x] of of('m.x')) expect(x).toBeCloseTo(Math.sin(time), 5);
  expect(summary.warnings).toEqual([{ model: 'm', message: expect.stringMatching(/stiff.*Rosenbrock/) }]);
});

test('a NaN derivative names the model, the state and the time', async () => {
  const file = fmu(
    'root',
    { variables: { x: state(0) } },
    'void compute(Model *m) { m->der_x = sqrt(1.5 - m->time); }',
  );
  await expect(run(file, {}, 2)).rejects.toThrow(/\bm\b.*1\.5.*the derivative of x is NaN/s);
});

test('a derivative that is undefined until the first input does no harm', async () => {
  const file = fmu(
    'ratio',
    { variables: { u: input(0), x: state(0) } },
    'void compute(Model *m) { m->der_x = 1 / m->u; }',
  );
  expect((await run(file, {}, 1, [[0, 'u', 4]])).of('m.x').at(-1)).toEqual(near(1, 0.25));
});

test('chatter and endless bouncing name the model and the time', async () => {
  const relay = fmu(
    'relay',
    { variables: { x: state(1), push: count }, indicators: 1 },
    `void compute(Model *m) { m->der_x = m->push; m->indicators[0] = m->x; }
     void update(Model *m) { m->push = m->x > 0 ? -1 : 1; }`,
  );
  const ball = fmu(
    'zeno',
    { variables: { h: state(1), v: state(0) }, indicators: 1 },
    `void compute(Model *m) { m->der_h = m->v; m->der_v = -2; m->indicators[0] = m->h; }
     void update(Model *m) { if (m->h <= 0 && m->v < 0) m->v *= -0.5; }`,
  );
  await expect(run(relay, {}, 2)).rejects.toThrow(/\bm\b.*1\.000.*chatter/s);
  await expect(run(ball, {}, 4)).rejects.toThrow(/\bm\b.*(2\.99999|3\.00000).*Zeno/s);
});
