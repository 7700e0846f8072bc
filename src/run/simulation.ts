import { setImmediate } from 'node:timers/promises';
import type { Recorder } from '../kernel/router.js';
import type { ResultFolder } from '../results/folder.js';
import type { RunSummary, Tally } from '../results/summary.js';
import type { Wiring } from '../scenario/wiring.js';
import type { RunContext } from './context.js';
import { Execution } from './execution/execution.js';
import { StallWatch } from './execution/stall.js';
import { heldLinkWarnings } from './links/held-links.js';
import { LatestValues } from './observers/latest-values.js';
import type { Observer } from './observers/observer.js';
import { progressObserver } from './observers/progress.js';
import { RealTimeClock } from './observers/real-time.js';
import { Recording } from './observers/recording.js';
import { onProcessExit, shutDown, statusAfter, type Results } from './results.js';
import type { StartedModels } from './starting.js';
import { summarize } from './summarize.js';

/** How often observers hear of progress. */
const PROGRESS_MILLISECONDS = 50;

/**
 * The third phase: one host's running simulation. It moves only when it is told to, by `advanceTo` or `runToEnd`, and
 * observers follow it. Whatever cancels the run ends it, in a step or between two.
 */
export class Simulation {
  /** The last tick that a step has completed. */
  tick: number;
  readonly execution: Execution;
  /** It hears of values only in a run that is stepped. */
  readonly latest: LatestValues;
  private readonly recording: Recording | undefined;
  private readonly clock: RealTimeClock | undefined;
  private readonly observers: Observer[];
  private readonly timer: NodeJS.Timeout;
  private readonly withdrawFromExit: () => void;
  private readonly began = performance.now();
  private isMoving = false;
  private lastProgress = 0;
  private lastYield = 0;
  private ending: Promise<Results> | undefined;

  constructor(
    private readonly context: RunContext,
    readonly started: StartedModels,
    folder: ResultFolder | undefined,
    live: Observer | undefined,
  ) {
    const { options, cancellation, log } = context;
    const { plan, wiring, federation } = started;
    this.tick = plan.startTick;
    this.latest = new LatestValues(wiring.recorded);
    this.recording = federation?.resultsElsewhere ? undefined : new Recording(context, plan, wiring, folder);
    const { realtime } = options;
    const leads = federation?.isLeader ?? true;
    this.clock = realtime !== undefined && leads ? new RealTimeClock(realtime, plan, log.warn) : undefined;
    if (realtime !== undefined && !leads) log.log('note: --realtime has no effect here, as another host sets the pace');
    this.observers = [
      this.recording,
      this.clock,
      options.onProgress && progressObserver(plan, options.onProgress),
      options.isStepped ? this.latest : undefined,
      live,
    ].filter((observer) => observer !== undefined);
    const recorder = this.recording && recorderFor(this.recording.output, this.observers, wiring);
    this.execution = new Execution(started, recorder, context, () => this.tellProgress());

    const stall = new StallWatch(this.execution.kernel, federation, plan.ticksPerSecond);
    this.timer = setInterval(() => this.keepWatch(stall), 2 * PROGRESS_MILLISECONDS).unref();
    this.withdrawFromExit = onProcessExit(context, (reason) => this.recording?.abandon(this.summarize({ reason })));
    for (const observer of this.observers) cancellation.attempt(() => observer.begin?.(() => this.summary));
    void cancellation.happened.then(() => this.end());
  }

  /** run.json as it stands, while the run lasts. */
  get summary(): RunSummary {
    return this.summarize();
  }

  /** Of the earliest event on any host. Infinity if there is none up to the stop. */
  get nextTick(): number {
    return this.started.caller?.hasQueued ? this.tick : this.execution.nextTick;
  }

  /** Runs every event up to and including a tick. Rejects with the reason if the run is cancelled. */
  async advanceTo(tick: number): Promise<void> {
    const { clock } = this;
    if (!clock) return this.step(tick);
    do {
      const shown = await clock.approach(Math.min(tick, this.nextTick));
      await this.step(Math.max(this.tick, Math.min(tick, shown)));
      clock.progress(this.tick);
    } while (this.tick < tick);
  }

