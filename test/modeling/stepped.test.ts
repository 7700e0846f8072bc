import { expect, it } from 'vitest';
import { stepped } from '../../src/modeling/index.js';
import { drive } from './drive.js';

const clock = (parts) =>
  stepped({ outputs: { now: 'number' }, step: (_, __, { emit, time }) => emit('now', time), ...parts });
const times = (events) => events.map(([time]) => time);

it('steps from the start, or from an offset after it', () => {
  expect(times(drive(clock({ period: 0.1 }), { stop: 0.3 }))).toEqual([0, 0.1, 0.2, 0.3]);
  const Late = clock({ parameters: { wait: 30 }, period: '1min', offset: ({ wait }) => wait });
  expect(times(drive(Late, { start: 100, stop: 200 }))).toEqual([130, 190]);
});

it("reads a period with a unit in the model's own time unit", () => {
  expect(times(drive(clock({ period: '30min' }), { timeUnit: 3600, stop: 1 }))).toEqual([0, 0.5, 1]);
});

it('loses no step of 1/60 s in an hour', () => {
  const events = drive(clock({ period: 1 / 60 }), { stop: 3600 });
  expect(events.length).toBe(216_001);
  expect(events.at(-1)).toEqual([3600, 'now', 3600]);
});

it('holds the latest inputs, and lists all since the step before', () => {
  const seen = [];
  const Model = stepped({
    inputs: { level: { type: 'number', initial: 5 }, word: 'string' },
    period: 1,
    step: (_, { level, word }, { received }) => seen.push([level, word, received.level]),
  });
  const inputs = [
    [0, 'level', 6],
    [0.5, 'level', 7],
    [1, 'word', 'go'],
  ];
  drive(Model, { inputs, stop: 2 });
  expect(seen).toEqual([
    [5, undefined, []],
    [7, undefined, [6, 7]],
    [7, 'go', []],
  ]);
});

it('sees a signal from the time of its step', () => {
  const seen = [];
  const Model = stepped({ inputs: { x: 'signal' }, period: 1, step: (_, { x }) => seen.push(x) });
  drive(Model, { inputs: [[0, 'x', [1, 2, 3]]], stop: 2 });
  expect(seen).toEqual([undefined, [6, 8, 3], [17, 14, 3]]);
});

it.each([
  [{ period: 0 }, 'the period, 0, is shorter than one tick, 1e-9'],
  [{ period: 'soon' }, "the period is 'soon'"],
  [{}, 'the period is undefined'],
  [{ period: 1, offset: -1 }, 'the offset is -1'],
  [{ period: 1, step: undefined }, 'stepped() needs a function "step"'],
])('refuses %o', (parts, message) => {
  expect(() => drive(clock(parts))).toThrow(message);
});
