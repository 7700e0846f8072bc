import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { guardGroup } from '../platform/guardian.js';
import { packagePath } from '../platform/package-path.js';
import { APART } from '../platform/process-tree.js';
import { toClonable } from '../protocol/records.js';
import type { Outcome } from './folder.js';
import type { Job, Reply } from './job.js';

/** For a run to end in good order, before its process is killed. */
const GRACE_MILLISECONDS = 3000;

/** A process for one run after another. Starting Node and loading simgate take far longer than a short run. */
export class Worker {
  private readonly child: ChildProcess;
  /** Says how the process ended. */
  private readonly ended: Promise<string>;
  private onOutput: (bytes: Buffer) => void = () => {};
  private onReply: (reply: Reply) => void = () => {};
  private isStopping = false;
  private isSpent = false;

  constructor(directory: string) {
    // In a group of its own, so that Ctrl-C reaches only the sweep, which decides what to end.
    const child = (this.child = fork(packagePath('dist/sweep-worker.js'), {
      cwd: directory,
      ...APART,
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    }));
    const release = child.pid === undefined ? undefined : guardGroup(child.pid);
    for (const stream of [child.stdout, child.stderr]) stream?.on('data', (bytes: Buffer) => this.onOutput(bytes));
    child.on('message', (reply: Reply) => this.onReply(reply));
    this.ended = once(child, 'exit')
      .then(
        ([status, signal]) => (signal ? `was ended by ${signal}` : `exited with status ${status}`),
        (error: Error) => `did not start: ${error.message}`,
      )
      .finally(() => {
        this.isSpent = true;
        release?.();
      });
  }

  get isReusable(): boolean {
    return !this.isSpent && !this.isStopping;
  }

  /** Never rejects: a crash is an outcome too. */
  async perform(job: Job, onOutput: (bytes: Buffer) => void): Promise<Outcome> {
    this.onOutput = onOutput;
    const reply = await new Promise<Reply | string>((resolve) => {
      this.onReply = resolve;
      void this.ended.then(resolve);
      this.child.send(toClonable(job) as Job, () => {});
    });
    // Its last words are already in the pipes.
    await setImmediate();
    this.onOutput = () => {};
    if (typeof reply !== 'string') {
      this.isSpent ||= !reply.isReusable;
      return reply.outcome;
    }
    if (this.isStopping) return { status: 'interrupted', warnings: [], last: [] };
    return { status: 'failed', error: `the run's process ${reply}`, warnings: [], last: [] };
  }

  /** Ends the present run, and the process too if a model does not return. */
  interrupt(): void {
    this.isStopping = true;
    // Not by a signal, which on Windows ends a process at once.
    this.child.send('interrupt', () => {});
    this.killLater();
  }

  async close(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    this.killLater();
    await this.ended;
  }

  private killLater(): void {
    const timer = setTimeout(() => this.child.kill('SIGKILL'), GRACE_MILLISECONDS);
    void this.ended.then(() => clearTimeout(timer));
  }
}
