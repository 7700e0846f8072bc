import { describe, expect, it } from 'vitest';
import { oscillator, PLAIN } from '../coupling/cases.js';
import { simulate } from '../support/simgate.js';
import { gain, link, quietly } from './support.js';

const CONTINUOUS = { type: 'number', continuous: true };

/** Sends `events`, each [time, value], into a model that ignores them. */
async function hold(events, { from = CONTINUOUS, to = CONTINUOUS, operations, ...settings } = {}) {
  class Sender {
    sent = 0;
    init = () => ({ inputs: [], outputs: [{ name: 'y', ...from }] });
    getNextInternalEventTime = () => events[this.sent]?.[0] ?? Infinity;
    processInternalEvent = () => this.sent++;
    getOutputEvent = () => events[this.sent - 1][1];
  }
  class Receiver {
    init = () => ({ inputs: [{ name: 'u', ...to }], outputs: [] });
    getNextInternalEventTime = () => Infinity;
    processExternalEvent() {}
  }
  const scenario = {
    stop: events.at(-1)[0],
    models: { a: { plugin: Sender }, b: { plugin: Receiver } },
    links: [link('a', 'b', { operations })],
  };
  const { summary } = await simulate({ ...scenario, ...settings }, quietly);
  return { error: summary.links[0].couplingError, warnings: summary.warnings.map(({ message }) => message) };
}

const samples = (count, step, valueAt) => Array.from({ length: count + 1 }, (_, i) => [i * step, valueAt(i * step)]);
const wave = (time) => 300 + Math.sin(2 * Math.PI * time);

describe('the error of a held link', () => {
  // A sine changes by 4 in a period and deviates by 2 / π on average, which makes π times the step.
  it.each([
    [0.001, 0],
    [0.01, 1],
  ])('of a sine at a step of %d is π times that, with %i warnings', async (step, count) => {
    const { error, warnings } = await hold(samples(3 / step, step, wave));
    expect(error / (Math.PI * step)).toBeCloseTo(1, 1);
    expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/a\.y -> b\.u \(3\.1%\).*"a" a smaller `step`/)));
  });

  it('is that of the worst element of a list', async () => {
    const list = { type: 'list', continuous: true };
    const { error } = await hold(
      samples(100, 0.01, (time) => [time, wave(time)]),
      { from: list, to: list },
    );
    expect(error).toBeCloseTo(0.01 * Math.PI, 3);
  });

  it.each([
    ['a ramp', [0, 1], [expect.stringContaining('gets no slopes')]],
    ['a constant', [3, 0], []],
  ])('tells if %s loses slopes at a plain receiver', async (_, polynomial, expected) => {
    const ports = { from: { type: 'signal' }, to: { type: 'number' } };
    expect((await hold([[0, polynomial]], { ...ports, stop: 5 })).warnings).toEqual(expected);
  });

  it('leaves out jumps', async () => {
    const square = [0, 1, 2, 3].flatMap((time) => [
      [time, time % 2],
      [time + 1, time % 2],
    ]);
    expect(await hold(square)).toEqual({ error: 0, warnings: [] });
  });

  it('leaves out round-off in a constant', async () =>
    expect((await hold(samples(50, 1, (time) => 20 + (time % 2) * 1e-13))).warnings).toEqual([]));

  it('counts only the last step before a value that a function lets through', async () => {
    const onCrossing = (_, time) => (Math.round(time * 1000) % 500 === 0 ? Math.round(time * 2) % 2 : undefined);
    expect((await hold(samples(2000, 0.001, wave), { operations: [onCrossing] })).error).toBeCloseTo(0.002, 3);
  });

  it.each([
    ['under coupling: hold', { coupling: 'hold' }],
    ['for a discrete input', { to: { type: 'number' } }],
    ['for a sampled input', { to: { ...CONTINUOUS, sampled: true } }],
    ['for a discrete output', { from: { type: 'number' } }],
    ['for polynomials', { from: { type: 'signal', continuous: true }, to: { type: 'signal' } }],
  ])('is not estimated %s', async (_, settings) =>
    expect(await hold(samples(10, 0.1, wave), settings)).toEqual({ error: undefined, warnings: [] }),
  );

  const ramp = async (stop, a, workers = 1) =>
    (
      await simulate(
        { stop, models: { a: gain({ slope: 1, ...a }), b: gain() }, links: [link('a', 'b')] },
        { workers, ...quietly },
      )
    ).summary;

  // A ramp over n steps deviates by n / 4 on average, and is held 1 / 2 off.
  it.each([1, 2])('covers ports that are only declared discrete, on %i threads', async (workers) => {
    const { links, warnings, coupling } = await ramp(40, { discrete: true }, workers);
    expect(links[0].couplingError).toBeCloseTo(2 / 40, 6);
    expect(warnings).toEqual([{ message: expect.stringContaining('`continuous: true`') }]);
    expect(coupling).toEqual({ method: 'auto' });
  });

  it.each([
    ['implied', 'implied', 1],
    ['implied', false, 0],
    [true, true, 0],
  ])('of a cycle with sampleInputs %s and %s gives %i warnings', async (first, second, count) => {
    const scenario = oscillator.scenario(PLAIN, { step: 0.1 }, 10);
    scenario.models.x.sampleInputs = first;
    scenario.models.v.sampleInputs = second;
    const { summary } = await simulate(scenario, quietly);
    expect(summary.warnings).toEqual(Array(count).fill({ message: expect.stringContaining('--no-sample-inputs') }));
  });

  // Held for a step h at each of two links, cos t grows as exp(h t / 2): by 3% here, though one link is 0.1% off.
  it('adds up in a cycle', async () => {
    const scenario = oscillator.scenario(PLAIN, { step: 0.002 }, 30);
    const links = scenario.links.map((each) => ({ ...each, operations: [(value) => value] }));
    const { of, summary } = await simulate({ ...scenario, links }, quietly);
    expect(oscillator.error(of)).toBeCloseTo(0.03, 2);
    expect(summary.links[0].couplingError).toBeGreaterThan(0.015);
    expect(summary.links[0].couplingError).toBeLessThan(0.06);
    expect(summary.warnings).toHaveLength(1);
  });

  it('leaves those alone that change seldom, or are held on purpose', async () => {
    expect((await ramp(10, { discrete: true })).warnings).toEqual([]);
    expect((await ramp(40, { discrete: true, held: ['y'] })).warnings).toEqual([]);
  });
});
