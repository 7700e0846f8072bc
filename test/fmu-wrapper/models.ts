import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { inlineFmu } from '../support/fmus.js';
import { scratch } from '../support/simgate.js';

/**
 * x' = u + rate, with outputs that follow its inputs at once. `steps` counts calls of fmi2DoStep, and is not rolled
 * back. It discards a step longer than `longestStep`, and ends the simulation when x reaches `end`.
 */
export const integrator = (overrides = {}) =>
  inlineFmu(
    'integrator',
    {
      experiment: { stopTime: 2, stepSize: 0.25 },
      units: { m: { m: 1 } },
      variables: {
        u: { causality: 'input', start: 0, unit: 'm/s' },
        gain: { causality: 'input', variability: 'discrete', start: 1 },
        on: { causality: 'input', type: 'boolean', start: false },
        label: { causality: 'input', type: 'string', start: 'none' },
        rate: { causality: 'parameter', variability: 'tunable', start: 0 },
        longestStep: { causality: 'parameter', start: 1e9 },
        end: { causality: 'parameter', start: 1e9 },
        x: { causality: 'output', state: true, start: 0, unit: 'm' },
        y: { causality: 'output' },
        cube: { causality: 'output' },
        off: { causality: 'output', type: 'boolean' },
        echo: { causality: 'output', type: 'string' },
        initialU: { variability: 'discrete' },
        steps: { type: 'integer' },
      },
      indicators: 1,
      ...overrides,
    },
    `#include <string.h>
    static int steps;
    bool accept_step(Model *m, double size) { steps++; return size <= m->longestStep; }
    void initialize(Model *m) { m->initialU = m->u; }
    void update(Model *m) { m->terminate = m->x > m->end; }
    void compute(Model *m) {
      m->der_x = m->u + m->rate;
      m->y = m->gain * (m->u + 1);
      m->cube = m->x * m->x * m->x;
      m->off = !m->on;
      if (strcmp(m->echo, m->label)) strcpy(m->echo, m->label);
      m->steps = steps;
      m->indicators[0] = m->x - m->end;
    }`,
  );

export const withoutSavedState = () => integrator({ coSimulation: { canGetAndSetFMUstate: false } });

export const withFixedStep = (stepSize) =>
  integrator({ experiment: { stepSize }, coSimulation: { canHandleVariableCommunicationStepSize: false } });

/** A copy of an FMU with its description edited. */
export function redescribed(fmu, edit) {
  const files = unzipSync(readFileSync(fmu));
  files['modelDescription.xml'] = strToU8(edit(strFromU8(files['modelDescription.xml'])));
  return join(scratch({ 'edited.fmu': zipSync(files) }), 'edited.fmu');
}

/** A scenario of one FMU, `m`, that takes [time, port, value] inputs. */
export function driven(entry, inputs, record, rest = {}) {
  const events = inputs.map(([at, port, value]) => ({ at, port, value }));
  const ports = [...new Set(events.map(({ port }) => port))];
  return {
    stop: 1,
    models: { m: { plugin: 'fmu', file: integrator(), ...entry }, source: { plugin: 'schedule', events } },
    links: ports.map((port) => ({ from: `source.${port}`, to: `m.${port}` })),
    record: record.map((name) => `m.${name}`),
    ...rest,
  };
}

export const times = (pairs) => pairs.map(([time]) => time);

export const lastValue = (pairs) => pairs.at(-1)[1];

export const largestGap = (actual, expected) =>
  actual.length === expected.length ? Math.max(...actual.map((value, i) => Math.abs(value - expected[i]))) : Infinity;
