import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { open, run } from 'simgate';
import { describe, expect, it } from 'vitest';
import { block } from '../coupling/cases.js';
import { Relay, schedule, Ticker } from '../support/models.js';
import { patiently, readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { Adder, opened } from './support.js';

const adder = (keys = {}) => ({ stop: 10, models: { sum: { plugin: Adder, ...keys } } });
const inputs = ['sum.in'];
const refusal = (message) => expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });

describe('a simulation that is stepped', () => {
  it('has run its start time, and runs each step up to and including its end', async () => {
    const { simulation } = await opened({ stop: '1h', models: { t: { plugin: Ticker, parameters: { period: 600 } } } });
    const state = () => [simulation.time, simulation.nextTime, simulation.get('t.out')];
    expect(state()).toEqual([0, 600, 1]);
    await simulation.advanceTo(600);
    expect(state()).toEqual([600, 1200, 2]);
    await simulation.advance('15min');
    expect(state()).toEqual([1500, 1800, 3]);
    await simulation.advanceTo('1h');
    expect(state()).toEqual([3600, Infinity, 7]);
    expect(await simulation.close()).toMatchObject({ status: 'done', timeReached: 3600, warnings: [] });
  });

  it.each([undefined, true])('sends after what has happened in the present time (waits: %s)', async (waitForInputs) => {
    const { simulation, of } = await opened(adder({ waitForInputs }), { inputs });
    simulation.send('sum.in', 5);
    expect(simulation.nextTime).toBe(0);
    await simulation.advance(2);
    simulation.send('sum.in', 100);
    await simulation.advance(1);
    expect(of('sum.total').map(([, total]) => total)).toEqual([0, 5, 10, 110]);
    expect(simulation.summary).toMatchObject({ inputs, models: [{ name: 'sum' }], links: [], timeReached: 3 });
    expect(simulation.summary.recorded.map(({ column }) => column)).toEqual(['sum.total']);
  });

  it('answers again and again within one time, in the order of those that wait, and with no false alarm', async () => {
    const waits = { plugin: Relay, waitForInputs: true };
    const { simulation, events } = await opened(
      { stop: 1, models: { last: waits, first: waits }, links: [{ from: 'first.out', to: 'last.in', settled: true }] },
      { inputs: ['first.in'] },
    );
    for (const value of ['a', 'b']) {
      simulation.send('first.in', value);
      await simulation.advance(0);
      expect(simulation.get('last.out')).toBe(value);
    }
    expect(events.map(({ microstep, model, value }) => `${microstep} ${model} ${value}`)).toEqual([
      '1 first a',
      '2 last a',
      '3 first b',
      '4 last b',
    ]);
    expect(simulation.summary.warnings).toEqual([]);
  });

  it("feeds ranges and groups' ports, and joins the combine of an input", async () => {
    const group = { models: { 'r{1..2}': { plugin: Relay } }, inputs: { all: ['r1.in', 'r2.in'] } };
    const { simulation } = await opened(
      {
        stop: 1,
        models: { g: { plugin: group }, 'h{1..2}': { plugin: Relay }, base: schedule([0, 10]) },
        links: [{ from: 'base.out', to: 'h1.in', combine: 'sum' }],
      },
      { inputs: ['g.all', 'h{1..2}.in'] },
    );
    expect(simulation.inputs).toEqual(['g.all', 'h1.in', 'h2.in']);
    simulation.inputs.forEach((name, i) => simulation.send(name, i + 1));
    await simulation.advance(0);
    expect(['g/r1', 'g/r2', 'h1', 'h2'].map((model) => simulation.get(`${model}.out`))).toEqual([1, 1, 12, 3]);
  });

  it('lets no rounding add up, and takes dates', async () => {
    const { simulation } = await opened({
      start: '2025-03-30 00:00',
      timeZone: 'Europe/Paris',
      stop: '1d',
      models: { t: { plugin: Ticker, parameters: { period: 3600 } } },
    });
    for (let i = 0; i < 3; i++) await simulation.advance(2 / 3);
    expect(simulation.time).toBe(2);
    await simulation.advanceTo('2025-03-30 12:00');
    expect(simulation.time).toBe(11 * 3600);
  });

  it('refuses bad calls, and goes on', async () => {
    const { simulation } = await opened(adder(), { inputs });
    await simulation.advance(2);
    await expect(simulation.advanceTo(1)).rejects.toEqual(refusal(/1 s is before the present time, 2 s/));
    await expect(simulation.advance(9)).rejects.toEqual(refusal(/11 s is beyond the stop, 10 s/));
    await expect(simulation.advance(Infinity)).rejects.toEqual(refusal(/beyond the stop/));
    for (const bad of [NaN, 'soon', undefined])
      await expect(simulation.advance(bad)).rejects.toEqual(refusal(/not a time/));
    expect(() => simulation.send('sum.im', 1)).toThrow(refusal(/not one of the inputs/));
    expect(() => simulation.send('sum.in', '1')).toThrow(refusal(/has the type number/));
    expect(() => simulation.send('sum.in', null)).toThrow(refusal(/cannot travel/));
    expect(() => simulation.get('sum.totl')).toThrow(refusal(/not recorded/));
    simulation.send('sum.in', 1);
    const step = simulation.advanceTo(10);
    await expect(simulation.advance(0)).rejects.toEqual(refusal(/is advancing/));
    await step;
    expect((await simulation.close()).status).toBe('done');
    expect(simulation.get('sum.total')).toBe(8);
    await expect(simulation.advance(0)).rejects.toEqual(refusal(/is closed/));
  });

  it('tells of a model that fails to close, also before the stop', async () => {
    class Careless extends Ticker {
      close() {
        throw new Error('its file is lost');
      }
    }
    const start = () => open({ stop: 2, models: { c: { plugin: Careless } } }, { onWarning() {} });
    const [early, late] = [await start(), await start()];
    expect((await early.close()).warnings).toEqual([{ message: 'model "c", when closing: its file is lost' }]);
    await late.advanceTo(2);
    await expect(late.close()).rejects.toThrow('its file is lost');
  });

  it('steers an FMU alone, by its plain names', async () => {
    const { simulation } = await opened(block('2 * u'), { inputs: ['u'], stop: 3, fmu: { step: 1 } });
    for (const u of [4, -1, 0.5]) {
      simulation.send('u', u);
      await simulation.advance(1);
      expect(simulation.get('y')).toBe(2 * u);
    }
    expect(await simulation.close()).toMatchObject({ status: 'done', warnings: [] });
  });

  it('refuses an input that the model lacks', async () => {
    await expect(open(adder(), { inputs: ['sum.im'] })).rejects.toEqual(
      refusal(/inputs: model "sum" has no input "im"/),
    );
  });
});

