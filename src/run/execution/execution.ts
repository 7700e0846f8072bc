import type { Agent } from '../../kernel/agent.js';
import { NEVER, type Instant } from '../../kernel/instant.js';
import { Kernel, type Runner } from '../../kernel/kernel.js';
import type { Boundary, Recorder } from '../../kernel/router.js';
import { inContext, isSimgateError, toSimgateError, type SimgateError } from '../../protocol/errors.js';
import { toTime } from '../../protocol/time.js';
import { WriteError } from '../../results/byte-writer.js';
import type { LinkTally, Tally } from '../../results/summary.js';
import type { RunContext } from '../context.js';
import type { StartedModels } from '../starting.js';
import { alarmsOf } from './alarms.js';
import { Driver } from './driver.js';
import { MicrostepNumbers } from './microstep-numbers.js';
import { TimeSlicer } from './time-slicer.js';

/** A process that dies while working ahead fails the run when the others catch up, or after this long. */
const CATCH_UP_MILLISECONDS = 2000;

/** The kernel over one host's started models. It runs them as far as it is told, and names the one that fails. */
export class Execution {
  readonly kernel: Kernel;
  /** The instant in which the kernel failed, if it did. */
  failedAt: Instant | undefined;
  private readonly runner: Runner;
  private readonly slicer: TimeSlicer;
  private readonly driver: Driver;
  private readonly linkErrors: LinkTally[] = [];
  /** Where the last step ends: after so many passes through a tick. */
  private target = { tick: -Infinity, passes: 0 };

  /** `output` is absent on a host whose records are gathered elsewhere. */
  constructor(
    private readonly started: StartedModels,
    output: Recorder | undefined,
    private readonly context: RunContext,
    afterSlice: () => void,
  ) {
    const { plan, wiring, systems, assembly, models, federation, caller } = started;
    const { links, lastStage } = assembly;
    const { startTick, stopTick, maxMicrosteps } = plan;
    const numbered = output && (lastStage > 0 || caller) ? new MicrostepNumbers(output, maxMicrosteps) : output;
    const agents = [...assembly.agents.values()];
    const alarms = alarmsOf(plan, context.log.warn);
    const makeKernel = (recorder: Recorder, boundary?: Boundary): Kernel =>
      new Kernel({ agents, links, startTick, stopTick, maxMicrosteps, lastStage, recorder, boundary, alarms });
    const exchange = federation?.openExchange(wiring, systems, links, numbered, makeKernel);
    this.kernel = exchange?.kernel ?? makeKernel(numbered ?? { record() {} });
    this.runner = exchange ?? this.kernel;
    this.slicer = new TimeSlicer(this.kernel, federation?.watch(this.runner) ?? this.runner);
    this.driver = new Driver(this.slicer, context.cancellation, {
      afterSlice,
      isDone: () => this.runner.hasReachedLimit,
      explain: (error) => this.explain(error),
      breakOnSigint: context.options.breakOnSigint === true && models.processes.size === 0 && !federation,
    });
    if (exchange) federation?.begin(exchange, this.driver.wake);
    for (const [index, agent] of assembly.agents) this.watchProcess(index, agent);
  }

  /** Between steps: of the earliest event on any host. */
  get nextTick(): number {
    return this.target.passes === 0 ? this.started.plan.startTick : this.runner.nextTick;
  }

  /** How far the results are whole. */
  get tickReached(): number {
    const { plan, federation } = this.started;
    const { tick } = federation?.reached ?? this.failedAt ?? this.kernel;
    return Math.min(tick, this.kernel.limit.tick, plan.stopTick);
  }

  /** Whether the present tick has microsteps left for all that another value of the caller's may set off. */
  get hasRoomForPass(): boolean {
    return this.target.passes < this.kernel.stages.maxPasses;
  }

  /** Runs every event up to and including a tick, on all hosts. With Infinity, the run finishes. */
  runThrough(tick: number): Promise<void> {
    const { caller } = this.started;
    if (this.context.cancellation.isCancelled) return Promise.reject(this.context.cancellation.reason);
    const isSameTick = tick === this.target.tick;
    if (isSameTick && !caller?.hasQueued) return Promise.resolve();
    const passes = isSameTick ? this.target.passes + 1 : 1;
    this.target = { tick, passes };
    caller?.aimAt(tick);
    this.runner.holdAt(tick === Infinity ? NEVER : { tick, microstep: passes * this.kernel.stages.passLength });
    return this.driver.run();
  }

  /** After the last event: takes the links' errors, and serves the systems of other hosts until those are done too. */
  async finish(): Promise<void> {
    const { heldLinks, wiring, models, federation } = this.started;
    for (const link of heldLinks.tally(wiring.links)) this.linkErrors.push(link);
    const finishing = [...models.systems].map(async ([first, { runner, linkIndices }]) => {
      const errors = await runner.finish().catch((error: unknown) => {
        throw inContext(`model "${models.culprit(first)}", when closing`, toSimgateError(error));
      });
      linkIndices.forEach((index, i) => {
        if (Number.isFinite(errors[i])) this.linkErrors.push({ index, error: errors[i], kind: 'joined' });
      });
    });
    await this.context.cancellation.unless(Promise.all([...finishing, federation?.relay.released()]));
  }

  tally(): Tally {
    const { assembly, models } = this.started;
    const shares = this.slicer.shares();
    const tally: Tally = { roundTrips: 0, models: [], links: this.linkErrors };
    for (const [index, { index: place }] of assembly.agents) {
      const process = models.processes.get(index);
      const seconds = process ? process.busyMilliseconds / 1000 : shares[place];
      tally.roundTrips += process?.roundTrips ?? 0;
      const counts = this.kernel.clocks.counts(place);
      const system = models.systems.get(index);
      if (!system) tally.models.push({ index, ...counts, seconds });
      // Each member takes part in every event of its system.
      system?.members.forEach((member, i, { length }) => {
        const externalEvents = system.runner.externalEvents[i];
        tally.models.push({ index: member, ...counts, externalEvents, seconds: seconds / length });
      });
    }
    return tally;
  }

  private watchProcess(index: number, agent: Agent): void {
    const process = this.started.models.processes.get(index);
    if (!process) return;
    const { kernel } = this;
    const { cancel } = this.context.cancellation;
    process.onAnswer = this.driver.wake;
    process.onLost = (error, hadOpenRequest) => {
      if (!hadOpenRequest) return cancel(this.blame(agent, kernel.tick, error));
      setTimeout(cancel, CATCH_UP_MILLISECONDS, this.blame(agent, kernel.clocks.tick(agent.index), error)).unref();
    };
  }

  private explain(error: unknown): unknown {
    const { activeAgent, clocks } = this.kernel;
    // An agent that nothing listens to may be ahead of the kernel's own clock.
    const { tick, microstep } = activeAgent
      ? { tick: clocks.tick(activeAgent.index), microstep: clocks.microstep(activeAgent.index) }
      : this.kernel;
    this.failedAt = { tick, microstep };
    if (activeAgent) return this.blame(activeAgent, tick, toSimgateError(error));
    return isSimgateError(error) && !(error instanceof WriteError)
      ? inContext(`at ${this.seconds(tick)} s`, error)
      : error;
  }

  private blame(agent: Agent, tick: number, error: SimgateError): SimgateError {
    const { models, assembly } = this.started;
    const name = models.culprit([...assembly.agents.keys()][agent.index]);
    return inContext(`model "${name}" at ${this.seconds(tick)} s`, error);
  }

  private seconds(tick: number): number {
    return toTime(tick, this.started.plan.ticksPerSecond);
  }
}
