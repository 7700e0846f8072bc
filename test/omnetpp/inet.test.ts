import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cli, scratch, simulate } from '../support/simgate.js';
import { EVERY_KIND, fed } from '../support/simulator-behaviour.js';
import { inet, lacksInet, omnetpp } from '../support/simulators.js';
import { deliveriesOf, fixture, warningsOf } from './support.js';

const net = (config, parameters = {}, more = {}) => ({
  plugin: 'omnetpp',
  inet: true,
  ini: fixture('inet/omnetpp.ini'),
  config,
  parameters: { 'result-dir': scratch(), ...parameters },
  ...more,
});
const every = (step, count, start) => Array.from({ length: count }, (_, i) => +(start + i * step).toFixed(6));
const excludedPackages = () => readFileSync(join(inet.root, '.nedexclusions'), 'utf8').split(/\s+/);
const skipped = lacksInet();

/** [picoseconds, value] in each vector of a result folder, by module and name. */
function vectorsIn(folder) {
  const file = readdirSync(folder).find((name) => name.endsWith('.vec'));
  const text = readFileSync(join(folder, file), 'utf8');
  const names = new Map([...text.matchAll(/^vector (\d+) \w+\.(\S+) (\w+)/gm)].map(([, id, ...name]) => [id, name]));
  const vectors = {};
  for (const [, id, time, value] of text.matchAll(/^(\d+)\t\d+\t(\S+)\t(\S+)$/gm)) {
    (vectors[names.get(id).join(' ')] ??= []).push([Math.round(time * 1e12), Number(value)]);
  }
  return vectors;
}

/** Runs a section under simgate and its twin without it, and expects the same packets in each queue and application. */
async function runBesideTwin(config, inputs, parameters, stop) {
  const folder = scratch();
  const settings = { ...parameters, 'result-dir': folder, 'seed-set': 3, 'sim-time-limit': `${stop}s` };
  const flags = Object.entries(settings).map(([key, value]) => `--${key}=${value}`);
  const paths = ['-l', inet.library, '-n', `.:${inet.root}/src`, '-x', excludedPackages().join(';')];
  execFileSync(omnetpp.runner, ['-u', 'Cmdenv', '-c', `${config}Alone`, ...paths, ...flags], { cwd: fixture('inet') });

  const model = net(config, parameters, { seed: 3 });
  const result = await simulate(fed(model, inputs, { stop, resolution: '1ps' }));
  const alone = vectorsIn(folder);
  // INET's own broadcast also loops back to its sender.
  const echoes = (name) => (packet) => !(name.startsWith('base.app') && packet[1] === 300);
  for (const name of Object.keys(alone)) alone[name] = alone[name].filter(echoes(name));
  expect(vectorsIn(model.parameters['result-dir'])).toEqual(alone);
  expect(Object.keys(alone).filter((name) => /queue/i.test(name)).length).toBeGreaterThan(1);
  expect(warningsOf(result)).toEqual([]);
  const arrivalsAt = (node) => result.of('net.received').filter(([, { to }]) => to === node);
  return {
    ...result,
    packetsAt: (host) => alone[`${host}.app[0] packetReceived`],
    timesAt: (node) => arrivalsAt(node).map(([time]) => Math.round(time * 1e12)),
  };
}
const timesOf = (packets) => packets.map(([time]) => time);

