import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { buildFmus } from '../support/fmus.js';
import { simulate } from '../support/simgate.js';
import { fed } from '../support/simulator-behaviour.js';
import { lacksNs3, lacksOmnetpp } from '../support/simulators.js';

const DAY = 86_400;
/** How long two or more heaters are on with no control, by the switchings that SciPy gives. */
const UNCONTROLLED_PEAK_SECONDS = 7454.3;

let folder;
let controlled;

const run = (name, changes = {}) => simulate({ extends: join(folder, `${name}.yaml`), models: {}, ...changes });
const eventsOf = ({ events }, model, port) =>
  events.filter((e) => e.model.startsWith(model) && e.port.startsWith(port));
const ordersOf = (result) => eventsOf(result, 'controller', 'blackout').map((e) => [e.time, e.model, e.port, e.value]);
const deliveriesOf = (result) => eventsOf(result, 'network', 'blackout');

function secondsAbovePeak(result, building) {
  const powers = new Map();
  const changes = eventsOf(result, building, 'power');
  return changes.reduce((seconds, { time, port, value }, i) => {
    const total = [...powers.set(port, value).values()].reduce((sum, power) => sum + power);
    return total > 735 ? seconds + (changes[i + 1]?.time ?? DAY) - time : seconds;
  }, 0);
}

function expectTheSameOrders(result) {
  expect(ordersOf(controlled).length).toBeGreaterThan(10);
  expect(ordersOf(result)).toEqual(ordersOf(controlled));
  expect(deliveriesOf(result)).toHaveLength(ordersOf(controlled).length);
  for (const { time } of deliveriesOf(result)) expect(time % 60).toBeCloseTo(30.01, 2);
}

async function expectLossesBySeed(name, models = {}) {
  const withSeed = (seed) => run(name, { seed, models, stop: '8h' });
  const first = await withSeed(1);
  expect(deliveriesOf(first).length).toBeLessThan(ordersOf(first).length);
  expect(first.of('network.corrupt').length).toBeGreaterThan(0);
  expect((await withSeed(1)).events).toEqual(first.events);
  expect(deliveriesOf(await withSeed(2))).not.toEqual(deliveriesOf(first));
}

beforeAll(async () => {
  folder = buildFmus('examples/smart-heating');
  controlled = await run('controlled');
});

describe('smart heating', () => {
  it('spends less time above 735 W under control, and lets no room get cold', async () => {
    const uncontrolled = await run('uncontrolled');
    for (const building of ['building1', 'building2']) {
      expect(Math.abs(secondsAbovePeak(uncontrolled, building) - UNCONTROLLED_PEAK_SECONDS)).toBeLessThan(20);
      expect(secondsAbovePeak(controlled, building)).toBeLessThan(UNCONTROLLED_PEAK_SECONDS / 2);
    }
    const temperatures = eventsOf(controlled, 'building', 'temperature').map(({ value }) => value);
    expect(temperatures.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(288.1);
  });

  it('restores a cold room even if the last reading says that it heats', async () => {
    const readings = [
      [0, 'temperature[3]', 288],
      [0, 'power[3]', 734.72],
    ];
    const { of } = await simulate(fed({ plugin: 'ts', module: join(folder, 'controller.ts') }, readings, { stop: 60 }));
    expect(of('net.blackout[3]')).toEqual([[30, false]]);
  });
});

describe.skipIf(lacksNs3())('smart heating through ns-3', { timeout: 600_000 }, () => {
  it('gives the same orders over loss-free TCP as with no network', async () => {
    expectTheSameOrders(await run('networked'));
  });

  it('loses orders to noise, reproducibly for a seed', () => expectLossesBySeed('udp-1e-3'));

  it('corrupts payloads as often as a bit error rate of 1e-4 says', async () => {
    const result = await run('udp-1e-4', { stop: '8h' });
    const readings = eventsOf(result, 'building', '').length;
    // A reading is counted if its 30 bytes of headers are sound and its 13 bytes of payload are not.
    const expected = readings * (1 - 1e-4) ** 240 * (1 - (1 - 1e-4) ** 104);
    expect(Math.abs(result.of('network.corrupt').length - expected)).toBeLessThan(4 * Math.sqrt(expected));
  });
});

describe.skipIf(lacksOmnetpp())('smart heating through OMNeT++', { timeout: 600_000 }, () => {
  it('gives the same orders as with no network', async () => {
    expectTheSameOrders(await run('omnetpp'));
  });

  it('loses orders to noise, reproducibly for a seed', () =>
    expectLossesBySeed('omnetpp', { network: { parameters: { '*.bitErrorRate': 1e-3 } } }));
});
