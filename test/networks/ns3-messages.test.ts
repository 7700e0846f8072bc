import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compileReadyNetwork, statisticsOf } from '../support/ns3.js';
import { scratch, simulate } from '../support/simgate.js';
import { EVERY_KIND, fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksNs3 } from '../support/simulators.js';

const skipped = lacksNs3();
if (!skipped) beforeAll(compileReadyNetwork);

const send = (time, from, to, value = time, more = {}) => [time, 'send', { from, to, value, ...more }];
const at = (x, y = 0) => ({ x, y });
const heard = (of) => of('net.received').map(([, { from, to, value }]) => `${from}>${to} ${value}`);
const warningsOf = ({ warnings }) => warnings.map(({ message }) => message);

describe.skipIf(skipped)('messages on wires', () => {
  const star = { plugin: 'ns3', parameters: { rate: '8Mbps' }, links: [{ between: ['hub', '{1..3}'] }] };

  it("arrive with their sender and their time, in the scenario's seconds", async () => {
    const inputs = [[-4.3, 'send', [{ from: 1, to: '2', value: EVERY_KIND, size: 70 }]]];
    const { of } = await simulate(fed({ ...star, timeUnit: '1min' }, inputs, { start: -5 }));
    const envelope = { from: '1', to: '2', value: EVERY_KIND, sent: -4.3 };
    expect(inNanoseconds(of('net.received'))).toEqual([[-4_300_000_000 + 2 * 1_100_000, envelope]]);
  });

  it('reach each neighbour once when broadcast', async () => {
    const { of } = await simulate(fed(star, [send(1, 'hub', '*'), send(2, '1', '*')]));
    expect(heard(of)).toEqual(['hub>1 1', 'hub>2 1', 'hub>3 1', '1>hub 2']);
    expect(statisticsOf(of)['hub -> *']).toMatchObject({ sent: 1, delivered: 1, copies: 3 });
  });

  it('are counted and told when they cannot be sent', async () => {
    const net = { ...star, links: [...star.links, { between: ['x', 'y'] }] };
    const inputs = [send(1, '1', 'hob'), send(2, '9', '1'), send(3, '1', '1'), send(4, '1', 'x', 0, { siz: 1 })];
    const { of, summary } = await simulate(fed(net, inputs));
    expect(warningsOf(summary)).toEqual([
      'messages dropped as their node was not in the network: 2. The first was from "1" to "hob".',
      expect.stringContaining('for their own sender: 1'),
      expect.stringContaining('ignored: 1. The first was "siz"'),
      expect.stringContaining('no route: 1'),
    ]);
    expect(Object.values(statisticsOf(of)).map(({ lost }) => lost)).toEqual([1, 1, 1, 1]);
  });

  it.each([
    [5, 'expected a record, not a number'],
    [{ from: '1', value: 1 }, 'no field "to"'],
    [{ from: '1', to: '2', value: 1, size: -1 }, 'a size of -1 bytes'],
  ])('are refused as %j', async (value, message) => {
    const error = { name: 'InputError', message: expect.stringContaining(message) };
    await expect(simulate(fed(star, [[1, 'send', value]]))).rejects.toMatchObject(error);
  });
});

