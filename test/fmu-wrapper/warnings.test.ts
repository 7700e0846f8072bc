import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { scratch, simulate } from '../support/simgate.js';
import { clock, fmi3Model, input, output } from './fmi3-models.js';
import { driven, integrator, times, withFixedStep } from './models.js';

const run = (entry, inputs = [], record = ['x']) => simulate(driven(entry, inputs, record), { onWarning() {} });
const warningsOf = async (entry, inputs) => (await run(entry, inputs)).summary.warnings.map(({ message }) => message);
const told = (text) => [expect.stringContaining(text)];
const table = (text) => join(scratch({ 'in.csv': text }), 'in.csv');

describe('a condition that holds only between two steps', () => {
  const watching = (when, more) => ({
    parameters: { rate: 1 },
    step: 0.1,
    events: [{ when, emit: { hit: 'x' } }],
    ...more,
  });

  test('is told, and exploreStep finds it', async () => {
    const when = 'sin(x * pi / 0.9) > 0.999';
    expect(await warningsOf(watching(when))).toEqual(told('set a shorter exploreStep'));
    const { of, summary } = await run(watching(when, { exploreStep: 0.01 }), [], ['hit']);
    expect(times(of('m.hit'))).toEqual([expect.closeTo((0.9 * Math.asin(0.999)) / Math.PI, 8)]);
    expect(summary.warnings).toEqual([]);
  });

  test.each([
    'sin(x * pi / 0.9) > 1.001',
    'min(x, 0.45) > 0.451',
    '0.45 - abs(x - 0.45) > 0.451',
    'floor(2 * x) > 2.001',
  ])('is not suspected of %s', async (when) => expect(await warningsOf(watching(when))).toEqual([]));
});

describe('an input table', () => {
  const spike = 'time,u\n0,0\n0.3,0\n0.35,1\n0.4,0\n1,0.1\n';

  test('tells of a peak that co-simulation steps over', async () => {
    expect(await warningsOf({ input: table(spike) })).toEqual(told('column "u" of the input table has peaks'));
    for (const remedy of [{ step: 0.05 }, { interface: 'me' }, { sampleInputs: true }]) {
      expect(await warningsOf({ input: table(spike), ...remedy })).toEqual([]);
    }
  });

  test('tells of a jump that a fixed step cannot meet', async () => {
    const jumpingAt = (time) => ({ file: withFixedStep(0.25), input: table(`time,u\n0,0\n${time},0\n${time},1\n`) });
    expect(await warningsOf(jumpingAt(0.3))).toEqual(told('acts at the next communication point'));
    expect(await warningsOf(jumpingAt(0.5))).toEqual([]);
  });

  test("ticks a clock when its column turns true, and not at another column's jump", async () => {
    const file = fmi3Model(
      { k: clock('triggered'), u: input(), n: output() },
      'void update(Update *u) { v[N] += ticks[K]; }',
    );
    const rows = 'time,k,u\n0,false,0\n0.2,true,0\n0.4,true,1\n0.6,false,1\n0.8,true,1\n';
    const { of, summary } = await run({ file, input: table(rows) }, [], ['n']);
    expect(times(of('m.n'))).toEqual([0, 0.2, 0.8]);
    expect(summary.warnings[0].message).toContain('only where its column turns true');
  });
});

test('a scheduled action that a fixed step cannot meet is told', async () => {
  const scheduling = (delay) =>
    class {
      start(fmu) {
        fmu.schedule(delay, () => {});
      }
    };
  expect(await warningsOf({ file: withFixedStep(0.25), discrete: scheduling(0.3) })).toEqual(
    told('a scheduled action'),
  );
  expect(await warningsOf({ file: withFixedStep(0.25), discrete: scheduling(0.5) })).toEqual([]);
});

test.each([{ exploreStep: 0.1 }, { discreteInputs: ['u'] }])('%o has no effect, which is told', async (entry) =>
  expect(await warningsOf(entry)).toEqual(told('has no effect')),
);

test('state events a few ticks apart are told, and come right with a finer resolution', async () => {
  const variables = { x: { state: true, start: 0 }, n: { type: 'integer', causality: 'output', start: 0 } };
  const file = inlineFmu(
    'saw',
    { variables, indicators: 1, coSimulation: false },
    `void compute(Model *m) { m->der_x = 1 / 2.5e-9; m->indicators[0] = 1 - m->x; }
    void update(Model *m) { if (m->x >= 1) m->x = 0, m->n++; }`,
  );
  const saw = (more) =>
    simulate({ stop: 1.001e-7, models: { m: { plugin: 'fmu', file } }, ...more }, { onWarning() {} });
  expect((await saw()).summary.warnings.map(({ message }) => message)).toEqual(told('set a finer resolution'));
  const { of, summary } = await saw({ resolution: 1e-15 });
  expect([of('m.n').at(-1)[1], summary.warnings]).toEqual([40, []]);
});

test("in a coupled system, co-simulation follows a table's peak between its points", async () => {
  const member = { plugin: 'fmu', file: integrator() };
  const { of, summary } = await simulate(
    {
      stop: 1,
      models: { m: { ...member, input: table('time,u\n0,0\n0.3,0\n0.35,1\n0.4,0\n') }, next: member },
      links: [{ from: 'm.x', to: 'next.u', convert: false }],
    },
    { onWarning() {} },
  );
  expect(of('m.x').at(-1)[1]).toBeCloseTo(0.05, 9);
  expect(JSON.stringify(summary.warnings)).not.toContain('input table');
});
