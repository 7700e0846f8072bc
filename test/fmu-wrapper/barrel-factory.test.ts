import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import Conveyor from '../../examples/barrel-factory/conveyor.js';
import { buildFmus, inlineFmu } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { largestGap, times } from './models.js';

const CLOSED_FORM = [
  1.007306051, 1.605924641, 1.91, 2.71907459, 5.789708467, 7.376542696, 8.58864422, 10.512708289, 15.576185648,
];
const FLOW_HELD = [1.007224, 1.605728, 1.91, 2.718937, 5.78933, 7.375628, 8.58711, 10.509586, 15.56017];

const directory = buildFmus('examples/barrel-factory');
const factory = (models, rest = {}) => simulate({ extends: 'scenario.yaml', models, ...rest }, { directory });
const departures = async (models, coupling) => times((await factory(models, { coupling })).of('barrel.departure'));

describe('two FMUs', () => {
  test('the example prints the nine departures', () => {
    const lines = String(execFileSync(process.execPath, [join(directory, 'main.mjs')]))
      .trim()
      .split('\n');
    expect(
      largestGap(
        lines.map((line) => Number(/at +([\d.]+) s/.exec(line)[1])),
        CLOSED_FORM,
      ),
    ).toBeLessThan(1e-6);
    expect(lines[2]).toMatch(/^barrel 3 leaves at +1\.910000 s with 0\.44\d L$/);
    expect(lines[6]).toMatch(/0\.500 L$/);
  });

  test.each([
    ['auto', CLOSED_FORM],
    ['hold', FLOW_HELD],
  ])("the departures do not depend on the barrel's step (%s)", async (coupling, expected) => {
    const fine = await departures({ barrel: { step: 0.001 } }, coupling);
    expect(largestGap(fine, expected)).toBeLessThan(1e-5);
    for (const step of [0.01, 0.1]) {
      expect(largestGap(await departures({ barrel: { step } }, coupling), fine)).toBeLessThan(1e-8);
    }
  });

  test('isolation changes nothing', async () => {
    const [alone, apart] = await Promise.all(
      [false, true].map((isolate) => factory({ tank: { step: 0.01, isolate }, barrel: { isolate } }, { stop: 3 })),
    );
    expect(alone.events).toHaveLength(4);
    expect(apart.events).toEqual(alone.events);
  });

  test('a polynomial link meets the closed form on less than a tenth of the messages', async () => {
    const { of, summary } = await simulate(join(directory, 'polynomial.yaml'));
    expect(largestGap(times(of('barrel.departure')), CLOSED_FORM)).toBeLessThan(1e-6);
    expect(summary.counts.externalEvents).toBeLessThan(2500);
  });
});

describe('one FMU', () => {
  const file = inlineFmu(
    'factory',
    {
      variables: {
        valve: { causality: 'input', type: 'boolean', start: false },
        q: { causality: 'output', state: true, start: 7 },
        x: { causality: 'output', state: true, start: 0 },
      },
    },
    'void compute(Model *m) { m->der_x = m->valve && m->q > 0 ? 0.3 * m->q + 0.025 : 0; m->der_q = -m->der_x; }',
  );

  class KeepsTheTank extends Conveyor {
    depart(fmu) {
      super.depart(fmu);
      fmu.restart({ q: fmu.get('q') });
    }
  }

  test.each([0.001, 0.01, 0.1])('meets the closed form with a step of %d', async (step) => {
    const ts = (module, parameters) => ({ plugin: 'ts', module, parameters });
    const scenario = {
      stop: 25,
      models: {
        operator: ts('./operator.ts', { switchTimes: [0.5, 3.2, 5.2] }),
        supervisor: ts('./supervisor.ts', { abortAt: 1.9, resizeAt: 6.5, size: 0.5 }),
        plant: { plugin: 'fmu', file, step, discrete: KeepsTheTank },
      },
      links: [
        { from: 'operator.valve', to: 'plant.valve' },
        { from: 'supervisor.abort', to: 'plant.abort' },
        { from: 'supervisor.size', to: 'plant.size' },
      ],
      record: ['plant.departure'],
    };
    const left = (await simulate(scenario, { directory })).of('plant.departure');
    expect(largestGap(times(left), CLOSED_FORM)).toBeLessThan(1e-7);
    expect(left[2][1]).toBeCloseTo(0.443193, 6);
  });
});
