import { Script } from 'node:vm';
import type { Outcome } from '../../kernel/kernel.js';
import { Interruption, type Cancellation } from '../cancellation.js';
import type { TimeSlicer } from './time-slicer.js';

export interface DriverHooks {
  /** Runs after each slice, some tens of milliseconds apart. */
  afterSlice(): void;
  /** Whether a kernel that waits has done all that was asked of it. */
  isDone(): boolean;
  explain(error: unknown): unknown;
  /** Lets Ctrl-C cut into a model that never returns. Only for a kernel that never waits, since entering costs a thread. */
  breakOnSigint: boolean;
}

const BREAKABLE_MILLISECONDS = 400;
const breakable = new Script('globalThis[Symbol.for("simgate.slice")]()');

/** Keeps a kernel going on the event loop: in slices while it can run, and again whenever it is woken. */
export class Driver {
  private state: 'idle' | 'running' | 'woken' | 'scheduled' | 'waiting' = 'idle';
  private settle: () => void = () => {};

  constructor(
    private readonly slicer: TimeSlicer,
    private readonly cancellation: Cancellation,
    private readonly hooks: DriverHooks,
  ) {
    // Once for all runs: a race in each would keep them all in memory.
    void cancellation.happened.then(() => this.settle());
  }

  /** Until the kernel is at its limit or has finished. Rejects with the reason if the run is cancelled. */
  run(): Promise<void> {
    const { cancellation } = this;
    return new Promise((resolve, reject) => {
      this.settle = () => (cancellation.isCancelled ? reject(cancellation.reason) : resolve());
      this.pump();
    });
  }

  /** Something that the kernel may be waiting for has happened. */
  readonly wake = (): void => {
    if (this.state === 'waiting') this.pump();
    else if (this.state === 'running') this.state = 'woken';
  };

  private readonly pump = (): void => {
    if (this.cancellation.isCancelled) return this.settle();
    this.state = 'running';
    try {
      const outcome = this.hooks.breakOnSigint ? this.breakableSlices() : this.slice();
      if (outcome === 'finished' || (outcome === 'waiting' && this.hooks.isDone())) {
        this.state = 'idle';
        this.settle();
      } else if (outcome === 'waiting' && this.state === 'running') {
        this.state = 'waiting';
      } else {
        this.state = 'scheduled';
        setImmediate(this.pump);
      }
    } catch (error) {
      this.state = 'idle';
      const wasBroken = (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED';
      this.cancellation.cancel(wasBroken ? new Interruption() : this.hooks.explain(error));
    }
  };

  private slice(): Outcome {
    const outcome = this.slicer.runSlice();
    if (outcome === 'paused') this.hooks.afterSlice();
    return outcome;
  }

  private breakableSlices(): Outcome {
    const until = performance.now() + BREAKABLE_MILLISECONDS;
    let outcome: Outcome = 'paused';
    const slices = (): void => {
      while (outcome === 'paused' && performance.now() < until) outcome = this.slice();
    };
    Object.assign(globalThis, { [Symbol.for('simgate.slice')]: slices });
    breakable.runInThisContext({ breakOnSigint: true, displayErrors: false });
    return outcome;
  }
}
