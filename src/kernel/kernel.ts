import type { Value } from '../protocol/values.js';
import { Agenda } from './agenda.js';
import type { Agent } from './agent.js';
import { Clocks } from './clocks.js';
import { CombinedInputs } from './combined-inputs.js';
import { EndlessInstantWatch } from './endless-instant.js';
import { isBefore, NEVER, type Instant } from './instant.js';
import type { Link } from './link.js';
import { LocalAgents } from './local-agents.js';
import { LoopWatch } from './loop-watch.js';
import { RemoteAgent } from './remote-agent.js';
import { Router, type Boundary, type Recorder, type RouterSettings } from './router.js';
import { Route, Routes } from './routes.js';
import { SafeTime } from './safe-time.js';
import { Stages } from './stages.js';

export interface KernelSettings extends RouterSettings {
  /** Every link with an end on this host. */
  links: readonly Link[];
  startTick: number;
  maxMicrosteps: number;
  /** The highest stage of any agent or link, on any host. */
  lastStage: number;
}

/** Told whenever the kernel turns to an agent, so that wall-clock time can be shared out. */
export interface Stopwatch {
  turnTo(agent: number): void;
}

/** 'waiting' lasts until a model in another process answers, or the horizon or the limit moves. */
export type Outcome = 'paused' | 'waiting' | 'finished';

/** A kernel, alone or together with those of other hosts. */
export interface Runner {
  advance(microsteps: number): Outcome;
  /** Lets everything before this instant happen, and no more. A run finishes only once its limit is NEVER. */
  holdAt(limit: Instant): void;
  readonly hasReachedLimit: boolean;
  /** At the limit: the earliest later tick at which anything is due; Infinity if that is beyond the stop. */
  readonly nextTick: number;
}

const enum Step {
  Choosing,
  Firing,
  Delivering,
  Settling,
}

/**
 * Runs the agents of one host in causal order, a microstep at a time.
 *
 * 1. Choose the earliest instant at which an agent is due or a link holds mail. Nothing on this host can precede
 *    it, so it is safe with no null message, however small the lookaheads. Only the horizon, the earliest instant
 *    at which another host's event may still arrive, can hold it back.
 * 2. Fire: every due agent takes its internal transition and emits. Links without delay turn outputs into inputs of
 *    this microstep; the others keep them as mail.
 * 3. Deliver, once the horizon is past this instant, so that no other input for it can come. Each receiver takes
 *    its inputs in link order, then in order of emission. The values for a combined input become one.
 * 4. Settle: every agent that took part gives its next event. One at the same tick belongs to the next microstep,
 *    which is why cycles with no lookahead run.
 *
 * An agent that waits for its inputs, and a settled link, have a stage: a range of microsteps above those of all that
 * is upstream. Step 4 moves the agent's events there. The link keeps only its latest value, which becomes mail in
 * step 3 of that stage. Both are thus ordinary entries of the agenda, and the horizon makes them wait for other hosts.
 *
 * Models in other processes work side by side within steps 2 and 4. Whenever the kernel has to wait, it also starts
 * each one whose next event lies before its earliest input time; the outputs are held until step 2 reaches them.
 *
 * A run in steps has a limit, before which step 1 must choose and to which other processes may run ahead. It lies at
 * the end of a pass, where nothing is due but the agent that brings the caller's values.
 *
 * The kernel never blocks: `advance` returns, and the next call goes on from the same step. After it throws, only
 * `flushRecords` and the properties may be used. A failure in step 2 is thrown only when all due agents have fired, so
 * that what was emitted does not depend on who ran first.
 *
 * The steps are arrow functions because the compiler can then take this kernel's arrays for constants.
 */
export class Kernel implements Runner {
  readonly agents: readonly Agent[];
  readonly clocks: Clocks;
  readonly stages: Stages;
  limit = NEVER;
  /** The instant in progress, or the last one. */
  tick: number;
  microstep = -1;
  stopwatch: Stopwatch | undefined = undefined;

