import { beforeAll, describe, expect, it } from 'vitest';
import { compileReadyNetwork } from '../support/ns3.js';
import { simulate } from '../support/simgate.js';
import { EVERY_KIND, fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksNs3 } from '../support/simulators.js';

const line = (parameters = {}, more = {}) => ({
  plugin: 'ns3',
  links: [{ between: ['a', 'b'], rate: '8Mbps', delay: '2ms' }],
  flows: { data: { from: 'a', to: 'b' } },
  parameters,
  ...more,
});
const numbers = (count) => Array.from({ length: count }, (_, i) => [1 + i / 100, 'data', i]);
const values = (events) => events.map(([, value]) => value);

/** A number takes 9 bytes and its CRC 4. Then come UDP's 8, IPv4's 20 and PPP's 2. */
const FRAME_BYTES = 43;

describe.skipIf(lacksNs3())("ns-3's ready program", () => {
  beforeAll(compileReadyNetwork);

  it('delivers a packet on an idle link at the closed-form time, also late in a day', async () => {
    const inputs = [0, 1.000000007, 86_000.123456789].map((time) => [time, 'data', 1.5]);
    const { of } = await simulate(fed(line(), inputs, { stop: '1d' }));
    const latency = 2_000_000 + FRAME_BYTES * 1000;
    const sent = [0, 1_000_000_007, 86_000_123_456_789];
    expect(inNanoseconds(of('net.data'))).toEqual(sent.map((time) => [time + latency, 1.5]));
  });

  it('queues packets, and adds up the hops of a route', async () => {
    const links = [
      { between: ['a', 'router'], rate: '8Mbps', delay: '2ms' },
      { between: ['b', 'router'], delay: '5us' },
    ];
    const inputs = [1, 2].map((value) => [1, 'data', value]);
    const { of } = await simulate(fed(line({ rate: '1Mbps' }, { links }), inputs));
    const arrival = (place) => 1_002_005_000 + FRAME_BYTES * (1000 + place * 8000);
    expect(inNanoseconds(of('net.data'))).toEqual([1, 2].map((place) => [arrival(place), place]));
  });

  it('delivers a TCP segment at the closed-form time', async () => {
    const { of } = await simulate(fed(line({ protocol: 'tcp' }), [[1, 'data', 1.5]]));
    // The payload and its frame header, then TCP with a timestamp option, IPv4 and PPP.
    // ns-3's TCP waits 1 ns before it sends, to gather what else is written at that time.
    expect(inNanoseconds(of('net.data'))).toEqual([[1_002_000_001 + (13 + 8 + 32 + 20 + 2) * 1000, 1.5]]);
  });

  it.each(['udp', 'tcp'])('carries every kind of value over %s, through a LAN', async (protocol) => {
    const more = {
      lans: [{ nodes: ['b', 'c', 'd'], delay: '1us' }],
      flows: { data: { from: 'd', to: 'a', protocol } },
    };
    const sent = [...EVERY_KIND, 'long'.repeat(5000)];
    const inputs = sent.map((value) => [0, 'data', value]);
    expect(values((await simulate(fed(line({}, more), inputs))).of('net.data'))).toEqual(sent);
  });

  it("sends a value larger than TCP's buffer, and refuses it for UDP", async () => {
    const inputs = [[1, 'data', 'x'.repeat(500_000)]];
    expect(values((await simulate(fed(line({ protocol: 'tcp' }), inputs))).of('net.data'))).toEqual([inputs[0][2]]);
    await expect(simulate(fed(line(), inputs))).rejects.toThrow('does not fit a UDP datagram');
  });

  it('loses and corrupts UDP packets as often as the bit error rate says, and delivers no wrong value', async () => {
    const { of } = await simulate(fed(line({ bitErrorRate: 1e-3 }), numbers(4000), { stop: 50 }));
    const sound = (bytes) => (1 - 1e-3) ** (8 * bytes);
    // Four standard deviations.
    expect(Math.abs(of('net.data').length - 4000 * sound(FRAME_BYTES))).toBeLessThan(115);
    expect(Math.abs(of('net.corrupt').length - 4000 * sound(30) * (1 - sound(13)))).toBeLessThan(68);
    for (const [time, value] of of('net.data')) expect(time).toBeCloseTo(1.002043 + value / 100, 9);
  });

  it('delivers all that TCP carries, in order, through loss and noise', async () => {
    const net = line({ protocol: 'tcp', lossRate: 0.05, bitErrorRate: 1e-5 });
    const { of } = await simulate(fed(net, numbers(300), { stop: 300 }));
    expect(values(of('net.data'))).toEqual(numbers(300).map(([, , value]) => value));
    expect(of('net.data').some(([time, value]) => time > 1.01 + value / 100)).toBe(true);
    expect(of('net.corrupt')).toEqual([]);
  });

  it('survives a dead link under TCP', async () => {
    const inputs = [1, 1000, 2000].map((time) => [time, 'data', time]);
    const { of, summary } = await simulate(fed(line({ protocol: 'tcp', lossRate: 1 }), inputs, { stop: 3000 }));
    expect([summary.status, of('net.data')]).toEqual(['done', []]);
  });

  it.each([
    [{ flows: { data: { from: 'a', to: 'c' } } }, 'no link, LAN or radio has a node "c"'],
    [{ flows: { data: { from: 'a', to: 'a' } } }, 'begins and ends at "a"'],
    [{ links: [{ between: ['a', 'x'] }, { between: ['b', 'y'] }] }, 'no path leads from "a" to "b"'],
    [{ links: [{ between: ['a', 'a'] }] }, 'joined to itself'],
    [{ links: [{ between: ['a', 'b'], rate: '10 mph' }] }, 'expected a rate'],
    [{ flows: { corrupt: { from: 'a', to: 'b' } } }, 'there is already a port "corrupt"'],
    [{ flows: { data: { from: 'a{1..2}', to: 'b' } } }, 'needs a range in its name'],
    [{ parameters: { bitErorRate: 0.1 } }, 'no parameter "bitErorRate"'],
    [{ parameters: { lossRate: 2 } }, 'expected a probability'],
    [{ program: 'main.cc' }, '"links" has no use with a program'],
  ])('refuses %j', async (change, message) => {
    const error = { name: 'InputError', message: expect.stringContaining(message) };
    await expect(simulate(fed(line({}, change)))).rejects.toMatchObject(error);
  });
});