describe.each([
  ['one thread', {}],
  ['workers', { workers: 2 }],
])('the end of a stepped run, on %s', (_, placement) => {
  const directory = () => scratch({ 'adder.ts': `export default ${Adder}`, 'relay.ts': `export default ${Relay}` });
  const scenario = (parameters) => ({
    stop: 10,
    models: {
      relay: { plugin: 'ts', module: 'relay.ts', host: 'a' },
      sum: { plugin: 'ts', module: 'adder.ts', host: 'b', parameters },
    },
  });
  const openIn = (out, parameters, options) =>
    open(scenario(parameters), { directory: directory(), out, onLog() {}, ...placement, ...options });

  it('is the present time if it is closed early, and no value that was sent is lost', async () => {
    const out = scratch();
    const simulation = await openIn(out, {}, { inputs: ['relay.in'] });
    await simulation.advanceTo(1.5);
    simulation.send('relay.in', 7);
    expect(await simulation.close()).toMatchObject({ status: 'interrupted', timeReached: 1.5 });
    expect(readResults(out).rows).toEqual(['0,0,sum,total,0', '1,0,sum,total,0', '1.5,1,relay,out,7']);
  });

  it("is a model's failure, which comes in its own step and no sooner", async () => {
    const out = scratch();
    const simulation = await openIn(out, { failAt: 3 });
    await simulation.advanceTo(2.5);
    await expect(simulation.advance(5)).rejects.toThrow('model "sum" at 3 s: it broke');
    expect(readResults(out)).toMatchObject({ summary: { status: 'failed' }, rows: { length: 3 } });
    await expect(simulation.advance(1)).rejects.toThrow('it broke');
    expect((await simulation.close()).status).toBe('failed');
  });

  it('is an abort between two steps', async () => {
    const [out, controller] = [scratch(), new AbortController()];
    const simulation = await openIn(out, {}, { signal: controller.signal });
    await simulation.advanceTo(2.5);
    controller.abort();
    await expect
      .poll(() => readResults(out).summary, patiently)
      .toMatchObject({ status: 'interrupted', timeReached: 2.5 });
    await expect(simulation.advance(1)).rejects.toThrow('the run was interrupted');
  });
});

it('run.json has the parameters and the overrides', async () => {
  const out = scratch();
  const parameters = { period: 2, count: Infinity, first: 0 };
  const set = { 't.period': 3, 't.id': 2n ** 60n };
  await run({ stop: 10, models: { t: { plugin: Ticker, parameters } } }, { out, set, stop: '5s', seed: 4 });
  const { models, overrides } = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'));
  expect(models[0].parameters).toEqual({ period: 3, count: 'Infinity', first: 0, id: '1152921504606846976' });
  expect(overrides).toEqual({ stop: '5s', seed: 4, set: { 't.period': 3, 't.id': '1152921504606846976' } });
});

it('a coupling tolerance that nothing uses is told', async () => {
  const { warnings } = await run(adder(), { coupling: { tolerance: 1e-4 }, onWarning() {} });
  expect(warnings).toEqual([{ message: expect.stringContaining('the coupling tolerance has no effect') }]);
});