  async runToEnd(): Promise<Results> {
    const { plan, federation } = this.started;
    try {
      if (this.clock) await this.advanceTo(plan.stopTick);
      this.setMoving(true);
      await this.execution.runThrough(Infinity);
      // Together, since hosts may serve the members of each other's systems.
      await Promise.all([federation?.outlastOthers(), this.execution.finish()]);
    } catch (error) {
      this.context.cancellation.cancel(error);
    }
    return this.end();
  }

  /** Once the run has finished or been cancelled. Each call gives the same results. */
  end(): Promise<Results> {
    return (this.ending ??= this.conclude());
  }

  private async step(tick: number): Promise<void> {
    this.setMoving(true);
    await this.execution.runThrough(tick);
    this.setMoving(false);
    this.tick = tick;
    const now = performance.now();
    if (now - this.lastYield < PROGRESS_MILLISECONDS) return;
    // Steps that never wait would starve timers and signals.
    this.lastYield = now;
    this.context.cancellation.attempt(() => this.tellProgress());
    await setImmediate();
  }

  /** A simulation that stands still does not keep the process alive. */
  private setMoving(isMoving: boolean): void {
    this.isMoving = isMoving;
    if (isMoving) this.timer.ref();
    else this.timer.unref();
  }

  private keepWatch(stall: StallWatch): void {
    const { cancellation, log } = this.context;
    cancellation.attempt(() => (this.isMoving ? this.tellProgress() : this.recording?.progress()));
    const note = stall.note();
    if (note) log.log(note);
  }

  private tellProgress(): void {
    const now = performance.now();
    if (now - this.lastProgress < PROGRESS_MILLISECONDS) return;
    this.lastProgress = now;
    const { tickReached } = this;
    for (const observer of this.observers) observer.progress?.(tickReached);
  }

  private async conclude(): Promise<Results> {
    const { context, started, execution } = this;
    const { cancellation, log } = context;
    const at = performance.now();
    clearInterval(this.timer);
    cancellation.attempt(() => execution.kernel.flushRecords());
    const tallies = await shutDown(context, started, started.models, {
      tally: () => execution.tally(),
      failedAt: execution.failedAt,
      finishRows: () => this.recording?.output.finish(),
    });
    if (!cancellation.isCancelled && this.recording) {
      const links = tallies.flatMap(({ links }) => links);
      for (const warning of heldLinkWarnings(started.plan, links)) log.warn(warning);
    }
    this.withdrawFromExit();
    const summary = this.summarize({ reason: cancellation.reason, tallies, at });
    for (const observer of this.observers) await (async () => observer.end?.(summary))().catch(cancellation.cancel);
    return { summary, reason: cancellation.reason, resultsElsewhere: started.federation?.resultsElsewhere };
  }

  private summarize(end?: { reason: unknown; tallies?: Tally[]; at?: number }): RunSummary {
    const { context, began, clock } = this;
    const { plan, wiring } = this.started;
    const status = end ? statusAfter(end.reason) : 'running';
    return summarize(context, plan, {
      status,
      failure: end?.reason,
      recorded: wiring.recorded,
      tallies: end?.tallies ?? [this.execution.tally()],
      tickReached: status === 'done' ? plan.stopTick : this.tickReached,
      recordedEvents: this.recording?.output.count ?? 0,
      timings: {
        setup: (began - context.began) / 1000,
        run: ((end?.at ?? performance.now()) - began) / 1000,
        ...(clock && { realtimeLag: clock.greatestLagSeconds }),
      },
    });
  }

  private get tickReached(): number {
    return Math.min(Math.max(this.tick, this.execution.tickReached), this.recording?.output.lostFromTick ?? Infinity);
  }
}

/** The output itself, unless observers want the events too. */
function recorderFor(output: Required<Recorder>, observers: readonly Observer[], { channels }: Wiring): Recorder {
  const listeners = observers.filter(({ record }) => record);
  if (listeners.length === 0) return output;
  return {
    record(tick, microstep, channel, value) {
      for (const listener of listeners) listener.record?.(tick, channels[channel].column, value);
      output.record(tick, microstep, channel, value);
    },
    reach: (tick) => output.reach(tick),
  };
}
