import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, vi } from 'vitest';
import { cli, scratch, simulate } from './simgate.js';

/** A scenario of the model `net`, which gets these [time, port, value] inputs. */
export function fed(net, inputs = [], settings = {}) {
  const events = inputs.map(([at, port, value]) => ({ at, port, value }));
  const links = [...new Set(events.map(({ port }) => port))].map((p) => ({ from: `feed.${p}`, to: `net.${p}` }));
  const feed = events.length > 0 ? { feed: { plugin: 'schedule', events } } : {};
  return { stop: 10, models: { ...feed, net }, links, ...settings };
}

export const inNanoseconds = (events) => events.map(([time, value]) => [Math.round(time * 1e9), value]);

export const EVERY_KIND = [
  true,
  -0.1,
  -(2n ** 63n),
  'é,"\n𝄞',
  '',
  new Uint8Array([0, 255]),
  [1, ['two', []], {}],
  { z: 1, a: { b: [false] } },
];

function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/**
 * What every network simulator's bridge must do. `clockwork(parameters)` is the entry of a model that
 * - emits its process id on `pid` and a random number on `random` while it is set up;
 * - answers text on `in` 1500 ns later with its clock in ns on `clock`, but throws on "fail" and blocks on "hang";
 * - has `beats` events, 1 µs apart, and emits their `count` at the last;
 * - ends its simulation at `endAt`, and writes its final time to the file `report`.
 */
export function behavesAsASimulator(clockwork) {
  beforeAll(() => simulate(fed(clockwork({}))));

  it('runs a million silent events in a handful of round trips', async () => {
    const { of, summary } = await simulate(fed(clockwork({ beats: 1_000_000 })));
    expect(of('net.count')).toEqual([[1, 1_000_000]]);
    expect(summary.counts.internalEvents).toBeGreaterThanOrEqual(1_000_000);
    expect(summary.counts.roundTrips).toBeLessThan(15);
  });

  it('never runs ahead of an input', async () => {
    const { of } = await simulate(fed(clockwork({ beats: 100_000 }), [[0.0500005, 'in', 'ping']]));
    expect(inNanoseconds(of('net.clock'))).toEqual([[50_002_000, 50_002_000]]);
  });

  it('rounds up to a coarser tick, and still takes inputs at their exact time', async () => {
    const inputs = [0.001, 0.002].map((time) => [time, 'in', 'ping']);
    const { of, summary } = await simulate(fed(clockwork({ beats: 4400 }), inputs, { resolution: '1ms' }));
    expect(of('net.clock')).toEqual([
      [0.002, 1_001_500],
      [0.003, 2_001_500],
    ]);
    expect(of('net.count')).toEqual([[0.005, 4400]]);
    expect(summary.models.find(({ name }) => name === 'net').internalEvents).toBeLessThan(10);
  });

  it("starts the simulator's clock at the scenario's start", async () => {
    const { of } = await simulate(fed(clockwork({}), [[-4, 'in', 'ping']], { start: -5 }));
    expect(inNanoseconds(of('net.clock'))).toEqual([[-3_999_998_500, 1_000_001_500]]);
  });

  it('keeps real seconds under a timeUnit', async () => {
    const { of } = await simulate(fed({ ...clockwork({}), timeUnit: '1ms' }, [[1, 'in', 'ping']]));
    expect(inNanoseconds(of('net.clock'))).toEqual([[1_000_001_500, 1_000_001_500]]);
  });

  it("draws from the scenario's seed unless the model has its own", async () => {
    const draw = async (seed, own) =>
      (await simulate(fed({ ...clockwork({}), ...own }, [], { seed }))).of('net.random');
    expect(await draw(1)).toEqual(await draw(1));
    expect(await draw(1)).not.toEqual(await draw(2));
    expect(await draw(1, { seed: 7 })).toEqual(await draw(2, { seed: 7 }));
  });

  it('turns passive when its simulation ends, while the rest go on', async () => {
    const inputs = [1, 3].map((time) => [time, 'in', 'ping']);
    const { of, summary } = await simulate(fed(clockwork({ endAt: 2 }), inputs));
    expect(of('net.clock')).toHaveLength(1);
    expect(of('feed.in')).toHaveLength(2);
    expect(summary).toMatchObject({ status: 'done', timeReached: 10 });
    expect(summary.warnings).toEqual([{ model: 'net', message: expect.stringMatching(/inputs dropped.*: 1/) }]);
  });

  it("runs the model's closing code at the stop time, or at its own end", async () => {
    const report = join(scratch(), 'report.txt');
    await simulate(fed(clockwork({ report })));
    expect(readFileSync(report, 'utf8')).toBe('10');
    await simulate(fed(clockwork({ report, endAt: 2 })));
    expect(readFileSync(report, 'utf8')).toBe('2');
  });

  it("reports the model's failure with its name and time", async () => {
    await expect(simulate(fed(clockwork({}), [[2.5, 'in', 'fail']]))).rejects.toThrow(/net.*2\.5.*the model gave up/s);
  });

  /** Starts a run whose simulator blocks at 2 s, and waits until the rows before that are on disk. */
  async function blockedRun() {
    const inputs = [
      [1, 'in', 'ping'],
      [2, 'in', 'hang'],
    ];
    const folder = scratch({ 'scenario.json': JSON.stringify(fed(clockwork({}), inputs)) });
    const run = cli(['run', 'scenario.json', '--out', 'out'], { cwd: folder });
    const read = (name) => readFileSync(join(folder, 'out', name), 'utf8');
    await vi.waitFor(() => expect(read('events.csv')).toContain('net,clock'), { timeout: 60_000 });
    return { run, read, pid: Number(/net,pid,(\d+)/.exec(read('events.csv'))[1]) };
  }

  it.each(['SIGKILL', 'SIGTERM'])('ends the run when the simulator gets %s, with results kept', async (signal) => {
    const { run, read, pid } = await blockedRun();
    process.kill(pid, signal);
    const { status, stderr } = await run;
    expect(status).toBe(1);
    expect(stderr).toMatch(new RegExp(`net.*${signal}`));
    expect(read('events.csv')).toContain('1.0000015,0,net,clock,1000001500');
    expect(JSON.parse(read('run.json')).status).toBe('failed');
  });

  it('leaves no simulator behind when simgate is killed', async () => {
    const { run, pid } = await blockedRun();
    expect(isRunning(pid)).toBe(true);
    run.child.kill('SIGKILL');
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), { timeout: 30_000 });
  });
}
