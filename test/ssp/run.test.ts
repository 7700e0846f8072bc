import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { buildFmus, inlineFmu } from '../support/fmus.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import * as x from './write-ssp.js';

const { binding, component, connection, connector, mapped, parameter, ssd, system } = x;

/**
 * The example's speed in km/h at each step: m v' = 5000 gain (target - v) - drag v, solved exactly with the force held.
 * The controller's output at one point comes from its input at the point before.
 */
function cruiseSpeeds({ steps, step = 0.01, mass = 2000 }) {
  const [gain, target, drag] = [0.01, 90, 50];
  const decay = Math.exp((-drag * step) / mass);
  const speeds = [0];
  for (let n = 0; n < steps; n++) {
    const force = 5000 * gain * (target - (speeds[n - 1] ?? 0));
    speeds.push(decay * speeds[n] + ((1 - decay) * 3.6 * force) / drag);
  }
  return speeds;
}

describe('the cruise control example', () => {
  let folder;
  beforeAll(() => void (folder = buildFmus('examples/ssp-cruise')));

  const packed = () => {
    const names = ['SystemStructure.ssd', 'resources/van.ssv', 'resources/car.fmu', 'resources/control.fmu'];
    const ssp = x.zip(Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name))])));
    return join(scratch({ 'cruise.ssp': ssp }), 'cruise.ssp');
  };

  test('follows the closed form of the continuous loop', async () => {
    const { of, summary } = await simulate(`${folder}/SystemStructure.ssd`);
    const [push, drag, mass] = [3.6 * 5000 * 0.01, 50, 2000];
    const exact = (time) => ((90 * push) / (push + drag)) * -Math.expm1((-(push + drag) * time) / mass);
    expect(of('cruise.speed')).toHaveLength(3001);
    for (const [time, speed] of of('cruise.speed')) expect(speed).toBeCloseTo(exact(time), 4);
    expect(summary.warnings).toEqual([]);
  });

  test('follows that of held values under coupling: hold', async () => {
    const speeds = (await simulate(`${folder}/SystemStructure.ssd`, { coupling: 'hold' })).of('cruise.speed');
    const expected = cruiseSpeeds({ steps: 3000 });
    expect(speeds).toEqual(expected.map((speed, n) => [n / 100, expect.closeTo(speed, 8)]));
  });

  test('gives the same table packed, unpacked and isolated', async () => {
    const run = (...args) => cli(['run', ...args, '--stop', '1']);
    const { stdout } = await run(`${folder}/SystemStructure.ssd`);
    expect(stdout).toMatch(/^time,cruise\.speed,control\.throttle,vehicle\/body\.speed\n/);
    expect((await run(packed())).stdout).toBe(stdout);
    expect((await run(packed(), '--isolate')).stdout).toBe(stdout);
  });

  test('takes flags on top of its files', async () => {
    const flags = '--stop 5 --step 0.5 --set vehicle/body.mass=500 --record cruise.speed --coupling hold'.split(' ');
    const { stdout } = await cli(['run', packed(), ...flags]);
    const [time, speed] = stdout.trim().split('\n').at(-1).split(',').map(Number);
    expect(time).toBe(5);
    expect(speed).toBeCloseTo(cruiseSpeeds({ steps: 10, step: 0.5, mass: 500 })[10], 8);
  });

  test('passes check', async () => {
    expect((await cli(['check', packed()])).status).toBe(0);
  });
});

test('mapping transformations and constant outputs reach the results', async () => {
  const source = inlineFmu(
    'stairs',
    {
      experiment: { stopTime: 2, stepSize: 1 },
      variables: { level: { causality: 'output', type: 'integer' }, odd: { causality: 'output', type: 'boolean' } },
    },
    `void compute(Model *m) { m->level = (int)(m->time + 0.5); m->odd = m->level % 2; }`,
  );
  const root = system('root', {
    connectors: [...['code', 'even', 'size'].map((name) => connector(name, 'output')), connector('k', 'parameter')],
    bindings: [binding([parameter('k', 4)])],
    elements: [component('stairs', { source })],
    connections: [
      connection('stairs:level', 'code', mapped('Integer', [1, 100])),
      connection('stairs:odd', 'even', mapped('Boolean', [true, false], [false, true])),
      connection('k', 'size', x.linear(2)),
    ],
  });
  const { of } = await simulate(join(scratch({ 'system.ssd': ssd(root) }), 'system.ssd'));
  const values = (name) => of(`root.${name}`).map(([, value]) => value);
  expect([values('code'), values('even'), values('size')]).toEqual([[0, 100, 2], [true, false, true], [8]]);
});

test('a component with a step of its own is stepped at its own points only', async () => {
  const y = { causality: 'output' };
  const ramp = inlineFmu('ramp', { variables: { y } }, 'void compute(Model *m) { m->y = m->time; }');
  const summer = inlineFmu(
    'summer',
    { variables: { u: { causality: 'input', start: 0 }, y: { ...y, start: 0 }, calls: { ...y, start: 0 } } },
    'void compute(Model *m) {}\nbool accept_step(Model *m, double size) { m->y += 0.1 * m->u; m->calls++; return true; }',
  );
  const step = (name, attributes) => x.tag('ssd:Annotations', {}, x.tag('ssc:Annotation', {}, x.tag(name, attributes)));
  const root = system('root', {
    elements: [
      component('ramp', { source: ramp }),
      component('summer', { source: summer, extra: step('osp:StepSizeHint', { value: 0.1 }) }),
    ],
    connections: [connection('ramp:y', 'summer:u')],
    extra: step('osp:FixedStepAlgorithm', { baseStepSize: 0.001 }),
  });
  const { of } = await simulate(join(scratch({ 'system.ssd': ssd(root) }), 'system.ssd'), { stop: 1 });
  expect(of('summer.calls').at(-1)).toEqual([1, 10]);
  expect(of('summer.y').at(-1)[1]).toBeCloseTo(0.45, 12);
});
