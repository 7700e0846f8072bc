// Each route against a plain ns-3 program that builds the same network.
import { execFileSync } from 'node:child_process';
import { beforeAll, describe, expect, it } from 'vitest';
import { compileAlone, compileReadyNetwork, fixture, statisticsOf } from '../support/ns3.js';
import { simulate } from '../support/simgate.js';
import { fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksNs3 } from '../support/simulators.js';

const program = fixture('three-media.cc');
const EVERYONE = -1;
const name = (node) => (node === EVERYONE ? '*' : `n${node}`);

/** 600 messages in bursts, so that they collide and queue. `nodesAt` gives those that may take part. */
function messages(nodesAt) {
  let state = 1;
  const below = (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;
  return Array.from({ length: 600 }, (_, i) => {
    const time = 1e9 + Math.floor(i / 6) * 80e6 + (i % 6) * 150_001;
    const nodes = nodesAt(time);
    const from = nodes[below(nodes.length)];
    const others = [EVERYONE, ...nodes.filter((node) => node !== from)];
    return [time, 'send', from, others[below(others.length)], i + 1, 4 + below(200)];
  });
}

const wiredScript = [...messages(() => [0, 1, 2, 3]), [3.05e9, 'cut', 1], [4.05e9, 'cut', 0]];

/** n3 walks out of reach, n4 and n5 join, and n4 leaves. */
const radioScript = [
  ...[0, 1, 2].map((node) => [0, 'move', node, 20 * node, 0]),
  ...Array.from({ length: 9 }, (_, second) => [second * 1e9, 'move', 3, 20, 2 * second ** 2]),
  [2.99e9, 'join', 4, 10, 10],
  [4.99e9, 'join', 5, 30, -10],
  [6.99e9, 'leave', 4],
  ...messages((time) => [0, 1, 2, 3, ...(time > 3e9 && time < 6.5e9 ? [4] : []), ...(time > 5e9 ? [5] : [])]),
];

function inputsOf(script) {
  const moving = {};
  return script.map(([time, verb, a, b, c, d]) => {
    if (verb === 'send') return [time / 1e9, 'send', { from: name(a), to: name(b), value: c, size: d }];
    if (verb === 'cut') return [time / 1e9, 'line', !a];
    if (verb === 'move') return [time / 1e9, 'positions', { [name(a)]: { x: b, y: c } }];
    if (verb === 'join') moving[name(a)] = { x: b, y: c };
    else delete moving[name(a)];
    return [time / 1e9, 'nodes', { ...moving }];
  });
}

describe.skipIf(lacksNs3())('the same packets as ns-3 on its own', { timeout: 600_000 }, () => {
  let plain;
  beforeAll(async () => {
    plain = await compileAlone(program);
    await compileReadyNetwork();
  });

  function alone(medium, script, seed) {
    const input = script.map((line) => [...line, 0, 0, 0].slice(0, 6).join(' ')).join('\n');
    return execFileSync(plain, [`--medium=${medium}`, `--RngRun=${seed}`], { input, encoding: 'utf8' })
      .trim()
      .split('\n');
  }

  async function coupled(net, script) {
    const inputs = inputsOf(script).toSorted(([a], [b]) => a - b);
    const { of, summary } = await simulate(fed({ plugin: 'ns3', ...net }, inputs));
    expect(summary.warnings).toEqual([]);
    const lines = inNanoseconds(of('net.received')).map(([time, m]) => `${time} ${m.from} ${m.to} ${m.value}`);
    return { lines, statistics: statisticsOf(of) };
  }

  /** Some messages must be lost, and most not, or the comparison shows little. */
  function expectSomeLoss(lines) {
    const arrived = new Set(lines.map((line) => line.split(' ')[3])).size;
    expect(arrived).toBeGreaterThan(200);
    expect(arrived).toBeLessThan(590);
  }

  it.each([3, 4])('over a link that queues and is cut, and a lossy LAN, in traffic, with seed %i', async (seed) => {
    const net = {
      seed,
      parameters: { lossRate: 0.1 },
      links: [{ between: ['n0', 'n1'], rate: '200kbps', delay: '3ms', queue: 4, up: 'line' }],
      lans: [{ nodes: ['n{1..3}'], rate: '1Mbps', delay: '5us' }],
      traffic: { load: { from: 'n0', to: 'n2', rate: '120kbps', size: 500, arrivals: 'poisson' } },
    };
    const expected = alone('wired', wiredScript, seed);
    const isTraffic = (line) => line.endsWith(' 0');
    const { lines, statistics } = await coupled(net, wiredScript);
    expect(lines).toEqual(expected.filter((line) => !isTraffic(line)));
    expect(statistics.load.delivered).toBe(expected.filter(isTraffic).length);
    expectSomeLoss(lines);
  });

  describe.each([
    ['wifi', { rate: '12Mbps' }],
    ['802.15.4', {}],
  ])('over %s, with nodes that move, join and leave', (kind, settings) => {
    it.each([3, 4])('in the ready network, with seed %i', async (seed) => {
      const radios = [{ kind, nodes: ['n{0..3}'], lossRate: 0.1, ...settings }];
      const { lines } = await coupled({ seed, radios }, radioScript);
      expect(lines).toEqual(alone(kind, radioScript, seed));
      expectSomeLoss(lines);
    });

    it("in a user's own program", async () => {
      const { lines, statistics } = await coupled({ seed: 3, program, parameters: { medium: kind } }, radioScript);
      expect(lines).toEqual(alone(kind, radioScript, 3));
      const total = (column) => Object.values(statistics).reduce((sum, row) => sum + row[column], 0);
      expect([total('sent'), total('delivered')]).toEqual([600, new Set(lines.map((l) => l.split(' ')[3])).size]);
    });
  });
});
