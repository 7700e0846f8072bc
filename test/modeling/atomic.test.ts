import { describe, expect, it } from 'vitest';
import { atomic, port } from '../../src/modeling/index.js';
import { drive, hostContext } from './drive.js';

const Generator = atomic({
  parameters: { period: 1 },
  outputs: { job: 'integer' },
  state: { count: 0 },
  timeAdvance: (_, { parameters }) => parameters.period,
  output: (state, { emit }) => emit('job', state.count),
  internal: (state) => state.count++,
});

/** Notes each transition, and is due 2 after every one. */
function logger(log, more = {}) {
  return atomic({
    inputs: { a: 'number', b: 'string' },
    timeAdvance: () => 2,
    output: (_, { time }) => log.push(['output', time]),
    internal: (_, { time }) => log.push(['internal', time]),
    external: (_, bag, { time, elapsed }) => log.push(['external', time, elapsed, bag]),
    ...more,
  });
}

describe('an atomic model', () => {
  it('emits before its internal transition, from a state of its own', () => {
    for (let model = 0; model < 2; model++) {
      expect(drive(Generator, { start: 5, stop: 6, parameters: { period: 0.5 } })).toEqual([
        [5.5, 'job', 0],
        [6, 'job', 1],
      ]);
    }
  });

  it('is passive by default', () => {
    const model = new (atomic({}))();
    expect(model.init(hostContext())).toMatchObject({ inputs: [], outputs: [], confluent: false });
    expect(model.getNextInternalEventTime()).toBe(Infinity);
  });

  it('takes the inputs of a microstep as one bag', () => {
    const log = [];
    const inputs = [
      [0.5, 'a', 1],
      [0.5, 'b', 'x'],
      [0.5, 'a', 2],
      [1.25, 'a', 3n],
    ];
    drive(logger(log), { inputs, stop: 3 });
    expect(log).toEqual([
      ['external', 0.5, 0.5, { a: [1, 2], b: ['x'] }],
      ['external', 1.25, 0.75, { a: [3], b: [] }],
    ]);
  });

  it('resolves a tie as internal, then external with no time elapsed', () => {
    const log = [];
    drive(logger(log), { inputs: [[2, 'a', 1]], stop: 3 });
    expect(log).toEqual([
      ['output', 2],
      ['internal', 2],
      ['external', 2, 0, { a: [1], b: [] }],
    ]);
  });

  it('gives a tie, and only a tie, to confluent', () => {
    const log = [];
    const confluent = (_, bag, { elapsed }) => log.push(['confluent', elapsed, bag.a]);
    drive(logger(log, { confluent }), { inputs: [[2, 'a', 1]], stop: 4, asksBetween: true });
    expect(log).toEqual([
      ['output', 2],
      ['confluent', 2, [1]],
      ['output', 4],
      ['internal', 4],
    ]);
  });

  it('keeps its timer when it has no external transition', () => {
    const log = [];
    drive(logger(log, { external: undefined }), { inputs: [[1, 'a', 1]], stop: 2 });
    expect(log[0]).toEqual(['output', 2]);
  });

  it('answers an input at once without an internal transition', () => {
    const Gain = atomic({
      inputs: { x: 'number' },
      outputs: { y: 'number' },
      internal: () => expect.unreachable(),
      external: (_, { x }, { emit }) => emit('y', 2 * x[0]),
    });
    expect(drive(Gain, { inputs: [[1, 'x', 4]] })).toEqual([[1, 'y', 8]]);
  });

  it('draws the same numbers whether or not the host asks between the two halves of a tie', () => {
    const Model = atomic({
      inputs: { x: 'any' },
      outputs: { y: 'number' },
      timeAdvance: (_, { random }) => random.integer(1, 3),
      output: (_, { emit, random }) => emit('y', random.uniform()),
      external: () => {},
    });
    const inputs = [2, 4, 7, 10, 13, 16, 19].map((time) => [time, 'x', true]);
    const run = (options) => drive(Model, { inputs, stop: 30, ...options });
    expect(run({ asksBetween: true })).toEqual(run({}));
    expect(run({ seed: 2 })).not.toEqual(run({}));
  });

  it('sends a value as it was when emitted', () => {
    const Model = atomic({
      outputs: { box: port() },
      state: { box: { items: [1] } },
      timeAdvance: () => 1,
      output: (state, { emit }) => emit('box', state.box),
      internal: (state) => state.box.items.push(2),
    });
    expect(drive(Model, { stop: 1 })).toEqual([[1, 'box', { items: [1] }]]);
  });

  it('puts several values on a port', () => {
    const output = (_, { emit }) => [1, 2].forEach((n) => emit('y', n));
    const model = new (atomic({ outputs: { x: 'number', y: 'number' }, timeAdvance: () => 1, output }))();
    model.init(hostContext());
    model.processInternalEvent(1);
    const collected = [];
    model.collectOutputs((index, value) => collected.push([index, value]));
    expect(collected).toEqual([
      [1, 1],
      [1, 2],
    ]);
    expect(() => model.getOutputEvent('y')).toThrow('output "y" carries 2 values at once');
  });
});

