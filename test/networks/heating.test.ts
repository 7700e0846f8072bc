import { beforeAll, describe, expect, it } from 'vitest';
import { deliveriesOf, eventsOf, ordersOf, run } from '../support/heating.js';
import { compileReadyNetwork } from '../support/ns3.js';
import { lacksInet, lacksNs3, lacksOmnetpp } from '../support/simulators.js';

let controlled;
beforeAll(async () => {
  controlled = await run('controlled');
});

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

describe.skipIf(lacksNs3())('smart heating through ns-3', { timeout: 600_000 }, () => {
  beforeAll(compileReadyNetwork);

  it('gives the same orders over loss-free TCP as with no network', async () => {
    expectTheSameOrders(await run('networked'));
  });

  it('gives the same orders over IEEE 802.15.4, and delivers them all', async () => {
    const stop = 3.5 * 3600;
    const result = await run('wireless', { stop });
    expect(ordersOf(result).length).toBeGreaterThan(10);
    expect(ordersOf(result)).toEqual(ordersOf(controlled).filter(([time]) => time <= stop));
    expect(deliveriesOf(result)).toHaveLength(ordersOf(result).length);
    expect(result.summary.warnings).toEqual([]);
  });

  it('loses orders to noise, reproducibly for a seed', () => expectLossesBySeed('udp-1e-3'));

  it('corrupts payloads as often as a bit error rate of 1e-4 says', async () => {
    const result = await run('udp-1e-4', { stop: '8h' });
    const readings = eventsOf(result, 'building', '').length;
    expect(result.summary.warnings).toEqual([]);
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

describe.skipIf(lacksInet())('smart heating through INET', { timeout: 1_800_000 }, () => {
  it('gives the same orders as with no network', async () => {
    const result = await run('inet');
    expectTheSameOrders(result);
    expect(result.summary.warnings).toEqual([]);
  });
});