  private readonly stopTick: number;
  /** The stop or the limit, whichever is earlier. */
  private lastTick: number;
  private readonly boundary: Boundary | undefined;
  private readonly recorder: Recorder;
  private readonly agenda: Agenda;
  private readonly router: Router;
  private readonly routes: Routes;
  private readonly watch: EndlessInstantWatch;
  private readonly mailboxes: Link[];
  /** The settled links whose sender is here. In the agenda they follow the mailboxes. */
  private readonly settledLinks: Link[];
  // A scenario that has no use for one of these does not pay for it.
  private readonly hasWaitingAgents: boolean;
  private readonly combined: CombinedInputs | undefined;
  private readonly loops: LoopWatch | undefined;
  private readonly locals: LocalAgents;
  private readonly remotes: RemoteAgent[];
  /** The same, by agent index. */
  private readonly remoteAt: RemoteAgent[] = [];
  /** Some link has a delay or is settled, or there are other hosts. */
  private readonly hasMail: boolean;

  private step = Step.Settling;
  private active = -1;
  /** Of the first agent, as declared, that has failed in step 2. */
  private failure: { agent: number; error: unknown } | undefined = undefined;
  private earliestCount = 0;
  /** The agents that have yet to finish step 2. This is the agenda's list, in which they precede the mailboxes. */
  private readonly due: Int32Array;
  private dueCount = 0;
  /** Those that have yet to finish step 4. */
  private readonly involved: Int32Array;
  private involvedCount = 0;

  constructor(settings: KernelSettings) {
    const { agents, links, startTick, stopTick, maxMicrosteps, lastStage, boundary, alarms } = settings;
    this.agents = agents;
    this.tick = startTick;
    this.stopTick = this.lastTick = stopTick;
    this.boundary = boundary;
    this.recorder = settings.recorder;
    this.mailboxes = links.filter((link) => link.isMailbox);
    this.settledLinks = links.filter((link) => link.source && link.stage > 0);
    let entries = agents.length;
    for (const link of this.mailboxes) link.entry = entries++;
    for (const link of this.settledLinks) link.heldEntry = entries++;
    const clocks = (this.clocks = new Clocks(agents, entries - agents.length, startTick));
    const stages = (this.stages = new Stages(lastStage, maxMicrosteps));
    this.agenda = new Agenda(clocks);
    this.routes = new Routes(agents, links);
    this.router = new Router(settings, this.routes, clocks, this.agenda, stages);
    this.watch = new EndlessInstantWatch(agents, stages);
    this.hasWaitingAgents = agents.some(({ stage }) => stage > 0);
    if (links.some(({ combiner }) => combiner)) this.combined = new CombinedInputs(this.routes, alarms);
    if (links.some(({ isInCycle }) => isInCycle)) this.loops = new LoopWatch(this.routes, alarms);
    this.locals = new LocalAgents(agents, clocks);
    this.remotes = agents
      .filter(({ process }) => process)
      .map((agent) => new RemoteAgent(agent, new SafeTime(agent, agents, links, clocks), clocks, stages));
    for (const remote of this.remotes) this.remoteAt[remote.index] = remote;
    this.hasMail = this.mailboxes.length > 0 || boundary !== undefined;
    this.due = this.agenda.earliest;
    this.involved = new Int32Array(agents.length);
    // Starting is settling, one microstep before the first.
    for (const { index } of agents) this.involve(index);
  }

  /** The agent whose call threw, if a call did. */
  get activeAgent(): Agent | undefined {
    return this.agents[this.active];
  }

  /** Everything on this host before this instant is done, unless another host sends an event for it. */
  get nextInstant(): Instant {
    if (this.step !== Step.Choosing) return { tick: this.tick, microstep: this.microstep };
    const { agenda } = this;
    if (agenda.tick > this.stopTick) return NEVER;
    agenda.findEarliest();
    return { tick: agenda.tick, microstep: agenda.microstep };
  }

  get hasReachedLimit(): boolean {
    return this.limit.tick < Infinity && !isBefore(this.nextInstant, this.limit);
  }

  get nextTick(): number {
    const { agenda } = this;
    const tick = agenda.tick === this.limit.tick ? agenda.secondTick : agenda.tick;
    return tick > this.stopTick ? Infinity : tick;
  }

  /** Whether the instant in progress is past step 2. */
  get hasFired(): boolean {
    return this.step > Step.Firing;
  }