describe.skipIf(skipped)("beside INET's own applications, packet for packet", { timeout: 600_000 }, () => {
  beforeAll(() => simulate(fed({ plugin: 'omnetpp', inet: true, ini: fixture('inet/omnetpp.ini'), config: 'Udp' })));

  it('UDP is fragmented, queued and lost', async () => {
    const inputs = [
      ...every(0.025, 80, 1).map((time) => [time, 'send', { from: 'a', to: 'b', value: time, size: 4000 }]),
      ...every(0.1, 20, 1).map((time) => [time, 'send', { from: 'c', to: 'a', value: time, size: 3 }]),
    ];
    const { of, packetsAt, timesAt } = await runBesideTwin('Udp', inputs, { '*.loss': 0.05 }, 20);
    for (const host of ['a', 'b']) expect(timesAt(host)).toEqual(timesOf(packetsAt(host)));
    for (const [, { value, sent }] of of('net.received')) expect(sent).toBe(value);
    const delivered = packetsAt('b').length;
    expect(delivered).toBeLessThan(80);
    expect(of('net.statistics')[0][1]['a -> b']).toMatchObject({ sent: 80, delivered, lost: 80 - delivered });
  });

  it('TCP gives each message when its last byte arrives, through retransmissions', async () => {
    const script = [
      [1, 100],
      [2, 30_000],
      [2.125, 1],
      [2.25, 2000],
      [9, 700],
    ];
    const inputs = script.map(([time, size]) => [time, 'send', { from: 'a', to: 'b', value: size, size }]);
    const { of, packetsAt, timesAt } = await runBesideTwin('Tcp', inputs, { '*.loss': 0.05 }, 60);
    let [written, read] = [0, 0];
    const stream = packetsAt('b').map(([time, bytes]) => [time, (read += bytes)]);
    const ends = script.map(([, size]) => (written += size));
    expect(timesAt('b')).toEqual(ends.map((end) => stream.find(([, bytes]) => bytes >= end)[0]));
    expect(of('net.received').map(([, { sent, value }]) => [sent, value])).toEqual(script);
  });

  const WIFI = {
    '**.wlan[0].typename': '"Ieee80211Interface"',
    '**.wlan[0].radio.typename': '"Ieee80211UnitDiskRadio"',
  };

  it.for([
    ['AckingMac', {}],
    ['IEEE 802.11', WIFI],
  ])('radios with %s move, join and leave', async ([mac, parameters], { skip }) => {
    skip(parameters === WIFI && excludedPackages().includes('inet.linklayer.ieee80211'), 'INET lacks the feature');
    const [first, second] = [{ 'flow0.1': { x: -30, y: 0 } }, { 7: { x: 90, y: 0 } }];
    const inputs = [
      ...every(0.4375, 14, 0).map((time) => [time, 'send', { from: 'base', to: '*', value: 1, size: 300 }]),
      ...every(0.28125, 22, 0).map((time) => [time, 'send', { from: 'rover', to: 'base', value: 2, size: 40 }]),
      [1, 'nodes', first],
      [2, 'nodes', { ...first, ...second }],
      [4, 'nodes', second],
      [3, 'positions', { rover: { x: 150, y: 0 } }],
      [5, 'positions', { rover: { x: 0, y: 99 } }],
    ];
    const { packetsAt, timesAt } = await runBesideTwin('Radio', inputs, parameters, 6);
    const hosts = { base: 'base', rover: 'rover', 'flow0.1': 'node[0]', 7: 'node[1]' };
    for (const [node, host] of Object.entries(hosts)) expect(timesAt(node)).toEqual(timesOf(packetsAt(host)));
    if (mac !== 'AckingMac') return expect(timesAt('7').length).toBeGreaterThan(5);
    // The broadcasts from 1 s to 4 s, and those after 2 s but the one that collides with the rover's at 3.9375 s.
    expect(['flow0.1', '7'].map((node) => timesAt(node).length)).toEqual([7, 8]);
    expect(timesAt('rover').filter((time) => time > 3e12)).toHaveLength(2);
  });
});

