import fc from 'fast-check';
import { open, run } from 'simgate';
import { describe, expect, test } from 'vitest';
import { FULL, oscillator } from '../coupling/cases.js';
import { lacksNats, startNats } from '../distribution/nats-server.js';
import RandomModel from '../kernel/random-model.js';
import { orderedSystems, randomSystems, toScenario } from '../kernel/reference.js';
import { readResults } from '../support/processes.js';
import { scratch, simulate } from '../support/simgate.js';

const STOP = 3;
const quietly = { onWarning() {}, onLog() {} };
const inProcess = () => ({ plugin: RandomModel, module: undefined });
const onWorkers = ({ place }) => ({ host: `h${place}` });
const isolated = ({ place }) => ({ isolate: place < 2 });
const mixed = ({ place }, i) => ({ host: `h${place % 2}`, isolate: i < 2 });

const systems = fc.oneof(randomSystems(3, 5), orderedSystems(3, 5));
/** In twentieths of a second, so that half of them meet events, and some repeat. */
const pauses = fc.array(fc.nat(20 * STOP), { minLength: 8, maxLength: 30 }).map((all) => all.sort((a, b) => a - b));

const assertThat = (numRuns, ...parts) =>
  fc.assert(fc.asyncProperty(...parts), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: numRuns * Number(process.env.RUNS ?? 1),
    endOnFailure: true,
  });

async function resultsOf(work) {
  const out = scratch();
  await work({ out, ...quietly });
  const { csv, summary } = readResults(out);
  const counts = summary.models.map(({ internalEvents, externalEvents }) => [internalEvents, externalEvents]);
  return { csv, counts, status: summary.status };
}

/** Returns what the caller saw at each pause. */
async function step(scenario, options, times, atPause = () => {}) {
  const simulation = await open(scenario, options);
  const seen = [];
  for (const [i, time] of times.entries()) {
    await simulation.advanceTo(time);
    seen.push([simulation.time, simulation.nextTime, simulation.get('m0.x')]);
    atPause(simulation, i);
  }
  await simulation.advanceTo(simulation.stop);
  await simulation.close();
  return seen;
}

describe.each([
  ['in one thread', 20, inProcess, {}],
  ['on workers', 2, onWorkers, { workers: 3 }],
  ['with other processes', 1, isolated, {}],
  ['with other processes on workers', 1, mixed, { workers: 2 }],
])('%s', (_, runs, keysOf, placement) => {
  test('a run in steps gives the bytes of one in one go, and shows all up to each pause', () =>
    assertThat(runs, systems, pauses, fc.constantFrom('events', 'table'), async (system, twentieths, format) => {
      const times = twentieths.map((n) => n / 20);
      const [plain, placed] = [inProcess, keysOf].map((keys) => toScenario(system, STOP, keys));
      const { of } = await simulate(plain, quietly);
      let seen;
      const stepped = await resultsOf(async (options) => {
        seen = await step(placed, { ...options, ...placement, format }, times);
      });
      expect(stepped).toEqual(await resultsOf((options) => run(plain, { ...options, format })));
      const latest = (time) => of('m0.x').findLast(([at]) => at <= time)?.[1];
      expect(seen.map(([time, , value]) => [time, value])).toEqual(times.map((time) => [time, latest(time)]));
      expect(seen).toEqual(await step(plain, quietly, times));
    }));

  test('values that are sent give the same bytes, however many other pauses there are', () =>
    assertThat(runs, systems, pauses, async (system, twentieths) => {
      const inputs = ['m0.a', 'm1.a'];
      const times = twentieths.map((n) => n / 20);
      const sendAt = (simulation, i) => simulation.send(inputs[i % 2], i);
      const few = times.filter((_, i) => i % 2 === 0);
      const [plain, placed] = [inProcess, keysOf].map((keys) => toScenario(system, STOP, keys));
      const expected = await resultsOf((options) => step(plain, { ...options, inputs }, few, sendAt));
      const atEveryOther = (simulation, i) => i % 2 === 0 && sendAt(simulation, i / 2);
      expect(
        await resultsOf((options) => step(placed, { ...options, ...placement, inputs }, times, atEveryOther)),
      ).toEqual(expected);
    }));
});

test('values that are sent between events act as those of a schedule do', () =>
  assertThat(60, systems, fc.nat(9), fc.integer({ min: 10, max: 25 }), async (system, first, second) => {
    // Replies keep a value's offset from the tenths, so each has an offset of its own.
    const times = [(10 * first + 3) / 100, (10 * second + 6) / 100];
    const scenario = toScenario(system, STOP, inProcess);
    const feed = { plugin: 'schedule', events: times.map((at, value) => ({ at, port: 'out', value })) };
    const { events } = await simulate(
      {
        ...scenario,
        models: { ...scenario.models, feed },
        links: [...scenario.links, { from: 'feed.out', to: 'm0.a' }],
      },
      quietly,
    );
    const stepped = [];
    const options = { ...quietly, inputs: ['m0.a'], onEvent: (event) => stepped.push(event) };
    await step(scenario, options, times, (simulation, i) => simulation.send('m0.a', i));
    const rows = (all) => all.filter(({ model }) => model !== 'feed').map((event) => ({ ...event, microstep: 0 }));
    expect(rows(stepped)).toEqual(rows(events));
  }));

test.each([false, true])('FMUs in a continuous system give the same bytes in steps (isolate: %s)', async (isolate) => {
  const scenario = { ...oscillator.scenario(FULL, { step: 0.5 }, 2), coupling: { tolerance: 1e-5 } };
  const stepped = await resultsOf(async (options) => {
    const simulation = await open(scenario, { ...options, isolate });
    for (let i = 0; i < 16; i++) await simulation.advance(0.125);
    await simulation.close();
  });
  expect(stepped).toEqual(await resultsOf((options) => run(scenario, options)));
  expect(stepped.status).toBe('done');
});

test.skipIf(lacksNats)('one machine steps the others, and gathers the results', async () => {
  const { url } = await startNats();
  const [system] = fc.sample(fc.noBias(randomSystems(5, 6)), { seed: 1, numRuns: 1 });
  const scenario = toScenario(system, STOP, (_, i) => ({ host: 'ab'[i % 2] }));
  const nats = (host) => ({ url, host, runId: 'stepped' });
  const times = [0.05, 0.1, 1, 1, 2.55];
  const follower = run(scenario, { ...quietly, nats: nats('a') });
  let seen;
  const stepped = await resultsOf(
    async (options) => (seen = await step(scenario, { ...options, nats: nats('b') }, times)),
  );
  expect((await follower).status).toBe('done');
  expect(stepped).toEqual(await resultsOf((options) => run(scenario, options)));
  expect(seen).toEqual(await step(scenario, quietly, times));
});