  /** The models in other processes that have a request open. */
  get workingAgents(): Agent[] {
    return this.remotes.filter(({ isWorking }) => isWorking).map(({ agent }) => agent);
  }

  holdAt(limit: Instant): void {
    this.limit = limit;
    this.lastTick = Math.min(this.stopTick, limit.tick);
    for (const { agent } of this.remotes) agent.process!.workThrough?.(this.lastTick);
  }

  /** Takes an event from another host. */
  post(linkIndex: number, tick: number, microstep: number, value: Value): void {
    this.router.post(this.routes.links[linkIndex], tick, microstep, value);
  }

  /** Hands over what an unfinished microstep has emitted. */
  flushRecords(): void {
    this.router.flushRecords(this);
  }

  /** Runs at most this many microsteps. */
  readonly advance = (microsteps: number): Outcome => {
    for (let left = microsteps; left > 0; left--) {
      if (this.step === Step.Choosing && !this.choose()) return this.isFinished() ? this.finish() : this.wait();
      if (this.step === Step.Firing && !this.fire()) return this.wait();
      if (this.step === Step.Delivering && !this.deliver()) return this.wait();
      if (!this.settle()) return this.wait();
    }
    this.startSafeRemotes();
    return 'paused';
  };

  private readonly choose = (): boolean => {
    const { agenda, due } = this;
    if (agenda.tick > this.lastTick) return false;
    const count = (this.earliestCount = agenda.findEarliest());
    if (agenda.tick === this.lastTick && !isBefore(agenda, this.limit)) return false;
    if (this.boundary !== undefined && isBefore(this.boundary.horizon, agenda)) return false;
    if (agenda.tick !== this.tick) this.recorder.reach?.(agenda.tick);
    this.tick = agenda.tick;
    this.microstep = agenda.microstep;
    let dueCount = count;
    if (this.hasMail) while (dueCount > 0 && due[dueCount - 1] >= this.agents.length) dueCount--;
    this.dueCount = dueCount;
    if (this.microstep >= this.watch.from) this.watch.see(this, due, dueCount);
    this.step = Step.Firing;
    return true;
  };

  private readonly fire = (): boolean => {
    const { locals, router, due } = this;
    if (this.remotes.length > 0) this.startDueRemotes();
    let unanswered = 0;
    for (let i = 0; i < this.dueCount; i++) {
      const agent = (router.source = due[i]);
      this.turnTo(agent);
      try {
        if (locals.has(agent)) {
          locals.fire(agent, router.emit);
          this.involve(agent);
        } else if (!this.fireRemote(agent)) {
          due[unanswered++] = agent;
        }
      } catch (error) {
        if (this.failure === undefined || agent < this.failure.agent) this.failure = { agent, error };
      }
    }
    this.dueCount = unanswered;
    this.active = -1;
    if (unanswered > 0) return false;
    if (this.failure !== undefined) {
      this.active = this.failure.agent;
      throw this.failure.error;
    }
    if (router.recorded.count > 0) router.flushRecords(this);
    this.step = Step.Delivering;
    return true;
  };

  private fireRemote(agent: number): boolean {
    // One that ran ahead without output is no longer due now.
    if (this.clocks.tick(agent) !== this.tick || this.clocks.microstep(agent) !== this.microstep) return true;
    if (!this.remoteAt[agent].fire(this.router.emit)) return false;
    this.involve(agent);
    return true;
  }

  private readonly deliver = (): boolean => {
    const { router, routes, locals, clocks } = this;
    if (this.hasMail && !this.openMail()) return false;
    const { inputs } = router;
    let count = inputs.take();
    if (this.loops !== undefined && this.microstep >= LoopWatch.FROM) this.loops.see(inputs, count, this);
    if (this.combined !== undefined) count = this.combined.merge(inputs, count, this.tick);
    for (let i = 0; i < count; i++) {
      const route = inputs.routes[i];
      const agent = routes.table[route];
      this.turnTo(agent);
      if (router.claimInputs(agent)) {
        if (!clocks.isInvolved(agent)) this.involve(agent);
        else if (clocks.hasLookahead(agent)) this.askBeforeInputs(agent);
        clocks.beginInputs(agent, this);
      }
      if (locals.has(agent))
        locals.receive(agent, inputs.values[i], routes.portNames[routes.table[route | Route.Port]]);
      else this.remoteAt[agent].receive(inputs.values[i], routes.linkOf(route));
    }
    this.step = Step.Settling;
    return true;
  };

