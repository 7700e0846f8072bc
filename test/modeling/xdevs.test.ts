import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { atomic, run } from 'simgate';
import { describe, expect, it } from 'vitest';
import { devstoneTransitions } from '../../bench/models/devstone-size.js';
import { devstone } from '../../bench/models/devstone.js';
import { Random } from '../../src/modeling/random.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const runPython = (args, input) =>
  JSON.parse(execFileSync(python, args, { input: JSON.stringify(input), encoding: 'utf8', maxBuffer: 2 ** 28 }));

const STONES = ['LI', 'HI', 'HO'].flatMap((kind) =>
  [
    [1, 1],
    [2, 5],
    [7, 3],
    [20, 20],
  ].map((size) => [kind, ...size]),
);

async function countTransitions(...stone) {
  const { scenario, counts } = devstone(...stone);
  await run(scenario);
  return [counts.internal, counts.external];
}

it.each(STONES)('DEVStone %s, %i wide and %i deep, has the known transition counts', async (...stone) => {
  expect(await countTransitions(...stone)).toEqual(Array(2).fill(devstoneTransitions(...stone)));
});

/** Nested groups with loops and many ties. Times are quarters, which xdevs adds without round-off. */
function randomNetwork(random, depth = 0) {
  const pick = (items) => items[random.integer(0, items.length - 1)];
  const several = (low, high, make) => Array.from({ length: random.integer(low, high) }, make);
  const node = () => ({
    value: random.integer(0, 1008),
    fuel: random.integer(5, 30),
    advances: several(3, 5, () => pick([0, 0, 0.25, 0.5, 1, 1, 2, null])),
    keepsTimer: pick([true, false]),
    confluent: pick([true, false]),
  });
  const members = several(2, 4, () =>
    depth < 2 && random.uniform() < 0.25 ? randomNetwork(random, depth + 1) : node(),
  );
  const models = Object.fromEntries(members.map((member, i) => [`m${i}`, member]));
  const end = (ports) => `${pick(Object.keys(models))}.${pick(ports)}`;
  const distinct = (items) => [...new Set(items)];
  const own = (ports) => Object.fromEntries(ports.map((port) => [port, distinct(several(0, 2, () => end(ports)))]));
  const pairs = distinct(several(2, 8, () => `${end(['x', 'y'])} ${end(['a', 'b'])}`)).map((pair) => pair.split(' '));
  return {
    models,
    links: pairs.map(([from, to]) => ({ from, to })),
    inputs: own(['a', 'b']),
    outputs: own(['x', 'y']),
  };
}

/** The Node of xdevs_reference.py. */
function nodeModel(spec, traces) {
  const total = (values) => values.reduce((a, b) => a + b, 0);
  const advanceOf = ({ value, fuel }) =>
    fuel > 0 ? (spec.advances[value % spec.advances.length] ?? Infinity) : Infinity;
  const transition =
    (kind, change) =>
    (state, bag, { name, time, elapsed }) => {
      const [a, b] = [bag.a, bag.b].map((values) => values.toSorted((x, y) => x - y));
      state.value = (state.value * 31 + change + total(a) + 7 * total(b) + 4 * elapsed) % 1009;
      state.fuel--;
      traces[name].push([kind, time, elapsed, a, b, state.value]);
      const keepsTimer = kind === 'external' && spec.keepsTimer && state.sigma !== Infinity;
      state.sigma = keepsTimer ? state.sigma - elapsed : advanceOf(state);
    };
  return atomic({
    inputs: { a: 'integer', b: 'integer' },
    outputs: { x: 'integer', y: 'integer' },
    state({ name }) {
      traces[name] = [];
      return { value: spec.value, fuel: spec.fuel, sigma: advanceOf(spec) };
    },
    timeAdvance: ({ sigma }) => sigma,
    output({ value }, { emit }) {
      for (let i = 0; i < value % 3; i++) emit('x', value + i);
      if (value % 2) emit('y', value);
    },
    internal: (state, context) => transition('internal', 1)(state, { a: [], b: [] }, context),
    external: transition('external', 2),
    confluent: spec.confluent ? transition('confluent', 3) : undefined,
  });
}

function toPlugin(spec, traces) {
  if (!spec.models) return nodeModel(spec, traces);
  const entries = Object.entries(spec.models).map(([name, member]) => [name, { plugin: toPlugin(member, traces) }]);
  return { ...spec, models: Object.fromEntries(entries) };
}

describe.skipIf(lacks(hasPythonPackage('xdevs'), 'xdevs'))('xdevs', () => {
  it('counts the same transitions in its own DEVStone', async () => {
    const script = `
import json, sys
from xdevs.examples.devstone.devstone import DEVStone
from xdevs.sim import Coordinator
stones = [DEVStone("stone", *stone, 0, 0, test=True) for stone in json.load(sys.stdin)]
for stone in stones:
    coordinator = Coordinator(stone)
    coordinator.initialize()
    coordinator.simulate_time()
print(json.dumps([[stone.n_internals, stone.n_externals] for stone in stones]))`;
    const expected = runPython(['-c', script], STONES);
    for (const [i, stone] of STONES.entries()) expect(await countTransitions(...stone)).toEqual(expected[i]);
  });

  it('takes the same transitions in 100 seeded random networks', async () => {
    const networks = Array.from({ length: 100 }, (_, seed) => randomNetwork(new Random(seed + 1)));
    const expected = runPython([join(root, 'test/modeling/xdevs_reference.py')], networks);
    for (const [i, network] of networks.entries()) {
      const traces = {};
      await run({ stop: 1000, models: { top: { plugin: toPlugin(network, traces) } }, record: [] });
      expect(traces, `seed ${i + 1}`).toEqual(expected[i]);
    }
    const kinds = expected.flatMap((traces) => Object.values(traces).flat()).map(([kind]) => kind);
    for (const kind of ['internal', 'external', 'confluent']) {
      expect(kinds.filter((other) => other === kind).length).toBeGreaterThan(250);
    }
  });
});
