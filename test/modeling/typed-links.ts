// Compiled by types.test.ts, never run. A line that is expected to fail and does not is an error too.
import { atomic, group, hybrid, port, scenario, settled, stepped, type Plugin, type Scenario } from 'simgate';

interface Loaf {
  mass: number;
}

const Source = atomic({
  parameters: { rate: 1, times: [1, 2] },
  outputs: { level: 'number', word: 'string', loaf: port<Loaf>(), wave: 'signal', anything: 'any' },
  output(_, { emit }) {
    emit('wave', [1, 2]);
    // @ts-expect-error no such output
    emit('levle', 1);
    // @ts-expect-error a string on a number port
    emit('level', 'high');
  },
});

const Sink = stepped({
  inputs: { level: { type: 'number', initial: 0 }, word: 'string', loaf: port<Loaf>(), wave: 'signal', box: 'record' },
  outputs: { total: 'number' },
  period: 1,
  step(_, { level, word }, { emit }) {
    emit('total', level);
    // @ts-expect-error undefined until the first event
    emit('total', word.length);
  },
});

declare const Handwritten: new () => Plugin;

const models = { source: Source, sink: Sink, tank: { plugin: 'fmu', file: 'tank.fmu' }, other: Handwritten };

export const plain: Scenario = scenario({
  models,
  links: [
    { from: 'source.level', to: 'sink.level', delay: '1ms' },
    { from: 'source.loaf', to: 'sink.loaf' },
    { from: 'source.loaf', to: 'sink.box' },
    { from: 'source.wave', to: 'sink.level' },
    { from: 'source.level', to: 'sink.wave' },
    { from: 'source.anything', to: 'sink.word' },
    { from: 'source.word', to: 'tank.wheel[1].w' },
    { from: 'tank.q', to: 'sink.loaf' },
    { from: 'other.out', to: 'tank.valve' },
    { from: 'source.word', to: 'sink.level', operations: [(word) => String(word).length] },
  ],
  record: ['sink.total', 'tank.q'],
});

// @ts-expect-error no such output
scenario({ models, links: [{ from: 'source.levle', to: 'sink.level' }] });
// @ts-expect-error no such input
scenario({ models, links: [{ from: 'tank.q', to: 'sink.levle' }] });
// @ts-expect-error no such model
scenario({ models, links: [{ from: 'tnak.q', to: 'sink.level' }] });
// @ts-expect-error backward
scenario({ models, links: [{ from: 'sink.level', to: 'source.level' }] });
// @ts-expect-error a string to a number
scenario({ models, links: [{ from: 'source.word', to: 'sink.level' }] });
// @ts-expect-error a number to a loaf
scenario({ models, links: [{ from: 'source.level', to: 'sink.loaf' }] });
// @ts-expect-error an input is recorded
scenario({ models, record: ['sink.level'] });

scenario({ models: { source: { plugin: Source, parameters: { rate: 2, times: [3] }, isolate: true } } });
scenario({ models: { tank: { plugin: 'fmu', parameters: { gain: 1, table: [1, 2] } } } });
// @ts-expect-error no such parameter
scenario({ models: { source: { plugin: Source, parameters: { rat: 2 } } } });
// @ts-expect-error a string for a number
scenario({ models: { source: { plugin: Source, parameters: { rate: 'fast' } } } });

const inner = group({
  models,
  inputs: { in: ['sink.level', 'tank.u'], valve: 'tank.valve' },
  outputs: { out: 'source.word' },
});
const outer = group({ models: { inner }, inputs: { in: 'inner.in' }, outputs: { out: 'inner.out' } });
const nested = { ...models, inner, outer };

scenario({
  models: { ...nested, tuned: { plugin: outer, parameters: { 'inner.source.rate': 2, 'inner.tank.gain': 1 } } },
  links: [
    { from: 'source.level', to: 'outer.in' },
    { from: 'tuned.out', to: 'sink.word' },
    { from: 'outer.out', to: 'inner.valve' },
  ],
  record: ['outer/inner/sink.total'],
});
// @ts-expect-error types reach through nested groups
scenario({ models: nested, links: [{ from: 'outer.out', to: 'outer.in' }] });
// @ts-expect-error no such port of the group
scenario({ models: nested, links: [{ from: 'source.level', to: 'inner.level' }] });
// @ts-expect-error no such parameter of the member
scenario({ models: { inner: { plugin: inner, parameters: { 'source.rat': 2 } } } });
// @ts-expect-error an output stands for an input
group({ models, inputs: { in: 'source.level' } });

const rooms = { source: Source, 'room{1..10}': Sink };
scenario({ models: rooms, links: [{ from: 'source.level', to: 'room{1..5}.level' }], record: ['room10.total'] });
// @ts-expect-error a string to a number, in a range
scenario({ models: rooms, links: [{ from: 'source.word', to: 'room2.level' }] });

const Settled = settled({ models: { sink: Sink }, inputs: { in: 'sink.level' } });
scenario({ models: { source: Source, Settled }, links: [{ from: 'source.level', to: 'Settled.in' }] });
// @ts-expect-error a string to a number
scenario({ models: { source: Source, Settled }, links: [{ from: 'source.word', to: 'Settled.in' }] });
// @ts-expect-error a string to a number, inside
settled({ models: { source: Source, sink: Sink }, links: [{ from: 'source.word', to: 'sink.level' }] });

hybrid({
  inputs: { push: 'signal', kick: 'number' },
  state: { x: 0, name: '' },
  derivatives: {
    x: ({ x }, { inputs }) => inputs.push - x,
    // @ts-expect-error a string has no derivative
    name: () => 1,
  },
  // @ts-expect-error a signal is in no bag
  external: (state, { push }) => (state.x += push[0]),
});