  /** False while another host may still send mail for this instant. */
  private openMail(): boolean {
    const { agenda, boundary, mailboxes } = this;
    if (boundary !== undefined) {
      if (!isBefore(this, boundary.horizon)) return false;
      // Mail for this instant may have come in since it was chosen.
      const count = agenda.tick === this.tick ? agenda.findEarliest() : 0;
      this.earliestCount = agenda.microstep === this.microstep ? count : 0;
    }
    for (let i = 0; i < this.earliestCount; i++) {
      const mailbox = agenda.earliest[i] - this.agents.length;
      if (mailbox >= mailboxes.length) this.router.release(this.settledLinks[mailbox - mailboxes.length], this);
      else if (mailbox >= 0) this.router.openMail(mailboxes[mailbox]);
    }
    return true;
  }

  /** What an agent that has just fired would do next without these inputs is not bound by its lookahead. */
  private askBeforeInputs(agent: number): void {
    if (this.agents[agent].confluent) return;
    const time = this.locals.has(agent) ? this.locals.nextTime(agent) : this.remoteAt[agent].nextTime!;
    this.clocks.noteUnprompted(agent, time);
  }

  private readonly settle = (): boolean => {
    const { involved, locals } = this;
    // Backward, since tied entries then keep their places in the agenda.
    for (let i = this.involvedCount - 1; i >= 0; i--) {
      const agent = involved[i];
      this.turnTo(agent);
      if (locals.has(agent)) locals.settle(agent);
      else if (!this.remoteAt[agent].settle()) continue;
      if (this.hasWaitingAgents) this.postpone(agent);
      this.clocks.setInvolved(agent, 0);
      involved[i] = involved[--this.involvedCount];
      this.agenda.update(agent);
    }
    this.active = -1;
    if (this.involvedCount > 0) return false;
    this.step = Step.Choosing;
    return true;
  };

  /** Each event of an agent that waits for its inputs begins a round of its stage. */
  private postpone(agent: number): void {
    const { clocks } = this;
    const place = this.agents[agent];
    if (place.stage > 0) clocks.set(agent, clocks.tick(agent), this.stages.nextTurn(place, clocks.microstep(agent)));
  }

  private turnTo(agent: number): void {
    this.active = agent;
    if (this.stopwatch !== undefined) this.stopwatch.turnTo(agent);
  }

  private involve(agent: number): void {
    this.clocks.setInvolved(agent, 1);
    this.involved[this.involvedCount++] = agent;
  }

  private isFinished(): boolean {
    if (this.limit.tick < Infinity) return false;
    return this.agenda.tick > this.stopTick && (this.boundary?.horizon ?? NEVER).tick > this.stopTick;
  }

  private finish(): Outcome {
    this.combined?.finish();
    return 'finished';
  }

  private wait(): Outcome {
    this.startSafeRemotes();
    return 'waiting';
  }

  private startDueRemotes(): void {
    for (let i = 0; i < this.dueCount; i++) {
      if (this.locals.has(this.due[i])) continue;
      const remote = this.remoteAt[this.due[i]];
      if (remote.isIdle) remote.begin(remote.canRunAhead ? this.safeTick(remote) : this.tick);
      if (remote.collect()) this.agenda.update(remote.index);
    }
  }

  private startSafeRemotes(): void {
    for (const remote of this.remotes) {
      const nextTick = this.clocks.tick(remote.index);
      if (this.clocks.isInvolved(remote.index) || !remote.isIdle || nextTick > this.lastTick) continue;
      const safeTick = this.safeTick(remote);
      if (safeTick > nextTick) remote.begin(safeTick);
    }
  }

  private safeTick({ safeTime }: RemoteAgent): number {
    return safeTime.compute(this.boundary?.horizon.tick ?? Infinity, this.lastTick + 1);
  }
}
