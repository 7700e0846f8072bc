import type { Agent } from '../../kernel/agent.js';
import type { Instant } from '../../kernel/instant.js';
import { Kernel } from '../../kernel/kernel.js';
import type { Recorder } from '../../kernel/router.js';
import type { CheckedDescription } from '../../protocol/description.js';
import { inContext, isSimgateError, toSimgateError, type SimgateError } from '../../protocol/errors.js';
import { toTime } from '../../protocol/time.js';
import { WriteError } from '../../results/byte-writer.js';
import type { LinkTally, Tally } from '../../results/summary.js';
import type { Plan } from '../../scenario/plan.js';
import type { Wiring } from '../../scenario/wiring.js';
import { alarmsOf } from './alarms.js';
import { assemble, type Assembly } from './assemble.js';
import { Driver, type DriverHooks } from './driver.js';
import type { Cancellation } from '../cancellation.js';
import { HeldLinks } from '../links/held-links.js';
import type { MemberRelay } from '../../distribution/member-relay.js';
import type { Federation } from '../../distribution/federation.js';
import { MicrostepNumbers } from './microstep-numbers.js';
import { Models } from '../models/models.js';
import { TimeSlicer } from './time-slicer.js';
import type { Formation, SystemPlan } from '../systems/form.js';
import type { ModelFactory } from '../models/factory.js';

/** A process that dies while working ahead fails the run when the others catch up, or after this long. */
const CATCH_UP_MILLISECONDS = 2000;

/** The models of one thread and the kernel that runs them: start, assemble, prepare, drive, finish and close. */
export class Host {
  kernel: Kernel | undefined;
  /** The instant in which the kernel failed, if it did. */
  failedAt: Instant | undefined;
  private readonly models: Models;
  private readonly systems: readonly SystemPlan[];
  private readonly heldLinks: HeldLinks;
  private readonly linkErrors: LinkTally[] = [];
  private assembly: Assembly | undefined;
  private driver: Driver | undefined;

  constructor(
    private readonly plan: Plan,
    formation: Formation,
    private readonly factory: ModelFactory,
    private readonly cancellation: Cancellation,
    private readonly relay: MemberRelay | undefined,
  ) {
    this.systems = formation.systems;
    this.models = new Models(plan, factory, relay);
    this.heldLinks = new HeldLinks(plan, formation);
  }

  /** The descriptions of these models of the plan, in the same order. */
  async start(indices: readonly number[]): Promise<CheckedDescription[]> {
    await this.admitGuests();
    await this.cancellation.unless(this.models.start(indices, this.systems));
    return indices.map((index) => this.models.descriptions[index]);
  }

  async assemble(wiring: Wiring): Promise<Assembly> {
    return (this.assembly = await this.cancellation.unless(
      assemble(this.plan, wiring, this.systems, this.models, this.factory.modules, this.heldLinks),
    ));
  }

  /** `output` is absent on a host whose records are gathered elsewhere. */
  prepare(wiring: Wiring, output: Recorder | undefined, federation: Federation | undefined, hooks: DriverHooks): Driver {
    const { agents, links, lastStage } = this.assembly!;
    const { startTick, stopTick, maxMicrosteps } = this.plan;
    const numbered = output && lastStage > 0 ? new MicrostepNumbers(output, maxMicrosteps) : output;
    const boundary = federation?.openExchange(wiring, this.systems, links, numbered);
    const recorder = boundary ?? numbered!;
    const kernel = new Kernel({
      agents: [...agents.values()],
      links,
      startTick,
      stopTick,
      maxMicrosteps,
      lastStage,
      recorder,
      boundary,
      alarms: alarmsOf(this.plan, this.factory.messages.warn),
    });
    const { processes } = this.models;
    const breakOnSigint = hooks.breakOnSigint && processes.size === 0 && !federation;
    const driver = new Driver(new TimeSlicer(kernel, federation ?? kernel), this.cancellation, { ...hooks, breakOnSigint }, (error) =>
      this.explain(error),
    );
    federation?.begin(boundary!, kernel, driver.wake);
    for (const [index, process] of processes) {
      const agent = agents.get(index)!;
      process.onAnswer = driver.wake;
      process.onLost = (error, hadOpenRequest) => {
        if (!hadOpenRequest) return this.cancellation.cancel(this.blame(agent, kernel.tick, error));
        setTimeout(
          this.cancellation.cancel,
          CATCH_UP_MILLISECONDS,
          this.blame(agent, kernel.clocks.tick(agent.index), error),
        ).unref();
      };
    }
    this.kernel = kernel;
    return (this.driver = driver);
  }

