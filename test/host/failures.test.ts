import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Relay, schedule, sources, Ticker, tickerThat } from '../support/models.js';
import { patiently, processesUsing, readResults } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';

const ROWS_BEFORE_3 = ['0,0,m,out,1', '1,0,m,out,2', '2,0,m,out,3'];

/** Starts the command line on one model `m`, with a temporary folder of its own. */
function start(model, files = {}, flags = []) {
  const cwd = scratch({
    ...sources,
    ...files,
    's.json': JSON.stringify({
      stop: 1e9,
      models: { idle: { ...schedule(), host: 'first' }, m: { ...model, host: 'second' } },
    }),
  });
  const temporary = scratch();
  const running = cli(['run', 's.json', '--out', 'out', ...flags], { cwd, env: { TMPDIR: temporary } });
  onTestFinished(() => void running.child.kill('SIGKILL'));
  const ended = async () => {
    const result = await running;
    await expect.poll(() => [...processesUsing(temporary), ...readdirSync(temporary)], patiently).toEqual([]);
    return { ...result, ...readResults(join(cwd, 'out')) };
  };
  return { cwd, child: running.child, output: running.output, ended };
}

const failingAt3 = (statement, keys = {}, flags = []) =>
  start({ plugin: 'ts', module: 'm.ts', ...keys }, { 'm.ts': tickerThat(`if (time === 3) { ${statement} }`) }, flags);

/** A program that connects, and answers everything with these bytes. */
const babbler = (bytes) => ({
  plugin: 'process',
  command: [
    process.execPath,
    '-e',
    `const s = net.connect(process.env.SIMGATE_SOCKET).on('data', () => s.write(Buffer.from(${JSON.stringify(bytes)}, 'latin1')))`,
  ],
});

describe('a failure names the model and the time, keeps the rows so far and leaves nothing running', () => {
  test.each([
    ['in-process', {}, []],
    ['isolated', { isolate: true }, []],
    ['on a worker', {}, ['--workers', '2']],
  ])('an exception %s, with the user’s own stack', async (_, keys, flags) => {
    const { status, stderr, rows, summary } = await failingAt3('null.field', keys, flags).ended();
    expect({ status, rows }).toEqual({ status: 1, rows: ROWS_BEFORE_3 });
    expect(stderr).toMatch(/^error: model "m" at 3 s: TypeError: .*\n +at .*m\.ts:\d+:\d+\)\n$/);
    expect(summary).toMatchObject({ status: 'failed', timeReached: 3 });
  });

  test.each([
    [
      'a crash',
      "console.error('last words'); process.kill(process.pid, 'SIGSEGV')",
      {},
      /ended by SIGSEGV[^]*\| last words/,
    ],
    ['an exit', 'process.exit(0)', {}, /exited with status 0/],
    ['a hang', 'for (;;);', { timeout: 2 }, /did not answer within 2 s/],
  ])('%s', async (_, statement, keys, message) => {
    const { status, stderr, rows } = await failingAt3(statement, { isolate: true, ...keys }).ended();
    expect({ status, rows }).toEqual({ status: 1, rows: ROWS_BEFORE_3 });
    expect(stderr).toContain('error: model "m" at 3 s: ');
    expect(stderr).toMatch(message);
  });

  test.each([
    ['bytes that are no message', babbler('\x03\xff\xff\xff'), /garbled/],
    ['a frame over the limit', babbler('\xff\xff\xff\xff\x07'), /limit of 64 MiB/],
    ['an answer with nothing in it', babbler('\x00'), /has no description/],
    ['a frame that never ends', babbler('garbage\n'), /never finished/],
    [
      'a program that dies before it connects',
      { plugin: 'process', command: ['sh', '-c', 'echo no licence; exit 4'] },
      /status 4 before it connected[^]*no licence/,
    ],
    [
      'a program that never connects',
      { plugin: 'process', command: ['sh', '-c', 'sleep 600 & sleep 600'], timeout: 1 },
      /did not connect/,
    ],
  ])('%s', async (_, model, message) => {
    const { status, stderr, summary } = await start(model).ended();
    expect([status, summary.status]).toEqual([1, 'failed']);
    expect(stderr).toContain('error: model "m" at 0 s');
    expect(stderr).toMatch(message);
  });

  test('a model that exits the host’s own process', async () => {
    const { rows, summary } = await failingAt3('process.exit(5)').ended();
    expect({ rows, status: summary.status }).toEqual({ rows: ROWS_BEFORE_3, status: 'failed' });
  });
});

