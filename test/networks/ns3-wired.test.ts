import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { compileReadyNetwork, statisticsOf } from '../support/ns3.js';
import { cli, scratch, simulate } from '../support/simgate.js';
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

  it('takes the one hop between nodes that share a LAN, whatever other LANs they are on', async () => {
    const lans = [{ nodes: ['b', 'c'], delay: '100ms' }, { nodes: ['a', 'b'] }, { nodes: ['a', 'c'] }];
    const net = { plugin: 'ns3', lans, flows: { data: { from: 'a', to: 'c' } } };
    const { of } = await simulate(fed(net, [[1, 'data', 7]]));
    // Ethernet's least frame has 64 bytes.
    expect(inNanoseconds(of('net.data'))).toEqual([[1_001_000_000 + 64 * 80, 7]]);
  });

  it.each(['udp', 'tcp'])('goes around a link that is down, and back, over %s', async (protocol) => {
    const links = [
      { between: ['a', 'b'], up: 'direct' },
      { between: ['a', 'detour'], delay: '50ms' },
      { between: ['detour', 'b'], delay: '50ms' },
    ];
    const cuts = [
      [2, 'direct', false],
      [3.01, 'direct', 1],
    ];
    const inputs = [...cuts, ...[1, 3, 5].map((time) => [time, 'data', time])].toSorted(([a], [b]) => a - b);
    const { of } = await simulate(fed(line({ protocol }, { links }), inputs));
    expect(of('net.data').map(([time, sent]) => Math.round((time - sent) * 1000))).toEqual([1, 100, 1]);
  });

  it('counts and tells what TCP gives up on a link that is down for long', async () => {
    const links = [{ between: ['a', 'b'], up: 'line' }];
    const sent = Array.from({ length: 600 }, (_, i) => [i + 1, 'data', i]);
    const inputs = [...sent, [3.5, 'line', false], [400.5, 'line', true]].toSorted(([a], [b]) => a - b);
    const { of, summary } = await simulate(fed(line({ protocol: 'tcp' }, { links }), inputs, { stop: 600.5 }));
    const lost = 600 - of('net.data').length;
    expect(lost).toBeGreaterThan(100);
    expect(statisticsOf(of).data).toMatchObject({ sent: 600, lost, inFlight: 0 });
    expect(summary.warnings).toMatchObject([
      { message: expect.stringContaining(`its connection: ${lost}, on "data"`) },
    ]);
  });

  it('holds as many packets as the queue has room for, besides the one being sent', async () => {
    const inputs = Array.from({ length: 10 }, (_, i) => [1, 'data', i]);
    const { of } = await simulate(fed(line({ queue: 3 }), inputs));
    expect(values(of('net.data'))).toEqual([0, 1, 2, 3]);
    const [minDelay, meanDelay, maxDelay] = [1, 2.5, 4].map((place) => expect.closeTo(0.002 + place * 43e-6, 12));
    const counts = { sent: 10, delivered: 4, lost: 6, inFlight: 0 };
    expect(statisticsOf(of)).toEqual({ data: { from: 'a', to: 'b', ...counts, minDelay, meanDelay, maxDelay } });
  });

  it('tells what is lost from what is on its way at the end, however old or new', async () => {
    const links = [{ between: ['a', 'b'], delay: 30, queue: 1 }];
    const inputs = [1, 20, 39, 39.000001, 39.000002, 40].map((time) => [time, 'data', time]);
    const { of } = await simulate(fed(line({}, { links }), inputs, { stop: 40 }));
    expect(statisticsOf(of).data).toMatchObject({ sent: 6, delivered: 1, lost: 1, inFlight: 4 });
  });

  it.each([
    ['udp', 0, 30_000],
    ['udp', 1000, 1_030_000],
    ['tcp', 2, 56_001],
    ['tcp', 500, 554_001],
  ])('gives a %s flow an envelope and a size of %i', async (protocol, size, nanoseconds) => {
    const flows = { data: { from: 'a', to: 'b', protocol, size, envelope: true } };
    const value = 'long'.repeat(100);
    const { of } = await simulate(fed(line({}, { flows }), [[6, 'data', value]], { start: 5 }));
    const envelope = { from: 'a', to: 'b', value, sent: 6 };
    expect(inNanoseconds(of('net.data'))).toEqual([[6_002_000_000 + nanoseconds, envelope]]);
  });

  it('makes a value wait behind background traffic, between its start and its stop', async () => {
    const traffic = { video: { from: 'a', to: 'b', rate: '80kbps', start: 6, stop: 7 } };
    const inputs = [5.5, 6.5001, 7.0001].map((time) => [time, 'data', time]);
    const { of } = await simulate(fed(line({}, { traffic }), inputs, { start: 5 }));
    const waits = of('net.data').map(([time, sent]) => Math.round((time - sent) * 1e6) - 2043);
    expect(waits).toEqual([0, 930, 0]);
    expect(statisticsOf(of).video).toMatchObject({ sent: 10, delivered: 10, maxDelay: 0.00303 });
  });

  it('writes each frame to a pcap file among the results', async () => {
    const out = join(scratch(), 'my résults');
    await simulate(fed(line({ pcap: true }), [[1.000000007, 'data', 1.5]]), { out });
    const file = readFileSync(join(out, 'pcap/net/a-b.pcap'));
    const words = (...offsets) => offsets.map((offset) => file.readUInt32LE(offset));
    // The magic number for nanoseconds, and PPP; then the frame's seconds, nanoseconds and length.
    expect(words(0, 20, 24, 28, 36)).toEqual([0xa1b23c4d, 9, 1, 7, FRAME_BYTES]);
    expect(file.length).toBe(24 + 16 + FRAME_BYTES);
  });

  it('declares its least delay as lookahead, so a cycle through it has one', async () => {
    const links = [{ from: 'net.data', to: 'net.data' }];
    const cwd = scratch({ 's.json': JSON.stringify({ ...fed(line()), links }) });
    expect((await cli(['check', 's.json', '--graph'], { cwd })).stdout).toMatch(/^flowchart(?!.*no lookahead)/s);
    const instant = line({}, { links: [{ between: ['a', 'b'], delay: 0 }] });
    writeFileSync(join(cwd, 's.json'), JSON.stringify({ ...fed(instant), links }));
    expect((await cli(['check', 's.json', '--graph'], { cwd })).stdout).toContain('no lookahead');
  });

  it('lets a flow keep a name that a built-in port has', async () => {
    const flows = { send: { from: 'a', to: 'b' }, statistics: { from: 'b', to: 'a' } };
    const inputs = ['send', 'statistics'].map((port) => [1, port, 7]);
    const { of } = await simulate(fed(line({}, { flows }), inputs));
    expect([of('net.send'), of('net.statistics')].map(values)).toEqual([[7], [7]]);
  });

  it("applies an attribute of ns-3's", async () => {
    const net = line({ protocol: 'tcp', 'ns3::TcpSocketBase::Timestamp': false });
    const { of, summary } = await simulate(fed(net, [[1, 'data', 1.5]]));
    expect(inNanoseconds(of('net.data'))).toEqual([[1_002_000_001 + (13 + 8 + 20 + 20 + 2) * 1000, 1.5]]);
    expect(summary.warnings).toEqual([]);
  });

  it.each([
    [{ delay: '5ms' }, '"delay" has no effect'],
    [{ range: 50 }, '"range" has no effect'],
    [{ pcap: true }, '`pcap` has no effect with no result folder'],
    [{ 'ns3::PointToPointChannel::Delay': '5ms' }, 'every ns3::PointToPointChannel has another value'],
    [{ 'ns3::CsmaNetDevice::Mtu': 1000 }, 'the network has no ns3::CsmaNetDevice'],
    [{ 'ns3::TcpSocket::Nonsense': 1 }, 'no such attribute'],
  ])('tells that %j has no effect', async (parameters, message) => {
    const { summary } = await simulate(fed(line(parameters), [[1, 'data', 1]]));
    expect(summary.warnings).toEqual([{ model: 'net', message: expect.stringContaining(message) }]);
  });
});
