import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lacksNats, startHost, startNats } from '../distribution/nats-server.js';
import { schedule } from '../support/models.js';
import { patiently, processesUsing, readResults } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { gain, link, quietly } from './support.js';

/** b.y = 3 (2 u + t), where u is 0 and then, from 0.5 s, 5. */
const chain = (a = {}, b = {}, more = {}) => ({
  stop: 4,
  models: {
    a: gain({ gain: 2, slope: 1, ...a }),
    b: gain({ gain: 3, error: 0.01, ...b }),
    feed: schedule([0.5, 5]),
    ...more,
  },
  links: [link('a', 'b'), { from: 'feed.out', to: 'a.u' }],
  record: ['b.y'],
});
const EXPECTED = [0, 33, 36, 39, 42];
const valuesIn = (rows) => rows.map((row) => Number(row.split(',').at(-1)));

function start(scenario, flags = []) {
  const [cwd, temporary] = [scratch({ 's.json': JSON.stringify(scenario) }), scratch()];
  const running = cli(['run', 's.json', '--out', 'out', ...flags], { cwd, env: { TMPDIR: temporary } });
  return Object.assign(running, { out: join(cwd, 'out'), leftOver: () => processesUsing(temporary) });
}

describe('an isolated member', () => {
  it.each([
    ['alone', chain({}, { isolate: true }), {}],
    ['with all others, on threads', chain(), { isolate: true, workers: 2 }],
  ])('gives the same results %s', async (_, scenario, options) => {
    const [whole, split] = [await simulate(chain()), await simulate(scenario, options)];
    expect(split.of('b.y').map(([, value]) => value)).toEqual(EXPECTED);
    expect(split.events).toEqual(whole.events);
    expect(split.summary).toMatchObject({ models: whole.summary.models, links: whole.summary.links, warnings: [] });
    expect(split.summary.links[0].couplingError).toBe(0.01);
  });

  it('has a process of its own, and what it prints is named', async () => {
    const lines = [];
    await simulate(chain({ chatty: true }, { chatty: true, isolate: true }), { onLog: (...line) => lines.push(line) });
    expect(lines).toEqual([
      [`I am ${process.pid}`, 'a'],
      [expect.not.stringContaining(`I am ${process.pid}`), 'b'],
    ]);
  });

  it.each([
    ['fails', {}, { failAt: 3 }, 'model "b" at 3 s: it broke'],
    ['crashes', {}, { crashAt: 3 }, 'model "b" at 3 s: its process was ended by SIGKILL'],
    ['hangs', {}, { hangAt: 3, timeout: 2 }, 'model "b" at 3 s: it did not answer within 2 s'],
    ['hangs in its system', {}, { timeout: 2, spinAt: 3 }, 'model "b" at 3 s: it did not answer'],
  ])('is named when it %s, and the rows are kept', async (_, a, b, message) => {
    const run = start(chain(a, { isolate: true, ...b }));
    expect(await run).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(valuesIn(readResults(run.out).rows)).toEqual(EXPECTED.slice(0, 3));
    await expect.poll(run.leftOver, patiently).toEqual([]);
  });

  it('that hangs does not keep Ctrl-C from ending the run', async () => {
    const run = start(chain({}, { isolate: true, hangAt: 3 }));
    await expect.poll(() => run.output.stderr, patiently).toContain('[b] hanging');
    run.child.kill('SIGINT');
    expect((await run).status).toBe(130);
    expect(valuesIn(readResults(run.out).rows)).toEqual(EXPECTED.slice(0, 3));
    await expect.poll(run.leftOver, patiently).toEqual([]);
  });

  it('cannot be in a system with code', async () => {
    await expect(simulate(chain({ code: () => {} }, { isolate: true }))).rejects.toThrow(/"a": it is given as code/);
  });
});

it('says that `host` does not part a system under --workers', async () => {
  const { summary } = await simulate(chain({ host: 'x' }, { host: 'y' }), { workers: 2, ...quietly });
  expect(summary.warnings).toEqual([{ model: 'b', message: expect.stringContaining('`host` has no effect') }]);
});

describe.skipIf(lacksNats)('members on several machines', () => {
  /** Each host has only the file of its own member. */
  async function startPair(scenario) {
    const { url } = await startNats();
    const files = { 's.json': JSON.stringify(scenario) };
    return ['x', 'y'].map((host) => startHost(url, host, { ...files, [`${host}.txt`]: '' }));
  }
  const [x, y] = ['x', 'y'].map((host) => ({ host, file: `${host}.txt` }));

  it('give the results of one', async () => {
    const hosts = await startPair(chain(x, { ...y, chatty: true }));
    expect(await Promise.all(hosts)).toMatchObject([
      { status: 0, stderr: expect.not.stringContaining('I am') },
      { status: 0, stderr: expect.stringContaining('[b] I am') },
    ]);
    const { rows, summary } = readResults(hosts[0].out);
    expect(valuesIn(rows)).toEqual(EXPECTED);
    expect(summary.links[0].couplingError).toBe(0.01);
  });

  it('serve each other, whichever host has the system', async () => {
    const scenario = chain(x, y, { c: gain({ ...y, slope: 1 }), d: gain({ ...x, gain: 7 }) });
    const hosts = await startPair({ ...scenario, links: [...scenario.links, link('c', 'd')], record: ['b.y', 'd.y'] });
    expect(await Promise.all(hosts)).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect(valuesIn(readResults(hosts[0].out).rows)).toEqual(EXPECTED.flatMap((value, time) => [value, 7 * time]));
  });

  it('all tell of a crash', async () => {
    const hosts = await startPair(chain(x, { ...y, crashAt: 3 }));
    const failed = {
      status: 1,
      stderr: expect.stringContaining('model "b" at 3 s: on host "y": its process was ended'),
    };
    expect(await Promise.all(hosts)).toMatchObject([failed, failed]);
    expect(valuesIn(readResults(hosts[0].out).rows)).toEqual(EXPECTED.slice(0, 3));
  });

  it('keep their timeout', async () => {
    const hosts = await startPair(chain(x, { ...y, hangAt: 3, isolate: true, timeout: 2 }));
    const failed = { status: 1, stderr: expect.stringMatching(/model "b" at 3 s: .* did not answer within 2 s/) };
    expect(await Promise.all(hosts)).toMatchObject([failed, failed]);
  });

  it('all tell of a file that one lacks', async () => {
    const hosts = await startPair(chain(x, { ...y, file: 'none.txt' }));
    const failed = { stderr: expect.stringMatching(/host "y"|model "b".*none\.txt/) };
    const ended = await Promise.all(hosts);
    expect(ended).toMatchObject([failed, failed]);
    expect(ended.map(({ status }) => status)).not.toContain(0);
  });

  it('all end at Ctrl-C while one hangs', async () => {
    const hosts = await startPair(chain(x, { ...y, hangAt: 3 }));
    await expect.poll(() => hosts[1].output.stderr, patiently).toContain('[b] hanging');
    hosts[1].child.kill('SIGINT');
    expect(await Promise.all(hosts)).toMatchObject([{ status: 130 }, { status: 130 }]);
  });
});
