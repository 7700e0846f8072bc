import { run } from 'simgate';
import { expect, test } from 'vitest';
import { Relay, schedule, sources, Ticker, tickerThat } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';
import { idleDay, IDLE_DAY_TIMES } from './idle-day.js';

test('a cycle with 1 µs lookahead that spans workers crosses a nearly idle day', async () => {
  // Null messages would need 10^11 rounds, so ending at all is the test.
  const { of } = await simulate(idleDay, { directory: scratch(sources), workers: 2 });
  expect(of('b.out').map(([time]) => time)).toEqual(IDLE_DAY_TIMES);
});

const TELLS_THREAD = `import { threadId } from 'node:worker_threads';\n${Ticker}\nexport default class extends Ticker {
  init(context) { return { ...super.init(context), lookahead: context.parameters.lookahead }; }
  getOutputEvent() { return threadId; } }`;

async function threadsOf(lookahead) {
  const links = ['1 3', '3 1', '2 4', '4 2'].map((ends) => ({ from: `m${ends[0]}.out`, to: `m${ends[2]}.in` }));
  const models = { 'm{1..4}': { plugin: 'ts', module: 'm.ts', parameters: { lookahead } } };
  const { events } = await simulate(
    { stop: 0, models, links },
    { directory: scratch({ 'm.ts': TELLS_THREAD }), workers: 4 },
  );
  return events.map(({ value }) => value);
}

test('cycles with no lookahead are kept together, and those with lookahead are spread', async () => {
  const [a, b, c, d] = await threadsOf(0);
  expect([a === c, b === d, a === b]).toEqual([true, true, false]);
  expect(new Set(await threadsOf(1)).size).toBe(4);
});

test('a fast producer is held back', async () => {
  // The producer notes in a file how far it has come; the consumer, stuck at the start, waits to see it stop.
  const folder = scratch();
  const directory = scratch({
    'producer.ts': tickerThat(`if (time % 1000 === 0) fs.appendFileSync('${folder}/thousands', '.')`),
    'consumer.ts': tickerThat(`let before, now = 0;
      do { before = now; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500); now = fs.statSync('${folder}/thousands').size; } while (now > before);
      this.getOutputEvent = () => now`),
  });
  const scenario = {
    stop: 500_000,
    models: {
      consumer: { plugin: 'ts', module: 'consumer.ts', host: 'a', parameters: { first: 1, count: 1 } },
      producer: { plugin: 'ts', module: 'producer.ts', host: 'b' },
    },
    links: [{ from: 'producer.out', to: 'consumer.in' }],
    record: ['consumer.out'],
  };
  const { events, summary } = await simulate(scenario, { directory, workers: 2 });
  expect(events[0].value).toBeLessThan(100);
  expect(summary.counts.externalEvents).toBe(500_001);
});

test('code stays on the first thread, and warnings and large values come from the others', async () => {
  const directory = scratch({
    'far.ts': `${Relay}\nexport default class extends Relay { init(context) { context.warn('mind the gap'); return super.init(context); } }`,
  });
  const large = 'x'.repeat(3_000_000);
  const scenario = {
    stop: 1,
    models: {
      s: { ...schedule([0, large]), host: 'a' },
      far: { plugin: 'ts', module: 'far.ts', host: 'b' },
      near: { plugin: Relay, host: 'b' },
    },
    links: [
      { from: 's.out', to: 'far.in', operations: [(text) => `${text}!`] },
      { from: 'far.out', to: 'near.in' },
    ],
    record: ['near.out'],
  };
  const { events, summary } = await simulate(scenario, { directory, workers: 2, onWarning: () => {} });
  expect(events.map(({ value }) => value === `${large}!`)).toEqual([true]);
  expect(summary.warnings).toEqual([{ model: 'far', message: 'mind the gap' }]);
});

test.each([
  [
    'bad input',
    { module: 'absent.ts' },
    { name: 'InputError', message: expect.stringContaining('scenario.models.m.module: ') },
  ],
  ['an exit', { module: 'exit.ts' }, { name: 'RunError', message: 'worker 2 (m): it exited with status 7' }],
])('%s on a worker ends the run', async (_, keys, error) => {
  const models = { s: { ...schedule(), host: 'a' }, m: { plugin: 'ts', host: 'b', ...keys } };
  const directory = scratch({ 'exit.ts': tickerThat('process.exit(7)') });
  await expect(run({ stop: 9, models }, { directory, workers: 2 })).rejects.toMatchObject(error);
});

test('a worker that ends early still delivers what a busy one has yet to take', async () => {
  const pause = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500)';
  const files = {
    ...sources,
    'big.ts': tickerThat("this.getOutputEvent = () => 'x'.repeat(400_000)"),
    'busy.ts': tickerThat(`if (time === 0) ${pause}`),
  };
  const models = {
    first: { ...schedule(), host: 'first' },
    big: { plugin: 'ts', module: 'big.ts', host: 'big', parameters: { first: 1, count: 1 } },
    busy: { plugin: 'ts', module: 'busy.ts', host: 'busy', parameters: { count: 1 } },
    echo: { plugin: 'ts', module: 'relay.ts', host: 'busy' },
  };
  const scenario = { stop: 2, models, links: [{ from: 'big.out', to: 'echo.in' }], record: ['echo.out'] };
  const { of } = await simulate(scenario, { directory: scratch(files), workers: 3, onLog() {} });
  expect(of('echo.out').map(([time, text]) => [time, text.length])).toEqual([[1, 400_000]]);
});