describe.skipIf(skipped)('an INET application', { timeout: 600_000 }, () => {
  const flow = { '*.a.app[0].inputPort': '"data"', '*.a.app[0].destAddress': '"b"', '*.b.app[0].outputPort': '"data"' };

  it.each(['Udp', 'Tcp'])('carries every kind of value between ports of its own over %s', async (config) => {
    const inputs = EVERY_KIND.map((value, i) => [1 + i / 10, 'data', value]);
    const result = await simulate(fed(net(config, flow), inputs));
    expect(result.of('net.data').map(([, value]) => value)).toEqual(EVERY_KIND);
    expect(warningsOf(result)).toEqual([]);
  });

  it('gives such a port a size and an envelope, and its packets are signals', async () => {
    const parameters = {
      ...flow,
      '*.a.app[0].payloadLength': '500B',
      '*.b.app[0].envelope': true,
      '*.simgateGateways': '"tap"',
      '*.tap.outputPort': '"packets"',
      '*.tap.sourceSignal': '"*.app[*].packetReceived"',
    };
    const { of } = await simulate(fed(net('Udp', parameters), [[1, 'data', 5]]));
    const [[time, envelope]] = of('net.data');
    expect(envelope).toEqual({ from: 'a', to: 'b', value: 5, sent: 1 });
    const age = expect.closeTo(time - 1, 8);
    expect(of('net.packets')).toEqual([[time, { name: 'simgate-0', size: 500, age, module: 'b.app[0]' }]]);
  });

  it("talks with INET's own applications", async () => {
    const parameters = {
      '*.b.app[0].typename': '"UdpEchoApp"',
      '*.b.app[0].localPort': 5000,
      '*.c.app[0].typename': '"UdpBasicApp"',
      '*.c.app[0].destAddresses': '"a"',
      '*.c.app[0].destPort': 5000,
      '*.c.app[0].messageLength': '64B',
      '*.c.app[0].sendInterval': '6s',
    };
    const result = await simulate(fed(net('Udp', parameters), [[1, 'send', { from: 'a', to: 'b', value: 'ping' }]]));
    expect(deliveriesOf(result).map((delivery) => delivery.slice(1))).toEqual([
      ['b', 'a', 'ping', 1],
      ['c', 'a', expect.objectContaining({ size: 64 }), 6],
    ]);
    expect(warningsOf(result)).toEqual([]);
  });

  it('counts what TCP gives up on while a link is down, and connects again', async () => {
    const cutter = {
      '*.simgateGateways': '"cutter"',
      '*.cutter.inputPort': '"down"',
      '*.cutter.targetParameter': '"a.pppg$o[0].channel.disabled router.pppg$o[0].channel.disabled"',
    };
    const sends = [1, 20, 30, 3000].map((time) => [time, 'send', { from: 'a', to: 'b', value: time }]);
    const inputs = [...sends, [10, 'down', true], [2900, 'down', false]];
    const result = await simulate(fed(net('Tcp', cutter), inputs, { stop: 3100 }));
    expect(deliveriesOf(result).map(([, , , value]) => value)).toEqual([1, 3000]);
    expect(warningsOf(result)).toEqual(['messages lost as their TCP connection failed: 2']);
  });

  it.each(['Udp', 'Tcp'])('over %s sends nothing while its host is down, and goes on after', async (config) => {
    const steps =
      "<shutdown t='2' module='a'/><startup t='4' module='a'/><crash t='6' module='a'/><startup t='7' module='a'/>";
    const parameters = { '*.a.hasStatus': true, '*.manager.script': `xml("<scenario>${steps}</scenario>")` };
    const sends = [1, 3, 5, 8].map((time) => [time, 'send', { from: 'a', to: 'b', value: time }]);
    const result = await simulate(fed(net(config, parameters), sends, { stop: 30 }));
    expect(deliveriesOf(result).map(([, , , value]) => value)).toEqual([1, 5, 8]);
    expect(warningsOf(result)).toEqual([expect.stringContaining('their sender was down: 1')]);
  });

  it.each([
    ['Udp', { to: 'nobody' }, {}, /not in the network: 1/],
    ['Udp', { from: 'router' }, {}, /no gateway or application/],
    ['Udp', {}, { '*.a.app[0].destPort': 9 }, /undeliverable: 1/],
    ['Udp', {}, { '*.b.app[0].localPort': -1 }, /listens on no port: 1/],
    ['Tcp', {}, { '*.a.app[0].destPort': 9 }, /TCP connections that failed.*: 1/],
  ])('over %s tells why %j with %j goes nowhere', async (config, fields, parameters, warning) => {
    const send = { from: 'a', to: 'b', value: 1, ...fields };
    const result = await simulate(fed(net(config, parameters), [[1, 'send', send]]));
    expect(warningsOf(result)).toEqual([expect.stringMatching(warning)]);
  });

  it.each([
    ['Udp', { size: 0 }, /0 bytes/],
    ['Udp', { size: 70_000 }, /does not fit a UDP datagram/],
    ['Tcp', { to: '*' }, /TCP cannot broadcast/],
  ])('over %s refuses %j', async (config, fields, message) => {
    const send = { from: 'a', to: 'b', value: 1, ...fields };
    const failure = await simulate(fed(net(config), [[1, 'send', send]])).catch((error) => error);
    expect(failure).toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
  });

  it.each(['Udp', 'Tcp'])('over %s may leave with its node in the middle of a frame', async (protocol) => {
    const names = (step) => [step, step + 1, step + 2].map((i) => `n${i}`);
    const inputs = every(0.005, 40, 1).flatMap((time, step) => [
      [time, 'nodes', Object.fromEntries(names(step).map((name, i) => [name, { x: 20 * i, y: 5 }]))],
      [
        time,
        'send',
        names(step).map((from) => ({ from, to: from === `n${step}` ? `n${step + 1}` : 'base', value: 1, size: 1000 })),
      ],
    ]);
    const parameters = {
      '**.app[0].typename': `"Simgate${protocol}App"`,
      '**.radio.receiver.ignoreInterference': true,
      '**.antenna.mobility.typename': '"SimgateMobility"',
    };
    const { of } = await simulate(fed(net('Radio', parameters), inputs, { stop: 30 }));
    const flows = Object.values(of('net.statistics')[0][1]);
    expect(flows.reduce((sum, { sent }) => sum + sent, 0)).toBe(120);
    expect(flows.reduce((sum, { delivered }) => sum + delivered, 0)).toBe(of('net.received').length);
    expect(of('net.received').length).toBeGreaterThan(0);
  });
});