describe.skipIf(skipped).each(['wifi', '802.15.4'])('messages over %s', (kind) => {
  const town = (radio = {}, more = {}) => ({
    plugin: 'ns3',
    links: [{ between: ['mast', 'server'] }],
    radios: [{ kind, nodes: ['mast'], range: 100, ...radio }],
    positions: { mast: at(0) },
    ...more,
  });

  it('follow nodes that join, move, leave, and take the place of one that left', async () => {
    const inputs = [
      // The message comes first, and still finds its sender.
      send(1, 'a', 'server'),
      [1, 'nodes', { a: { ...at(100), speed: 3 }, b: at(-50) }],
      send(2, 'a', '*'),
      [3, 'positions', { a: at(100, 1) }],
      send(3, 'server', 'a'),
      [4, 'nodes', { a: at(10) }],
      send(5, 'mast', '*'),
      [20, 'nodes', { a: at(10), c: at(20) }],
      send(21, 'server', 'c'),
      [22, 'nodes', {}],
      [23, 'nodes', { b: at(0, 5) }],
      send(24, 'b', 'mast'),
    ];
    const { of, summary } = await simulate(fed(town(), inputs, { stop: 30 }));
    const expected = ['a>server 1', 'a>mast 2', 'mast>a 5', 'mast>server 5', 'server>c 21', 'b>mast 24'];
    expect(heard(of).toSorted()).toEqual(expected.toSorted());
    expect(statisticsOf(of)['server -> a']).toMatchObject({ sent: 1, lost: 1 });
    expect(summary.warnings).toEqual([]);
  });

  it('count as in flight when their sender joins at the very end', async () => {
    const joins = [10, 'nodes', { a: at(5) }];
    const { of, summary } = await simulate(fed(town(), [send(10, 'a', 'mast'), joins]));
    expect([statisticsOf(of)['a -> mast'].inFlight, summary.warnings]).toEqual([1, []]);
    expect((await simulate(fed(town(), [joins]))).of('net.statistics')).toEqual([[10, {}]]);
  });

  it('stop while the radio is down, and while a declared node is away', async () => {
    const net = town({ nodes: ['mast', 'bus'], up: 'air' }, { flows: { fare: { from: 'bus', to: 'server' } } });
    const changes = [
      [0, 'nodes', { bus: at(5) }],
      [1.5, 'air', false],
      [2.5, 'air', true],
      [3.5, 'nodes', {}],
      [4.5, 'nodes', { bus: at(5) }],
    ];
    const inputs = [...changes, ...[1, 2, 3, 4, 5].map((time) => [time, 'fare', time])].toSorted(([a], [b]) => a - b);
    expect((await simulate(fed(net, inputs))).of('net.fare').map(([, value]) => value)).toEqual([1, 3, 5]);
  });

  it('reach further with more power, or less fading', async () => {
    const inputs = [[0, 'nodes', { a: at(250) }], send(1, 'a', 'mast')];
    const arrives = async (radio) =>
      heard((await simulate(fed(town({}, { radios: [{ kind, nodes: ['mast'], ...radio }] }), inputs))).of).length;
    expect([
      await arrives({}),
      await arrives({ txPower: kind === 'wifi' ? 45 : 25 }),
      await arrives({ exponent: 2 }),
    ]).toEqual([0, 1, 1]);
  });

  it('are lost beyond the queue, and captured once each', async () => {
    const burst = Array.from({ length: 10 }, (_, value) => ({ from: 'a', to: '*', value }));
    const inputs = [
      [0, 'nodes', { a: at(5) }],
      [1, 'send', burst],
    ];
    const out = scratch();
    const { of } = await simulate(fed(town({ queue: 4, pcap: true }), inputs), { out });
    expect(heard(of)).toEqual([0, 1, 2, 3].map((value) => `a>mast ${value}`));
    const file = readFileSync(join(out, 'pcap/net/radio1.pcap'));
    expect(file.length).toBe(24 + 4 * (16 + file.readUInt32LE(32)));
  });

  it('tell of a node with no position, and of a position with no node', async () => {
    const inputs = [[1, 'positions', { bus: at(1), server: at(1) }]];
    expect(warningsOf((await simulate(fed(town({}, { positions: {} }), inputs))).summary)).toEqual([
      expect.stringContaining('positions of unknown nodes ignored: 1. The first was "bus"'),
      expect.stringContaining('no radio or no mobility model: 1. The first was "server"'),
      expect.stringContaining('Add "mast" to `positions`'),
    ]);
  });
});

describe.skipIf(skipped)("Wi-Fi's standards", () => {
  // A frame of 100 bytes has 64 more: UDP, IPv4, LLC, the MAC header and the FCS. OFDM adds 22 bits.
  const symbols = (bits) => Math.ceil((8 * 164 + 22) / bits);
  it.each([
    ['a', '54Mbps', 34, 20 + 4 * symbols(216)],
    ['b', '5.5Mbps', 50, 192 + Math.ceil((8 * 164) / 5.5)],
    ['g', '6Mbps', 50, 20 + 4 * symbols(24) + 6],
    // ns-3 cuts this payload into symbols of 4 µs too, where the standard's last 8.
    ['p', '4.5Mbps', 58, 40 + 4 * symbols(18)],
  ])('give 802.11%s at %s its DIFS and its time on the air', async (standard, rate, difs, onAir) => {
    const inputs = [[0, 'nodes', { a: at(0), b: at(0) }], send(1, 'a', '*', 0, { size: 100 })];
    const { of } = await simulate(fed({ plugin: 'ns3', radios: [{ kind: 'wifi', standard, rate }] }, inputs));
    expect(inNanoseconds(of('net.received'))[0][0]).toBe(1e9 + 1000 * (difs + onAir));
  });
});