  /** After the last event: takes the links' errors, and serves the systems of other hosts until those are done too. */
  async finish(wiring: Wiring): Promise<void> {
    for (const link of this.heldLinks.tally(wiring.links)) this.linkErrors.push(link);
    const finishing = [...this.models.systems].map(async ([first, { runner, linkIndices }]) => {
      const errors = await runner.finish().catch((error: unknown) => {
        throw inContext(`model "${this.models.culprit(first)}", when closing`, toSimgateError(error));
      });
      linkIndices.forEach((index, i) => {
        if (Number.isFinite(errors[i])) this.linkErrors.push({ index, error: errors[i], kind: 'joined' });
      });
    });
    await this.cancellation.unless(Promise.all([...finishing, this.relay?.released()]));
  }

  tally(): Tally {
    const shares = this.driver?.slicer.shares();
    const tally: Tally = { roundTrips: 0, models: [], links: this.linkErrors };
    for (const [index, { index: place }] of this.assembly?.agents ?? []) {
      const process = this.models.processes.get(index);
      const seconds = process ? process.busyMilliseconds / 1000 : (shares?.[place] ?? 0);
      tally.roundTrips += process?.roundTrips ?? 0;
      const counts = this.kernel?.clocks.counts(place) ?? { internalEvents: 0, externalEvents: 0 };
      const system = this.models.systems.get(index);
      if (!system) tally.models.push({ index, ...counts, seconds });
      // Each member takes part in every event of its system.
      system?.members.forEach((member, i, { length }) => {
        const externalEvents = system.runner.externalEvents[i];
        tally.models.push({ index: member, ...counts, externalEvents, seconds: seconds / length });
      });
    }
    return tally;
  }

  async close(): Promise<SimgateError | undefined> {
    return (await Promise.all([this.relay?.close(), this.models.close()]))[1];
  }

  /** The models of this host that are members of a system on another. */
  private async admitGuests(): Promise<void> {
    const { plan, relay, factory } = this;
    const guests = this.systems.flatMap(({ members, anchor }) =>
      relay?.isElsewhere(anchor) ? members.filter((member) => !relay.isElsewhere(member)) : [],
    );
    if (guests.length === 0) return;
    const { launchMember } = await import('../systems/launch.js');
    relay!.admit(guests, (model, listener) => launchMember(plan.models[model], plan.seed, factory, listener));
  }

  private explain(error: unknown): unknown {
    const { activeAgent, clocks } = this.kernel!;
    // An agent that nothing listens to may be ahead of the kernel's own clock.
    const { tick, microstep } = activeAgent
      ? { tick: clocks.tick(activeAgent.index), microstep: clocks.microstep(activeAgent.index) }
      : this.kernel!;
    this.failedAt = { tick, microstep };
    if (activeAgent) return this.blame(activeAgent, tick, toSimgateError(error));
    return isSimgateError(error) && !(error instanceof WriteError)
      ? inContext(`at ${this.seconds(tick)} s`, error)
      : error;
  }

  private blame(agent: Agent, tick: number, error: SimgateError): SimgateError {
    const name = this.models.culprit([...this.assembly!.agents.keys()][agent.index]);
    return inContext(`model "${name}" at ${this.seconds(tick)} s`, error);
  }

  private seconds(tick: number): number {
    return toTime(tick, this.plan.ticksPerSecond);
  }
}
