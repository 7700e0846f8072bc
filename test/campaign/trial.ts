import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from 'simgate';
import { expect, onTestFinished } from 'vitest';
import { startNats } from '../distribution/nats-server.js';
import { startProxy } from '../distribution/proxy.js';
import { schedule, sources, tickerThat } from '../support/models.js';
import { patiently, processesUsing, readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { root } from '../support/tools.js';

const FLAGS = { alone: [], isolated: ['--isolate'], workers: ['--workers', '2'] };
const EARLIER_RUN = { stop: 1, seed: 99, models: { m: schedule([0, 1]) } };

export const until = (condition) => expect.poll(condition, { ...patiently, interval: 2 }).toBe(true);

/** One run that is about to meet a fault. Each second, model m sends some letters and the time through relay r. */
export class Trial {
  hosts = [];
  temporary = scratch();

  constructor(settings) {
    this.settings = settings;
  }

  /** `confine` wraps the command of the host that writes the results. */
  async start({ stop = 1e9, statements = '', flags = [], confine = (command) => command } = {}) {
    const { placement, format, letters, isReused } = this.settings;
    this.stop = stop;
    this.cwd = scratch({
      'relay.ts': `console.error('loaded');\n${sources['relay.ts']}`,
      'm.ts': tickerThat(`this.getOutputEvent = () => 'x'.repeat(${letters}) + time; ${statements}`),
      's.json': JSON.stringify({
        stop,
        models: { r: { plugin: 'ts', module: 'relay.ts', host: 'a' }, m: { plugin: 'ts', module: 'm.ts', host: 'b' } },
        links: [{ from: 'm.out', to: 'r.in' }],
        record: ['r.out'],
      }),
    });
    this.out = join(this.cwd, 'out');
    if (isReused) await run(EARLIER_RUN, { out: this.out });
    const command = [process.execPath, `${root}dist/cli.js`, 'run', 's.json', '--format', format, ...flags];
    if (placement !== 'machines') return this.launch(confine([...command, '--out', 'out', ...FLAGS[placement]]));
    this.proxy = await startProxy((await startNats()).port);
    onTestFinished(this.proxy.close);
    command.push('--nats', this.proxy.url, '--run-id', 'campaign', '--host');
    this.launch(confine([...command, 'a', '--out', 'out']));
    this.launch([...command, 'b']);
  }

  launch([program, ...args]) {
    const env = { ...process.env, TMPDIR: this.temporary };
    const child = spawn(program, args, { cwd: this.cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
    const host = { child, stderr: '', ended: once(child, 'close') };
    child.stderr.on('data', (text) => (host.stderr += text));
    onTestFinished(() => void child.kill('SIGKILL'));
    this.hosts.push(host);
  }

  /** Either while the folder is being opened, or among the rows. A host that dies before it joins is waited for. */
  async reachMoment() {
    const { placement, format, isEarly, milliseconds } = this.settings;
    const size = () => statSync(join(this.out, `${format}.csv`), { throwIfNoEntry: false })?.size ?? 0;
    if (isEarly && placement !== 'machines') await until(() => this.hosts[0].stderr.includes('loaded'));
    else await until(() => size() > 100);
    await sleep(milliseconds);
  }

  /** `endings` has each host's exit status or signal, and `status` is that of run.json. */
  async judge(endings, status) {
    const ended = await Promise.all(this.hosts.map(({ ended }) => ended));
    const log = this.hosts.map(({ stderr }) => stderr).join('');
    expect(
      ended.map(([code, signal]) => code ?? signal),
      log,
    ).toEqual(endings);
    await expect.poll(() => [...processesUsing(this.temporary), ...readdirSync(this.temporary)], patiently).toEqual([]);
    if (this.hasResults()) this.judgeResults(status, log);
    else expect(this.settings.isEarly && ['running', 'interrupted'].includes(status), log).toBe(true);
    await run(EARLIER_RUN, { out: this.out });
    expect(readdirSync(this.out)).toEqual(['events.csv', 'run.json']);
  }

  hasResults() {
    const files = ['run.json', `${this.settings.format}.csv`];
    if (!files.every((file) => existsSync(join(this.out, file)))) return false;
    const { summary, rows } = readResults(this.out);
    if (summary.seed === EARLIER_RUN.seed) expect(rows).toEqual(['0,0,m,out,1']);
    return summary.seed !== EARLIER_RUN.seed;
  }

  judgeResults(status, log) {
    const { format, letters } = this.settings;
    const { csv, rows, summary } = readResults(this.out);
    const text = 'x'.repeat(letters);
    const rowAt = (time) => (format === 'table' ? `${time},${text}${time}` : `${time},1,r,out,"""${text}${time}"""`);
    expect(csv === '' || csv.endsWith('\n'), 'the last row is whole').toBe(true);
    expect(
      rows.findIndex((row, time) => row !== rowAt(time)),
      'the first wrong row',
    ).toBe(-1);
    expect(summary.status, log).toBe(status);
    if (status === 'running') return;
    if (format === 'events') expect(summary.counts.recordedEvents).toBe(rows.length);
    // The row of the time reached may be there or not, and those before it must be.
    expect([0, 1], `the rows beyond ${summary.timeReached} s`).toContain(rows.length - summary.timeReached);
    if (status === 'done') expect(rows).toHaveLength(this.stop + 1);
    if (status === 'failed') expect(log).toContain(summary.error);
  }
}
