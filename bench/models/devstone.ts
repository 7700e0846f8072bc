// DEVStone, the usual benchmark of DEVS simulators, with no work inside the transitions.
import { atomic, type Group, type Scenario } from 'simgate';
import type { DevstoneKind } from './devstone-size.js';

const Seeder = atomic({
  outputs: { out: 'number' },
  state: { done: false },
  timeAdvance: ({ done }) => (done ? Infinity : 0),
  output: (_, { emit }) => emit('out', 0),
  internal: (state) => (state.done = true),
});

/** `counts` grows as the scenario runs in this thread. */
export function devstone(kind: DevstoneKind, width: number, depth: number) {
  const counts = { internal: 0, external: 0 };
  const Relay = atomic({
    inputs: { in: 'number' },
    outputs: { out: 'number' },
    state: { active: false },
    timeAdvance: ({ active }) => (active ? 0 : Infinity),
    output: (_, { emit }) => emit('out', 0),
    internal(state) {
      state.active = false;
      counts.internal++;
    },
    external(state) {
      state.active = true;
      counts.external++;
    },
  });

  let stone: Group = {
    models: { relay: { plugin: Relay } },
    inputs: { in: 'relay.in', in2: [] },
    outputs: { out: 'relay.out' },
  };
  for (let level = 1; level < depth; level++) stone = wrap(stone, kind, width, Relay);
  const scenario: Scenario = {
    stop: 1,
    models: { seeder: { plugin: Seeder }, stone: { plugin: stone } },
    links: (kind === 'HO' ? ['in', 'in2'] : ['in']).map((port) => ({ from: 'seeder.out', to: `stone.${port}` })),
    record: ['stone.out'],
  };
  return { scenario, counts };
}

/** One level: the level below and width - 1 relays, which HI and HO also join in a chain. */
function wrap(inner: Group, kind: DevstoneKind, width: number, relay: Scenario['models'][string]['plugin']): Group {
  const names = Array.from({ length: width - 1 }, (_, i) => `r${i}`);
  const ports = (port: string) => names.map((name) => `${name}.${port}`);
  return {
    models: { c: { plugin: inner }, ...Object.fromEntries(names.map((name) => [name, { plugin: relay }])) },
    links: kind === 'LI' ? [] : names.slice(1).map((name, i) => ({ from: `${names[i]}.out`, to: `${name}.in` })),
    inputs: kind === 'HO' ? { in: ['c.in', 'c.in2'], in2: ports('in') } : { in: ['c.in', ...ports('in')] },
    outputs: kind === 'HO' ? { out: 'c.out', out2: ports('out') } : { out: 'c.out' },
  };
}