describe('time advances that are no whole number of ticks', () => {
  const exact = (count, perSecond) => Array.from({ length: count }, (_, i) => Math.round(((i + 1) * 1e9) / perSecond));
  const ticks = (events) => events.map(([time]) => Math.round(time * 1e9));
  const parts = { inputs: { x: 'any' }, outputs: { y: 'boolean' }, output: (_, { emit }) => emit('y', true) };
  const inputs = Array.from({ length: 500 }, (_, i) => [(i + 1) / 5, 'x', 0]);

  it.each([60, 7, 10])('do not drift at %i a second', (rate) => {
    const events = drive(Generator, { stop: 1000, parameters: { period: 1 / rate } });
    expect(ticks(events)).toEqual(exact(1000 * rate, rate));
  });

  it('do not drift when inputs subtract the elapsed time', () => {
    const Model = atomic({
      ...parts,
      state: { left: 1 / 7 },
      timeAdvance: (state) => state.left,
      internal: (state) => (state.left = 1 / 7),
      external: (state, _, { elapsed }) => (state.left -= elapsed),
    });
    expect(ticks(drive(Model, { inputs, stop: 100 }))).toEqual(exact(700, 7));
  });

  it('do not drift when computed from a deadline', () => {
    const Model = atomic({
      ...parts,
      state: { next: 1 },
      timeAdvance: (state, { time }) => state.next / 7 - time,
      internal: (state) => state.next++,
      external: () => {},
    });
    expect(ticks(drive(Model, { inputs, stop: 100 }))).toEqual(exact(700, 7));
  });
});

describe('a mistake in a model', () => {
  const due = { outputs: { job: 'number' }, timeAdvance: () => 1 };
  it.each([
    [{ timeadvance: () => 1 }, 'atomic() has no part "timeadvance"', 'timeAdvance'],
    [{ inputs: ['a'] }, 'inputs must give a type for each name'],
    [{ inputs: { a: 'numbr' } }, `input "a" has the unknown type 'numbr'`, 'number'],
    [{ state: 0 }, 'the state must be an object, not 0'],
    [{ timeAdvance: () => -1 }, 'the time advance is -1'],
    [{ timeAdvance: () => NaN }, 'the time advance is NaN'],
    [{ timeAdvance: () => {} }, 'the time advance is undefined'],
    [{ ...due, output: (_, { emit }) => emit('jbo', 1) }, "there is no output 'jbo'", 'job'],
    [{ ...due, output: (_, { emit }) => emit('job', 'x') }, `output "job" is of type number and cannot carry 'x'`],
    [{ ...due, output: () => ({ job: 1 }) }, 'output returned { job: 1 }, which would be lost', 'emit'],
    [{ ...due, internal: async () => {} }, 'internal is async'],
  ])('is named: case %#', (definition, message, hint) => {
    const expected = { message, ...(hint && { hint: expect.stringContaining(hint) }) };
    expect(() => drive(atomic(definition))).toThrow(expect.objectContaining(expected));
  });

  it.each([
    [{ perod: 2 }, 'there is no parameter "perod"'],
    [{ period: 'two' }, `parameter "period" must be of type number, not 'two'`],
  ])('points at the parameter %o', (parameters, message) => {
    const key = ['parameters', Object.keys(parameters)[0]];
    expect(() => drive(Generator, { parameters })).toThrow(
      expect.objectContaining({ name: 'InputError', message, key }),
    );
  });
});
