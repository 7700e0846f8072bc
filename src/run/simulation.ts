import { isInputError } from '../protocol/errors.js';
import { toTime } from '../protocol/time.js';
import { ResultFolder } from '../results/folder.js';
import { Output } from '../results/output.js';
import type { ResultFormat, RunSummary, Tally } from '../results/summary.js';
import type { Plan } from '../scenario/plan.js';
import { wire, type Wiring } from '../scenario/wiring.js';
import type { RunOptions } from './api.js';
import { Cancellation, Interruption } from './cancellation.js';
import { heldLinkWarnings } from './links/held-links.js';
import { Host } from './execution/execution.js';
import type { Federation } from '../distribution/federation.js';
import { RunLog } from './log.js';
import { StallWatch } from './execution/stall.js';
import { summarize } from './summarize.js';
import { agreeOnSystems } from '../distribution/agree-on-systems.js';
import type { Formation } from './systems/form.js';
import { ModelFactory } from './models/factory.js';

/** Gives a session its plan, and the other hosts if it shares the plan with any. Machines have yet to form its systems. */
export type Source = (factory: ModelFactory, cancellation: Cancellation) => Promise<{ plan: Plan; formation?: Formation; federation?: Federation }>;

/** What the command line needs beyond the library's options. */
export interface SessionOptions extends RunOptions {
  /** Where the CSV goes if there is no `out`. */
  descriptor?: number;
  breakOnSigint?: boolean;
}

/** How often rows go to disk and progress is told. */
const HOUSEKEEPING_MILLISECONDS = 50;

/** One host's run or check, from the scenario to the result folder. However it ends, it leaves nothing running. */
export class Session {
  readonly cancellation = new Cancellation();
  federation: Federation | undefined;
  private readonly journal: RunLog;
  private readonly factory: ModelFactory;
  private readonly began = performance.now();
  private runBegan: number | undefined;
  private runEnded: number | undefined;
  private lastHousekeeping = 0;
  private plan: Plan | undefined;
  private host: Host | undefined;
  private wiring: Wiring | undefined;
  private folder: ResultFolder | undefined;
  private output: Output | undefined;
  private tallies: Tally[] | undefined;

  constructor(
    private readonly source: Source,
    private readonly options: SessionOptions,
  ) {
    this.journal = new RunLog(options.onWarning, options.onLog);
    this.factory = new ModelFactory(this.journal);
  }

  /** Loads the scenario, starts its models and joins their ports, but simulates nothing. */
  async check(): Promise<{ plan: Plan; wiring: Wiring }> {
    await this.thenWindUp(() => this.setUp());
    if (this.cancellation.isCancelled) throw this.cancellation.reason;
    return { plan: this.plan!, wiring: this.wiring! };
  }

  async run(): Promise<RunSummary> {
    const onExit = (): void =>
      void this.conclude(this.cancellation.reason ?? new Error('the process exited in the middle of the run'));
    process.once('exit', onExit);
    await this.thenWindUp(async () => {
      await this.setUp();
      await this.simulate();
    });
    process.off('exit', onExit);
    const summary = this.conclude(this.cancellation.reason);
    if (summary && this.folder && this.options.report) {
      const { writeReport } = await import('../results/report/index.js');
      await writeReport(this.folder.path).catch(this.cancellation.cancel);
    }
    const { reason } = this.cancellation;
    if (summary === undefined || (reason !== undefined && !(reason instanceof Interruption))) throw reason;
    return summary;
  }

  private async setUp(): Promise<void> {
    const { factory, journal, options, cancellation } = this;
    const { plan, formation: given, federation } = await this.source(factory, cancellation);
    this.plan = plan;
    this.federation = federation;
    if (options.out !== undefined) this.folder = new ResultFolder(options.out, this.format);
    const formation = given ?? (await agreeOnSystems(plan, federation!, factory, cancellation));
    const { systems } = formation;
    const host = (this.host = new Host(plan, formation, factory, cancellation, federation?.relay));
    const own = await host.start(federation?.ownModels(systems) ?? [...plan.models.keys()]);
    const descriptions = federation ? await federation.greet(own, systems) : own;
    if (federation && !federation.isGatherer) {
      this.folder = undefined;
      journal.forwardTo(({ message, model }) => federation.notify(message, model, true));
    }
    this.wiring = wire(plan, descriptions, journal.warn);
    await host.assemble(this.wiring);
  }

