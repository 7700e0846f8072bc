import { isInputError } from '../protocol/errors.js';
import { toTime } from '../protocol/time.js';
import { ResultFolder } from '../results/folder.js';
import { Output } from '../results/output.js';
import type { ResultFormat, RunSummary } from '../results/summary.js';
import { loadPlan } from '../scenario/load.js';
import type { Plan } from '../scenario/plan.js';
import type { Scenario } from '../scenario/types.js';
import { wire, type Wiring } from '../scenario/wiring.js';
import type { RunOptions } from './api.js';
import { Halt, Interruption } from './halt.js';
import { Host } from './host.js';
import { Journal } from './journal.js';
import { summarize } from './summarize.js';
import { Workshop } from './workshop.js';

/** What the command line needs beyond the library's options. */
export interface SessionOptions extends RunOptions {
  /** Where the CSV goes if there is no `out`. */
  descriptor?: number;
  breakOnSigint?: boolean;
}

/** How often rows go to disk and progress is told. */
const HOUSEKEEPING_MILLISECONDS = 100;

/** One run or check, from the scenario to the result folder. However it ends, it leaves nothing running. */
export class Session {
  readonly halt = new Halt();
  private readonly journal: Journal;
  private readonly workshop: Workshop;
  private readonly began = performance.now();
  private runBegan: number | undefined;
  private lastHousekeeping = 0;
  private plan: Plan | undefined;
  private host: Host | undefined;
  private wiring: Wiring | undefined;
  private folder: ResultFolder | undefined;
  private output: Output | undefined;

  constructor(
    private readonly source: string | Scenario,
    private readonly options: SessionOptions,
  ) {
    this.journal = new Journal(options.onWarning, options.onLog);
    this.workshop = new Workshop(this.journal);
  }

  /** Loads the scenario, starts its models and joins their ports, but simulates nothing. */
  async check(): Promise<{ plan: Plan; wiring: Wiring }> {
    await this.guarded(() => this.setUp());
    if (this.halt.isSet) throw this.halt.reason;
    return { plan: this.plan!, wiring: this.wiring! };
  }

  async run(): Promise<RunSummary> {
    const onExit = (): void => void this.conclude(new Error('the process exited in the middle of the run'));
    process.once('exit', onExit);
    await this.guarded(async () => {
      await this.setUp();
      await this.simulate();
    });
    process.off('exit', onExit);
    const summary = this.conclude(this.halt.reason);
    const { reason } = this.halt;
    if (summary === undefined || (reason !== undefined && !(reason instanceof Interruption))) throw reason;
    return summary;
  }

  private async guarded(work: () => Promise<void>): Promise<void> {
    const { signal } = this.options;
    const interrupt = (): void => this.halt.set(new Interruption());
    signal?.addEventListener('abort', interrupt);
    if (signal?.aborted) interrupt();
    await work().catch(this.halt.set);
    signal?.removeEventListener('abort', interrupt);
    // Rows first: closing may take a while, and an impatient user may not wait for it.
    this.attempt(() => {
      this.host?.kernel?.flushRecords();
      this.output?.finish();
    });
    const failure = await this.host?.close();
    if (failure) this.halt.set(failure);
    await this.workshop.close();
  }

  private async setUp(): Promise<void> {
    const { workshop, journal, options, halt } = this;
    const plan = (this.plan = await loadPlan(this.source, options, workshop.loadTools));
    if (options.out !== undefined) this.folder = new ResultFolder(options.out, this.format);
    const host = (this.host = new Host(plan, workshop, halt));
    const descriptions = await host.start(plan.models.map((_, i) => i));
    this.wiring = wire(plan, descriptions, journal.warn);
    await host.assemble(this.wiring);
  }

  private async simulate(): Promise<void> {
    const output = this.openOutput();
    const { breakOnSigint = false } = this.options;
    const driver = this.host!.prepare(output, { afterSlice: () => this.keepHouse(), breakOnSigint });
    this.folder?.writeSummary(this.summary('running'));
    this.runBegan = performance.now();
    const timer = setInterval(() => this.attempt(() => this.keepHouse()), HOUSEKEEPING_MILLISECONDS);
    await driver.run().finally(() => clearInterval(timer));
  }

  private openOutput(): Output {
    const { recorded = [], channels = [] } = this.wiring ?? {};
    return (this.output = new Output({
      ticksPerSecond: this.plan!.ticksPerSecond,
      recorded,
      columns: channels.map(({ column }) => column),
      format: this.format,
      descriptor: this.folder?.open() ?? this.options.descriptor,
      onEvent: this.options.onEvent,
    }));
  }

  private keepHouse(): void {
    const now = performance.now();
    if (now - this.lastHousekeeping < HOUSEKEEPING_MILLISECONDS / 2) return;
    this.lastHousekeeping = now;
    this.output!.flush();
    const { startTick, stopTick, ticksPerSecond } = this.plan!;
    const tick = this.host!.kernel!.tick;
    this.options.onProgress?.({
      time: toTime(tick, ticksPerSecond),
      fraction: (tick - startTick) / (stopTick - startTick || 1),
    });
  }

  /** Writes run.json. Input that was refused before the run leaves the folder as it was. */
  private conclude(reason: unknown): RunSummary | undefined {
    if (this.plan === undefined || (this.output === undefined && isInputError(reason))) return undefined;
    const status = reason === undefined ? 'done' : reason instanceof Interruption ? 'interrupted' : 'failed';
    const summary = this.summary(status, reason);
    if (this.folder) {
      this.attempt(() => (this.output ?? this.openOutput()).finish());
      this.attempt(() => this.folder!.writeSummary(summary));
      this.folder.close();
    }
    return summary;
  }

  private summary(status: RunSummary['status'], failure?: unknown): RunSummary {
    const plan = this.plan!;
    const now = performance.now();
    const tallies = this.host ? [this.host.tally()] : [];
    return summarize(plan, {
      status,
      failure,
      format: this.format,
      recorded: this.wiring?.recorded ?? [],
      warnings: this.journal.warnings,
      tallies,
      tickReached: status === 'done' ? plan.stopTick : (tallies[0]?.tick ?? plan.startTick),
      recordedEvents: this.output?.count ?? 0,
      setupSeconds: ((this.runBegan ?? now) - this.began) / 1000,
      runSeconds: (now - (this.runBegan ?? now)) / 1000,
    });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.halt.set(error);
    }
  }

  private get format(): ResultFormat {
    return this.options.format ?? this.plan!.defaultFormat;
  }
}
