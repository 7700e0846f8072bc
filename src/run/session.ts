import { isInputError } from '../protocol/errors.js';
import { toTime } from '../protocol/time.js';
import { ResultFolder } from '../results/folder.js';
import { Output } from '../results/output.js';
import type { ResultFormat, RunSummary, Tally } from '../results/summary.js';
import type { Plan } from '../scenario/plan.js';
import { wire, type Wiring } from '../scenario/wiring.js';
import type { RunOptions } from './api.js';
import { Halt, Interruption } from './halt.js';
import { heldLinkWarnings } from './held-links.js';
import { Host } from './host.js';
import type { Team } from './hosts/team.js';
import { Journal } from './journal.js';
import { StallWatch } from './stall.js';
import { summarize } from './summarize.js';
import { agreeOnSystems } from './systems/agree.js';
import type { Formation } from './systems/form.js';
import { Workshop } from './workshop.js';

/** Gives a session its plan, and the other hosts if it shares the plan with any. Machines have yet to form its systems. */
export type Source = (workshop: Workshop, halt: Halt) => Promise<{ plan: Plan; formation?: Formation; team?: Team }>;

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
  readonly halt = new Halt();
  team: Team | undefined;
  private readonly journal: Journal;
  private readonly workshop: Workshop;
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
    this.journal = new Journal(options.onWarning, options.onLog);
    this.workshop = new Workshop(this.journal);
  }

  /** Loads the scenario, starts its models and joins their ports, but simulates nothing. */
  async check(): Promise<{ plan: Plan; wiring: Wiring }> {
    await this.thenWindUp(() => this.setUp());
    if (this.halt.isSet) throw this.halt.reason;
    return { plan: this.plan!, wiring: this.wiring! };
  }

  async run(): Promise<RunSummary> {
    const onExit = (): void =>
      void this.conclude(this.halt.reason ?? new Error('the process exited in the middle of the run'));
    process.once('exit', onExit);
    await this.thenWindUp(async () => {
      await this.setUp();
      await this.simulate();
    });
    process.off('exit', onExit);
    const summary = this.conclude(this.halt.reason);
    if (summary && this.folder && this.options.report) {
      const { writeReport } = await import('../results/report/index.js');
      await writeReport(this.folder.path).catch(this.halt.set);
    }
    const { reason } = this.halt;
    if (summary === undefined || (reason !== undefined && !(reason instanceof Interruption))) throw reason;
    return summary;
  }

  private async setUp(): Promise<void> {
    const { workshop, journal, options, halt } = this;
    const { plan, formation: given, team } = await this.source(workshop, halt);
    this.plan = plan;
    this.team = team;
    if (options.out !== undefined) this.folder = new ResultFolder(options.out, this.format);
    const formation = given ?? (await agreeOnSystems(plan, team!, workshop, halt));
    const { systems } = formation;
    const host = (this.host = new Host(plan, formation, workshop, halt, team?.relay));
    const own = await host.start(team?.ownModels(systems) ?? [...plan.models.keys()]);
    const descriptions = team ? await team.greet(own, systems) : own;
    if (team && !team.isGatherer) {
      this.folder = undefined;
      journal.forwardTo(({ message, model }) => team.notify(message, model, true));
    }
    this.wiring = wire(plan, descriptions, journal.warn);
    await host.assemble(this.wiring);
  }

  private async simulate(): Promise<void> {
    const { team, options } = this;
    if (
      !team &&
      !options.nats &&
      (options.workers ?? 1) === 1 &&
      this.plan!.models.some(({ host }) => host !== undefined)
    )
      this.journal.log('note: `host` has no effect without --workers or --nats');
    const output = (team?.isGatherer ?? true) ? this.openOutput() : undefined;
    const hooks = { afterSlice: () => this.keepHouse(), breakOnSigint: options.breakOnSigint ?? false };
    const driver = this.host!.prepare(this.wiring!, output, team, hooks);
    this.folder?.writeSummary(this.summary('running'));
    this.runBegan = performance.now();
    const stall = new StallWatch(this.host!.kernel!, team, this.plan!.ticksPerSecond);
    const timer = setInterval(() => {
      this.attempt(() => this.keepHouse());
      const note = stall.note();
      if (note) this.journal.log(note);
    }, 2 * HOUSEKEEPING_MILLISECONDS);
    try {
      await driver.run();
      await Promise.all([team?.outlastOthers(), this.host!.finish(this.wiring!)]);
    } finally {
      clearInterval(timer);
      this.runEnded = performance.now();
    }
  }

  private async thenWindUp(work: () => Promise<void>): Promise<void> {
    const { halt, options } = this;
    const interrupt = (): void => halt.set(new Interruption());
    options.signal?.addEventListener('abort', interrupt);
    if (options.signal?.aborted) interrupt();
    await work().catch(halt.set);

    const { host, team } = this;
    const closeModels = (): Promise<void> | undefined => host?.close().then((failure) => failure && halt.set(failure));
    this.attempt(() => host?.kernel?.flushRecords());
    if (team) {
      // A failure is told at once. Success is not, until closing has succeeded too.
      if (!halt.isSet) await closeModels();
      this.tallies = await team.end(host?.tally(), host?.failedAt);
    }
    // Rows before models: closing may take a while, and an impatient user may not wait for it.
    this.attempt(() => this.output?.finish());
    await Promise.all([closeModels(), team?.close()]);
    await this.workshop.close();
    if (!halt.isSet && this.output) this.warnOfHeldLinks();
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
      this.halt.set(error);
    }
  }

  private get tickReached(): number {
    const { startTick, stopTick } = this.plan!;
    return Math.min(
      stopTick,
      this.output?.lostFromTick ?? Infinity,
      (this.team?.reached ?? this.host?.failedAt ?? this.host?.kernel)?.tick ?? startTick,
    );
  }

  private get format(): ResultFormat {
    return this.options.format ?? this.plan!.defaultFormat;
  }
}