describe('Ctrl-C', () => {
  test.each([
    ['a busy run', 'if (time === 3) console.error("begun")', {}, []],
    ['a model that never returns', 'if (time === 3) { console.error("begun"); for (;;); }', {}, []],
    [
      'an isolated model that never returns',
      'if (time === 3) { console.error("begun"); for (;;); }',
      { isolate: true },
      [],
    ],
    ['a busy worker', 'if (time === 3000) fs.writeSync(2, "begun")', {}, ['--workers', '2']],
  ])('ends %s with status 130 and its rows on disk', async (_, statement, keys, flags) => {
    const { child, output, ended } = start(
      { plugin: 'ts', module: 'm.ts', ...keys },
      { 'm.ts': tickerThat(statement) },
      flags,
    );
    await expect.poll(() => output.stderr, patiently).toContain('begun');
    child.kill('SIGINT');
    const { status, rows, csv, summary } = await ended();
    expect([status, summary.status]).toEqual([130, 'interrupted']);
    expect(rows.slice(0, 3)).toEqual(ROWS_BEFORE_3);
    expect(csv.endsWith(`\n${rows.length - 1},0,m,out,${rows.length}\n`)).toBe(true);
  });
});

test('killing simgate leaves no process and no folder behind', async () => {
  const { child, output, ended, cwd } = failingAt3('console.error("begun"); for (;;);', { isolate: true });
  await expect.poll(() => output.stderr, patiently).toContain('begun');
  child.kill('SIGKILL');
  expect((await ended()).summary.status).toBe('running');
  expect(existsSync(join(cwd, 'out/events.csv'))).toBe(true);
});

test('a process that ends while passive stays passive, and the rest go on', async () => {
  const directory = scratch({ ...sources, 'brief.ts': tickerThat('setImmediate(() => process.exit(0))') });
  const models = {
    brief: { plugin: 'ts', module: 'brief.ts', isolate: true, parameters: { count: 1 } },
    long: { plugin: 'ts', module: 'ticker.ts', isolate: true },
  };
  const { of, summary } = await simulate(
    { stop: 500, models, links: [{ from: 'long.out', to: 'brief.in' }] },
    { directory, onWarning: () => {} },
  );
  expect([summary.status, of('long.out').length]).toEqual(['done', 501]);
});

describe('a model that breaks the rules', () => {
  const fed = (model, links = []) => ({
    stop: 9,
    models: { s: schedule([2, 1]), m: model },
    links: [{ from: 's.out', to: 'm.in' }, ...links],
  });

  test('an endless instant names the models of the cycle', async () => {
    const scenario = fed({ plugin: Relay }, [
      { from: 'm.out', to: 'n.in' },
      { from: 'n.out', to: 'm.in' },
    ]);
    scenario.models.n = { plugin: Relay };
    await expect(simulate({ ...scenario, record: [] })).rejects.toThrow(/^at 2 s: time stands still.* from "m", "n"$/);
  });

  test('so does one inside a process that runs ahead', async () => {
    const models = { m: { plugin: 'ts', module: 'ticker.ts', isolate: true, parameters: { first: 2, period: 0 } } };
    await expect(simulate({ stop: 9, models, record: [] }, { directory: scratch(sources) })).rejects.toThrow(
      /^at 2 s: time stands still.* from "m"$/,
    );
  });

  test.each([false, true])('a broken lookahead (isolated: %s)', async (isolate) => {
    const model = { plugin: 'ts', module: 'relay.ts', isolate, parameters: { lookahead: 1, delay: 0.5 } };
    await expect(simulate(fed(model), { directory: scratch(sources) })).rejects.toThrow(
      /^model "m" at 2.5 s: it broke its lookahead/,
    );
  });

  test('an exception names its own time, also in a model that nothing listens to', async () => {
    class Late extends Ticker {
      processInternalEvent(time) {
        if (time === 700) throw new Error('boom');
        super.processInternalEvent();
      }
    }
    const out = scratch();
    await expect(simulate({ stop: 999, models: { m: { plugin: Late } }, record: [] }, { out })).rejects.toThrow(
      'model "m" at 700 s: boom',
    );
    expect(readResults(out).summary.timeReached).toBe(700);
  });

  test('a time in its past', async () => {
    await expect(simulate(fed({ plugin: Relay, parameters: { delay: -1 } }))).rejects.toThrow(
      /^model "m" at 2 s: its next event is at 1, which is in its past/,
    );
  });

  test.each([NaN, undefined, '3'])('%s for a time', async (time) => {
    class Vague extends Relay {
      getNextInternalEventTime = () => time;
    }
    await expect(simulate(fed({ plugin: Vague }))).rejects.toThrow(/^model "m" at 0 s: .* not a time/);
  });

  test.each([null, new Date(0), () => 1, 2n ** 63n])('%s for a value', async (value) => {
    class Odd extends Ticker {
      getOutputEvent = () => value;
    }
    await expect(simulate(fed({ plugin: Odd }))).rejects.toThrow(/^model "m" at 0 s: .*(cannot travel|does not fit)/);
  });
});
