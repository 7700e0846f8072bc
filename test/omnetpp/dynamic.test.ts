import { beforeAll, describe, expect, it } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksOmnetpp } from '../support/simulators.js';
import { deliveriesOf, fixture, warningsOf } from './support.js';

const road = (config, parameters = {}) => ({
  plugin: 'omnetpp',
  ini: fixture('road/omnetpp.ini'),
  sources: fixture('road'),
  config,
  parameters,
});
const skipped = lacksOmnetpp();

describe.skipIf(skipped)('modules that come and go', () => {
  beforeAll(() => simulate(fed(road('Inside'))));
  // There is a car from 2 s to 4 s, and another from 6 s.
  const speeds = [1, 3, 5, 7].map((time) => [time, 'speed', 10 * time]);
  const heard = [3, 7].map((time) => [time, 10 * time]);

  it('bring their own gateways', async () => {
    const result = await simulate(fed(road('Inside'), speeds));
    expect(result.of('net.heard')).toEqual(heard);
    expect(warningsOf(result)).toEqual(['values of the input "speed" dropped as no module had it then: 2']);
  });

  it('are the targets and sources of a gateway that stays', async () => {
    const result = await simulate(fed(road('Outside'), [...speeds, [8, 'horn', true], [5.5, 'horn', true]]));
    expect(result.of('net.heard')).toEqual([...heard, [8, -1]]);
    expect(warningsOf(result)).toEqual(['inputs dropped as there was no Road.car.engine then: 3']);
  });

  it('have ports with computed names, and a name that none had is told', async () => {
    const net = road('Inside', { '*.spawner.type': '"Car"', '**.inputPort': '"speed" + string(1)' });
    const result = await simulate(fed(net, [[1, 'speed2', 1]]));
    expect(warningsOf(result)).toContain('no module ever had the input "speed2"');
  });

  it('are not missed by check, which makes none', async () => {
    const scenario = fed(road('Inside', { '*.car.engine.speed': 1 }), speeds);
    const cwd = scratch({ 'scenario.json': JSON.stringify(scenario) });
    const { status, stderr } = await cli(['check', 'scenario.json'], { cwd });
    expect(status).toBe(0);
    expect(stderr).not.toContain('warning');
  });

  it('do not hide a misspelt port or target', async () => {
    await expect(simulate(fed(road('Inside'), [[1, 'sped', 1]]))).rejects.toThrow(/sped/);
    const net = road('Outside', { '*.simgateDynamic': false });
    await expect(simulate(fed(net))).rejects.toThrow(/no submodule "car.*simgateDynamic/);
  });
});

describe.skipIf(skipped)('signals that carry an object', () => {
  it('give a time-stamped value as it is, and a packet as a record', async () => {
    const result = await simulate(fed(road('Signals')));
    expect(result.of('net.level').map(([, value]) => value)).toEqual([4.5, -3, 0.05, 'full']);
    const frame = (i) => [1, { name: 'data', destination: i, size: 100, module: `emitter[${i}]` }];
    expect(result.of('net.frame')).toEqual([frame(0), frame(1)]);
    expect(warningsOf(result)).toEqual([]);
  });
});

describe.skipIf(skipped)('gateways as nodes', () => {
  const [a, b, c] = [0, 1, 2].map((i) => `station[${i}]`);
  const sends = [
    [1, 'send', { from: a, to: c, value: 'long, but two bytes on the wire', size: 2 }],
    [2, 'send', [{ from: b, to: '*', value: 7, size: 1000 }]],
  ];

  // 1 µs a byte, and 3 ms on the way.
  it('address a message by a field, and a broadcast to each other node', async () => {
    const result = await simulate(fed(road('Star', { '**.destinationField': '"destination"' }), sends));
    expect(deliveriesOf(result)).toEqual([
      [1_003_002_000, a, c, 'long, but two bytes on the wire', 1],
      [2_004_000_000, b, a, 7, 2],
      [2_005_000_000, b, c, 7, 2],
    ]);
    expect(result.of('net.statistics')[0][1][`${b} -> *`]).toMatchObject({ sent: 1, delivered: 1, copies: 2 });
    expect(warningsOf(result)).toEqual([]);
  });

  it('take only their own messages from a shared medium', async () => {
    expect(deliveriesOf(await simulate(fed(road('Star'), sends)))).toEqual([
      [1_003_002_000, a, c, 'long, but two bytes on the wire', 1],
      [2_004_000_000, b, a, 7, 2],
      [2_004_000_000, b, c, 7, 2],
    ]);
  });

  it('join, move and leave', async () => {
    const call = { from: 'ann', to: 'b.o b', value: true };
    const inputs = [
      ...[1, 2, 3, 4, 5].map((time) => [time, 'send', call]),
      [1, 'nodes', { ann: { x: 0, y: 0 }, 'b.o b': { x: 3, y: 4, speed: 1 } }],
      [2, 'positions', { ann: { x: 3, y: 24 } }],
      [3, 'nodes', { ann: { x: 0, y: 0 } }],
      [4, 'nodes', { ann: { x: 0, y: 0 }, 'b.o b': { x: 0, y: 70 } }],
      [5, 'nodes', {}],
    ];
    const result = await simulate(fed(road('Park', { 'record-eventlog': true }), inputs));
    expect(deliveriesOf(result).map(([time]) => time / 1e6)).toEqual([1005, 2020, 4070]);
    expect(warningsOf(result)).toEqual([expect.stringMatching(/not in the network: 2.*"ann" to "b.o b"/)]);
  });

  it.each([
    ['Star', 'send', { from: a, value: 1 }, /"send".*"to"/],
    ['Star', 'nodes', {}, /needs to know what a node is/],
    ['Park', 'nodes', { ann: { x: 0 } }, /"ann".*"y"/],
  ])('%s refuses on %s the value %j', async (config, port, value, message) => {
    const failure = await simulate(fed(road(config), [[1, port, value]])).catch((error) => error);
    expect(failure).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });
});

describe.skipIf(skipped)("a module of the user's own", () => {
  it('binds ports in C++', async () => {
    const inputs = [1, 2].map((time) => [time, 'add', 0.25]);
    const result = await simulate(fed(road('Counting'), inputs));
    expect(inNanoseconds(result.of('net.total'))).toEqual([1, 2].map((n) => [n * 1e9, n / 4]));
  });
});