  private async simulate(): Promise<void> {
    const { federation, options } = this;
    if (
      !federation &&
      !options.nats &&
      (options.workers ?? 1) === 1 &&
      this.plan!.models.some(({ host }) => host !== undefined)
    )
      this.journal.log('note: `host` has no effect without --workers or --nats');
    const output = (federation?.isGatherer ?? true) ? this.openOutput() : undefined;
    const hooks = { afterSlice: () => this.keepHouse(), breakOnSigint: options.breakOnSigint ?? false };
    const driver = this.host!.prepare(this.wiring!, output, federation, hooks);
    this.folder?.writeSummary(this.summary('running'));
    this.runBegan = performance.now();
    const stall = new StallWatch(this.host!.kernel!, federation, this.plan!.ticksPerSecond);
    const timer = setInterval(() => {
      this.attempt(() => this.keepHouse());
      const note = stall.note();
      if (note) this.journal.log(note);
    }, 2 * HOUSEKEEPING_MILLISECONDS);
    try {
      await driver.run();
      await Promise.all([federation?.outlastOthers(), this.host!.finish(this.wiring!)]);
    } finally {
      clearInterval(timer);
      this.runEnded = performance.now();
    }
  }

  private async thenWindUp(work: () => Promise<void>): Promise<void> {
    const { cancellation, options } = this;
    const interrupt = (): void => cancellation.cancel(new Interruption());
    options.signal?.addEventListener('abort', interrupt);
    if (options.signal?.aborted) interrupt();
    await work().catch(cancellation.cancel);

    const { host, federation } = this;
    const closeModels = (): Promise<void> | undefined => host?.close().then((failure) => failure && cancellation.cancel(failure));
    this.attempt(() => host?.kernel?.flushRecords());
    if (federation) {
      // A failure is told at once. Success is not, until closing has succeeded too.
      if (!cancellation.isCancelled) await closeModels();
      this.tallies = await federation.end(host?.tally(), host?.failedAt);
    }
    // Rows before models: closing may take a while, and an impatient user may not wait for it.
    this.attempt(() => this.output?.finish());
    await Promise.all([closeModels(), federation?.close()]);
    await this.factory.close();
    if (!cancellation.isCancelled && this.output) this.warnOfHeldLinks();
    options.signal?.removeEventListener('abort', interrupt);
  }

  private warnOfHeldLinks(): void {
    const links = (this.tallies ?? [this.host!.tally()]).flatMap(({ links }) => links);
    for (const warning of heldLinkWarnings(this.plan!, links)) this.journal.warn(warning);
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
      warn: this.journal.warn,
    }));
  }

  private keepHouse(): void {
    const now = performance.now();
    if (now - this.lastHousekeeping < HOUSEKEEPING_MILLISECONDS) return;
    this.lastHousekeeping = now;
    this.output?.flush();
    const { startTick, stopTick, ticksPerSecond } = this.plan!;
    const { tickReached } = this;
    this.options.onProgress?.({
      time: toTime(tickReached, ticksPerSecond),
      fraction: (tickReached - startTick) / (stopTick - startTick || 1),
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
    const { runEnded = performance.now(), runBegan = runEnded } = this;
    return summarize(this.plan!, {
      status,
      failure,
      format: this.format,
      recorded: this.wiring?.recorded ?? [],
      warnings: this.journal.warnings,
      tallies: this.tallies ?? (this.host ? [this.host.tally()] : []),
      tickReached: status === 'done' ? this.plan!.stopTick : this.tickReached,
      recordedEvents: this.output?.count ?? 0,
      setupSeconds: (runBegan - this.began) / 1000,
      runSeconds: (runEnded - runBegan) / 1000,
    });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.cancellation.cancel(error);
    }
  }

  private get tickReached(): number {
    const { startTick, stopTick } = this.plan!;
    return Math.min(
      stopTick,
      this.output?.lostFromTick ?? Infinity,
      (this.federation?.reached ?? this.host?.failedAt ?? this.host?.kernel)?.tick ?? startTick,
    );
  }

  private get format(): ResultFormat {
    return this.options.format ?? this.plan!.defaultFormat;
  }
}
