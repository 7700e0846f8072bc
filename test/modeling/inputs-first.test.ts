import { expect, it } from 'vitest';
import { atomic, hybrid, settled, stepped } from '../../src/modeling/index.js';
import { hostContext } from './drive.js';

/** Plays a host that delivers each [time, value] to port x in a microstep of its own, before the model's event. */
async function inputsFirst(Model, inputs, stop) {
  const model = new Model();
  await model.init(hostContext({ stop, linkedInputs: ['x'] }));
  const emitted = [];
  for (const waiting = [...inputs]; ;) {
    const due = model.getNextInternalEventTime();
    if (waiting[0]?.[0] <= due) {
      const [time, value] = waiting.shift();
      model.processExternalEvent(value, time, 'x');
    } else if (due <= stop) {
      model.processInternalEvent(due);
      model.collectOutputs((_, value) => emitted.push([due, value]));
    } else return emitted;
  }
}

const ports = { inputs: { x: 'number' }, outputs: { y: 'number' } };
const keep = (state, { x }) => (state.x = x.at(-1));
const send = (state, { emit }) => emit('y', state.x);
const INPUTS = [
  [1, 9],
  [1, 10],
  [2, 20],
  [3, 30],
];
const Stepped = stepped({ ...ports, period: 1, offset: 1, step: (_, { x }, { emit }) => emit('y', x) });
const around = (m) => settled({ models: { m }, inputs: { x: 'm.x' }, outputs: { y: 'm.y' } });
const sampler = { ...ports, state: { x: 0 }, timeAdvance: () => 1, external: keep };

it.each([
  ['a stepped model', Stepped],
  ['an atomic model with a fixed time advance', atomic({ ...sampler, output: send })],
  ['a hybrid model with a fixed time advance', hybrid({ ...sampler, internal: send })],
  ['a member of a settled group', around(Stepped)],
  ['a member of a nested settled group', around(around(Stepped))],
])('%s sees the inputs in the event of their time', async (_, Model) => {
  expect(await inputsFirst(Model, INPUTS, 3)).toEqual(INPUTS.slice(1));
});

it.each([
  ['atomic', (parts) => atomic({ ...parts, output: send })],
  [
    'hybrid',
    (parts) => hybrid({ ...parts, internal: (state, context) => (send(state, context), parts.internal(state)) }),
  ],
])('an input moves the deadline of a watchdog that is %s', async (_, make) => {
  const Watchdog = make({
    ...ports,
    state: { x: 0, deadline: 1 },
    timeAdvance: ({ deadline }, { time }) => deadline - time,
    external: (state, bag, { time }) => (keep(state, bag), (state.deadline = time + 1)),
    internal: (state) => (state.deadline = Infinity),
  });
  expect(await inputsFirst(Watchdog, INPUTS, 9)).toEqual([[4, 30]]);
});

it('leaves the draws of a random time advance alone', async () => {
  const Model = atomic({ ...sampler, timeAdvance: (_, { random }) => random.integer(1, 3), output: send });
  const times = (await inputsFirst(Model, [], 20)).map(([time]) => time);
  const inputs = times.map((time) => [time, time]);
  expect(await inputsFirst(Model, inputs, 20)).toEqual(inputs);
});

it('gives a confluent transition all the inputs of its time', async () => {
  const confluent = (_, { x }, { emit }) => emit('y', x.length);
  expect(await inputsFirst(atomic({ ...sampler, confluent }), INPUTS.slice(0, 3), 2)).toEqual([
    [1, 2],
    [2, 1],
  ]);
});

it.each([1, undefined])('sends only the last value of a signal, with period %s', async (period) => {
  const Double = hybrid({ ...ports, inputs: { x: 'signal' }, signals: { y: (_, { inputs }) => 2 * inputs.x }, period });
  expect(await inputsFirst(Double, [[0, 1], [0, 2], ...INPUTS], 3)).toEqual(
    [4, 20, 40, 60].map((value, time) => [time, value]),
  );
});

it('judges a guard on the inputs of its time', async () => {
  const Tank = hybrid({
    ...ports,
    state: { x: 1, level: 0 },
    derivatives: { level: () => 1 },
    external: keep,
    guards: { full: { when: ({ level, x }) => level >= x, fire: send } },
  });
  expect(await inputsFirst(Tank, [[1, 2]], 3)).toEqual([[2, 2]]);
});
