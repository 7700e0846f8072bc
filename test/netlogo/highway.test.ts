import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { simulate } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { describeWithNetLogo } from './support.js';

const PERIOD = 20;
const example = (file) => join(root, 'examples/highway', file);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** Counts the cars one second after each step of the flow, when the lane has taken in what that step sent. */
function expectConserved({ of }, cars) {
  const [lane, motorway, exits, outflow] = ['lane.cars', 'motorway.cars', 'motorway.out', 'flow.out'].map(of);
  const inLane = new Map(lane);
  let sent = 0;
  of('flow.cars')
    .slice(0, -1)
    .forEach(([stepTime, inFlow], step) => {
      const time = stepTime + 1;
      const onMotorway = motorway.findLast(([at]) => at <= time)?.[1] ?? 0;
      const joiningFlow = exits.filter(([at]) => at >= stepTime && at <= time).length;
      sent += outflow[step][1] * PERIOD;
      const onLink = sent - Math.round(sent);
      expect(inLane.get(time) + onMotorway + joiningFlow + inFlow + onLink).toBeCloseTo(cars, 6);
    });
  expect(sent / cars, 'laps').toBeGreaterThan(10);
}

describe('the highway', () => {
  test.each([1, 120, 400])('conserves %i cars over many laps', async (cars) => {
    expectConserved(await simulate(example('scenario.yaml'), { stop: '6h', set: { 'lane.cars': cars } }), cars);
  });

  test('a car keeps its identity until it is aggregated, and its speed within the limits', async () => {
    const { of } = await simulate(example('scenario.yaml'));
    const passages = (port) => of(port).flatMap(([time, ids]) => ids.map((id) => [id, time]));
    const entries = new Map(passages('lane.out'));
    expect(entries.size).toBe(passages('lane.out').length);
    const speeds = passages('motorway.out').map(([id, time]) => (4 / (time - entries.get(id))) * 3600);
    expect(Math.min(...speeds)).toBeGreaterThan(90 - 1e-6);
    expect(Math.max(...speeds)).toBeLessThan(130 + 1e-6);
    expect(sum(speeds) / speeds.length).toBeCloseTo(110, -0.5);
  });

  test('a lone car that does not dawdle takes 1.5 km at 90 km/h in a minute', async () => {
    const { of } = await simulate(example('scenario.yaml'), { stop: 100, set: { 'lane.cars': 1, 'lane.dawdling': 0 } });
    expect(of('lane.out')).toEqual([[60, [0]]]);
  });
});

describeWithNetLogo('the highway with NetLogo', () => {
  test('conserves its cars over many laps', async () => {
    expectConserved(await simulate(example('netlogo.yaml')), 120);
  });

  test('is the very same ring as in TypeScript when no driver dawdles', async () => {
    const options = { stop: '20min', set: { 'lane.dawdling': 0 }, record: ['lane.out', 'motorway.out', 'flow.out'] };
    const { events } = await simulate(example('netlogo.yaml'), options);
    expect(events).toEqual((await simulate(example('scenario.yaml'), options)).events);
  });
});
