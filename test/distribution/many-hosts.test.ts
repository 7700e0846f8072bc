import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@nats-io/transport-node';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lag, oscillator, PLAIN, scenarioOf, worst } from '../coupling/cases.js';
import { randomSystems, toScenario } from '../kernel/reference.js';
import { sources, tickerThat } from '../support/models.js';
import { readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { filesOf, hasRows, lacksNats, onOneMachine, startHost, startNats, statusesOf } from './nats-server.js';

const SIXTEEN = Array.from({ length: 16 }, (_, i) => `h${i}`);

/** A ticker, and relays in a row behind it. The last one's host is named first, and so gathers. */
const chain = (hosts, statements, stop) => ({
  ...sources,
  'm.ts': tickerThat(statements),
  's.json': JSON.stringify({
    stop,
    models: Object.fromEntries(
      hosts.map((host, i) => [`m${i}`, { plugin: 'ts', module: i > 0 ? 'relay.ts' : 'm.ts', host }]).reverse(),
    ),
    links: [{ from: `m{0..${hosts.length - 2}}.out`, to: `m{1..${hosts.length - 1}}.in` }],
    record: [`m${hosts.length - 1}.out`],
  }),
});
const pause = (milliseconds) => `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${milliseconds})`;

describe.skipIf(lacksNats)('sixteen hosts', () => {
  test('give the bytes of one, and while they wait each sends a few heartbeats', async () => {
    const { url } = await startNats();
    const flag = `${scratch()}/go`;
    const files = chain(SIXTEEN, `${pause(10)}; if (time === 40) while (!fs.existsSync('${flag}')) ${pause(50)}`, 50);
    const hosts = SIXTEEN.toReversed().map((host) => startHost(url, host, files));
    await hasRows(hosts[0]);
    const listener = await connect({ servers: url });
    onTestFinished(() => listener.close());
    const counts = new Map();
    await sleep(1500);
    listener.subscribe('simgate.>', {
      callback: (_, { subject }) => counts.set(subject, (counts.get(subject) ?? 0) + 1),
    });
    const began = performance.now();
    await sleep(2000);
    const beats = (performance.now() - began) / 250 + 2;
    expect([...counts.keys()].filter((subject) => subject.endsWith('.all'))).toEqual([]);
    expect(counts.size).toBe(16);
    // One question and one answer a beat, and what the last rows have left to acknowledge.
    expect(Math.max(...counts.values())).toBeLessThanOrEqual(2 * beats + 16);
    writeFileSync(flag, '');
    expect(await statusesOf(hosts)).toEqual(SIXTEEN.map(() => 0));
    expect(readResults(hosts[0].out).csv).toBe((await onOneMachine(files)).csv);
  });
});

describe.skipIf(lacksNats)('a host that dies', () => {
  test('is named by all, also by those that do not watch it', async () => {
    const { url } = await startNats();
    const names = SIXTEEN.slice(0, 5);
    const files = chain(names, pause(5), 1e9);
    const hosts = names.toReversed().map((host) => startHost(url, host, files, { flags: ['--host-timeout', '3'] }));
    await hasRows(hosts[0]);
    hosts.splice(1, 1)[0].child.kill('SIGKILL');
    expect(await statusesOf(hosts)).toEqual(hosts.map(() => expect.stringMatching(/^1 [^]*"h3" has been silent/)));
  });
});

describe.skipIf(lacksNats)('--workers with --nats', () => {
  const startBoth = (url, files, counts = [2, 2]) =>
    ['a', 'b'].map((host, i) => startHost(url, host, files, { flags: ['--workers', String(counts[i])] }));
  const apart = (statements) => chain(['a', 'b', 'b', 'a'], statements, 5);

  test.each([1, 2])('gives the bytes of one thread (%i)', async (seed) => {
    const [system] = fc.sample(fc.noBias(randomSystems(8, 8)), { seed, numRuns: 1 });
    const files = filesOf(
      toScenario(system, 10, (parameters, i) => ({ module: 'm.ts', host: 'ab'[i % 2], parameters })),
    );
    const hosts = startBoth((await startNats()).url, files, [3, 3]);
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    const [alone, gathered] = [await onOneMachine(files), readResults(hosts[0].out)];
    expect([gathered.csv, gathered.summary.counts]).toEqual([alone.csv, alone.summary.counts]);
  });

  test('runs models on further threads, and a failure there ends every machine', async () => {
    const files = apart('');
    files['relay.ts'] += `\nif (!require('node:worker_threads').isMainThread) throw new Error('on a worker');`;
    const hosts = startBoth((await startNats()).url, files);
    expect(await statusesOf(hosts)).toEqual(hosts.map(() => expect.stringMatching(/^2 [^]*on a worker/)));
  });

  test('takes a continuous system whose members are on two machines', async () => {
    const scenario = oscillator.scenario(PLAIN, { step: 0.02 }, 2);
    const { models } = scenarioOf({ other: lag() }, [], { step: 0.5, host: 'a' });
    scenario.models = { ...models, x: { ...scenario.models.x, host: 'a' }, v: { ...scenario.models.v, host: 'b' } };
    const hosts = startBoth((await startNats()).url, { 's.json': JSON.stringify({ ...scenario, record: ['x.x'] }) });
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    const pairs = readResults(hosts[0].out).rows.map((row) => [parseFloat(row), Number(row.split(',').at(-1))]);
    expect([pairs.length, worst(pairs, (x, time) => x - Math.cos(time)) < 1e-4]).toEqual([101, true]);
  });

  test('ends on Ctrl-C', async () => {
    const hosts = startBoth((await startNats()).url, chain(['a', 'b', 'b', 'a'], '', 1e12));
    await hasRows(hosts[0]);
    hosts[1].child.kill('SIGINT');
    expect((await Promise.all(hosts)).map(({ status }) => status)).toEqual([130, 130]);
  });

  test('must be the same on every machine', async () => {
    const hosts = startBoth((await startNats()).url, apart(''), [2, 1]);
    expect(await statusesOf(hosts)).toEqual(hosts.map(() => expect.stringMatching(/^2 [^]*--workers/)));
  });
});
