import { describe, expect, test } from 'vitest';
import { count, fmu, input, near, run, state, timesOf } from './support.js';

describe('solver steps', () => {
  const oscillator = (description) =>
    fmu(
      'oscillator',
      { variables: { force: input(0), x: state(0), v: { state: true, start: 1 } }, ...description },
      'void compute(Model *m) { m->der_x = m->v; m->der_v = m->force - m->x; }',
    );
  const options = { solver: 'qss2', quantum: 1e-7 };

  test('stay inside the plugin, and need no declared dependencies', async () => {
    const { of, summary } = await run(oscillator(), options, 10);
    expect(of('m.x')).toEqual([
      [0, 0],
      [10, expect.closeTo(Math.sin(10), 5)],
    ]);
    expect(summary.counts.internalEvents).toBeLessThan(6);
  });

  test('stay inside but for a few pauses where an input may come', async () => {
    const file = oscillator({ modelExchange: { completedIntegratorStepNotNeeded: true } });
    const { of, summary } = await run(file, options, 10, [[Math.PI, 'force', 1]]);
    expect(of('m.x').at(-1)[1]).toBeCloseTo(Math.sin(10) + 1 + Math.cos(10), 5);
    expect(summary.counts.internalEvents).toBeLessThan(20);
  });

  test('give the same results in a process of their own', async () => {
    const inputs = [0.3, 1, 1.7].map((time) => [time, 'force', time]);
    const [inside, apart] = await Promise.all(
      [false, true].map((isolate) => run(oscillator(), { step: 0.5, isolate }, 3, inputs)),
    );
    expect(inside.events.length).toBeGreaterThan(7);
    expect(apart.events).toEqual(inside.events);
  });
});

describe.each(['rk45', 'qss2'])('completed steps under %s', (solver) => {
  // It has no indicator: only a completed step can notice that x has passed 1, and it never forgets.
  const latch = () =>
    fmu(
      'latch',
      { variables: { rate: input(1), x: state(0), passed: { type: 'boolean' }, trips: count } },
      `void compute(Model *m) { m->der_x = m->rate; }
       bool complete_step(Model *m) { return m->passed |= m->x > 1; }
       void update(Model *m) { if (m->passed) m->trips++, m->x = 0, m->passed = false; }`,
    );
  const options = { solver, maxStep: 0.01 };

  test.each([[[]], [[[1.4, 'rate', 0]]]])('give a step event at the end of its step (inputs: %j)', async (inputs) => {
    const times = timesOf((await run(latch(), options, 1.5, inputs)).of('m.trips'));
    expect(times).toHaveLength(2);
    expect(times[1]).toBeGreaterThan(1);
    expect(times[1]).toBeLessThan(1.011);
  });

  test('never lie beyond an input', async () => {
    expect((await run(latch(), options, 1.5, [[0.9999, 'rate', 0]])).of('m.trips')).toEqual([[0, 0]]);
  });

  // x' = -x(t - 1), with x = 1 up to time 0, is at -1/6 at time 3.
  test.each([[[]], [[[2.5, 'unused', 1]]]])('fill the buffer of a delay in time (inputs: %j)', async (inputs) => {
    const buffer = { variability: 'discrete', size: 2000 };
    const file = fmu(
      'delay',
      { variables: { unused: input(0), x: state(1), times: buffer, values: buffer, last: { type: 'integer' } } },
      `void initialize(Model *m) { m->values[0] = 1; }
       void compute(Model *m) {
         const double then = m->time - 1;
         int i = m->last;
         while (i > 0 && m->times[i] > then) i--;
         const double share = then > 0 && i < m->last ? (then - m->times[i]) / (m->times[i + 1] - m->times[i]) : 0;
         m->der_x = -m->values[i] - share * (m->values[i + 1] - m->values[i]);
       }
       bool complete_step(Model *m) {
         if (m->time > m->times[m->last] + 0.002) m->last++, m->times[m->last] = m->time, m->values[m->last] = m->x;
         return false;
       }`,
    );
    const { of } = await run(file, options, 3, inputs);
    expect(Math.abs(of('m.x').at(-1)[1] + 1 / 6)).toBeLessThan(1e-4);
  });
});

describe('a point that the FMU refuses', () => {
  const [DISCARD, ERROR] = [2, 3];
  // A step that is too long for the decay overshoots below 0.
  const file = () =>
    fmu(
      'refusing',
      {
        variables: {
          status: { causality: 'parameter', type: 'integer', start: DISCARD },
          until: { causality: 'parameter', start: 1e9 },
          x: state(1),
        },
      },
      `void compute(Model *m) { m->der_x = -m->x; }
       int check_point(Model *m) { return m->x < 0 || m->time > m->until ? m->status : 0; }`,
    );

  test('with Discard makes the step shorter', async () => {
    expect((await run(file(), { maxStep: 50 }, 100)).of('m.x').at(-1)).toEqual(near(100, 0));
  });

  test('with Discard, however short the step, ends the run there', async () => {
    await expect(run(file(), { parameters: { until: 0.5 } }, 1)).rejects.toThrow(/\bm\b.*0\.5.*Discard/s);
  });

  test('with Error ends the run, and says for which time', async () => {
    const parameters = { status: ERROR, until: 0.5 };
    await expect(run(file(), { parameters }, 1)).rejects.toThrow(/GetDerivatives.*for time 0\.5/s);
  });
});