describe.skipIf(skipped)('a node that jumps', { timeout: 600_000 }, () => {
  it.each(['Grid', 'QuadTree', 'NeighborList'])('is found at once by a %sNeighborCache', async (cache) => {
    const parameters = {
      '*.radioMedium.neighborCache.typename': `"${cache}NeighborCache"`,
      '*.radioMedium.neighborCache.refillPeriod': '5s',
      '*.radioMedium.neighborCache.range': '100m',
      '*.radioMedium.neighborCache.maxNumOfPointsPerQuadrant': 1,
      '*.radioMedium.neighborCache.cellSize*': '100m',
      '*.radioMedium.rangeFilter': '"communicationRange"',
      '**.constraintAreaMin*': '0m',
      '**.constraintAreaMax*': '1000m',
      '*.rover.mobility.initialX': '900m',
    };
    const calls = [1, 3].map((time) => [time, 'send', { from: 'base', to: '*', value: time }]);
    const result = await simulate(
      fed(net('Radio', parameters), [...calls, [2, 'positions', { rover: { x: 9, y: 0 } }]]),
    );
    expect(deliveriesOf(result).map(([, , to, value]) => [to, value])).toEqual([['rover', 3]]);
  });
});

describe('finding INET', () => {
  it('says what to build and what to set', async () => {
    const scenario = 'stop: 1\nmodels: { net: { plugin: omnetpp, inet: true } }';
    const cwd = scratch({ 'scenario.yaml': scenario, 'omnetpp.ini': '' });
    const OMNETPP_ROOT = scratch({ 'bin/opp_run': '', 'include/omnetpp.h': '' });
    const run = (INET_ROOT) => cli(['run', 'scenario.yaml'], { cwd, env: { OMNETPP_ROOT, INET_ROOT } });
    const [absent, unbuilt] = await Promise.all([run(''), run(scratch())]);
    expect(absent).toMatchObject({ status: 2, stderr: expect.stringMatching(/INET was not found.*INET_ROOT/s) });
    expect(unbuilt).toMatchObject({ status: 2, stderr: expect.stringContaining('no INET that is built') });
  });
});
