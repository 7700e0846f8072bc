import { RunError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';
import { Agenda } from './agenda.js';
import type { Agent, Emit } from './agent.js';
import { isBefore, NEVER, type Instant } from './instant.js';
import type { Link } from './link.js';
import type { LocalAgent } from './local-agent.js';
import { RemoteAgent } from './remote-agent.js';
import { Router, type Boundary, type Recorder } from './router.js';
import { Routes } from './routes.js';
import { SafeTime } from './safe-time.js';

export interface KernelSettings {
  agents: readonly Agent[];
  /** Every link with an end on this host. */
  links: readonly Link[];
  startTick: number;
  stopTick: number;
  maxMicrosteps: number;
  recorder: Recorder;
  boundary?: Boundary;
}

/** Told whenever the kernel turns to an agent, so that wall-clock time can be shared out. */
export interface Stopwatch {
  turnTo(agent: number): void;
}

/** 'waiting' lasts until a model in another process answers or the horizon moves. */
export type Outcome = 'paused' | 'waiting' | 'finished';

const CHOOSING = 0;
const FIRING = 1;
const DELIVERING = 2;
const SETTLING = 3;

/** How many microsteps before the limit are watched, to name the models of an endless instant. */
const WATCHED_MICROSTEPS = 100;

/**
 * Runs the agents of one host in causal order, a microstep at a time.
 *
 * 1. Choose the earliest instant at which an agent is due or a link holds mail. Nothing on this host can precede
 *    it, so it is safe with no null message, however small the lookaheads. Only the horizon, the earliest instant
 *    at which another host's event may still arrive, can hold it back.
 * 2. Fire: every due agent takes its internal transition and emits. Links without delay turn outputs into inputs of
 *    this microstep; the others keep them as mail.
 * 3. Deliver, once the horizon is past this instant, so that no other input for it can come. Each receiver takes
 *    its inputs in link order, then in order of emission.
 * 4. Settle: every agent that took part gives its next event. One at the same tick belongs to the next microstep,
 *    which is why cycles with no lookahead run.
 *
 * Models in other processes work side by side within steps 2 and 4. Whenever the kernel has to wait, it also starts
 * each one whose next event lies before its earliest input time; the outputs are held until step 2 reaches them.
 *
 * The kernel never blocks: `advance` returns, and the next call goes on from the same step. After it throws, only
 * `flushRecords` and the properties may be used.
 */
export class Kernel {
  readonly agents: readonly Agent[];
  /** The instant in progress, or the last one. */
  tick: number;
  microstep = -1;
  stopwatch: Stopwatch | undefined = undefined;

  private readonly stopTick: number;
  private readonly maxMicrosteps: number;
  private readonly boundary: Boundary | undefined;
  private readonly agenda: Agenda;
  private readonly router: Router;
  private readonly routes: Routes;
  /** Their agenda entries follow those of the agents. */
  private readonly mailboxes: Link[];
  private readonly remotes: RemoteAgent[] = [];
  private readonly safeTimes = new Map<Agent, SafeTime>();
  /** Nothing here ever waits: there is no other host, and no model in another process. */
  private readonly isSelfContained: boolean;
  private readonly restless = new Set<Agent>();

  private step = SETTLING;
  private active = -1;
  private earliestCount = 0;
  /** The agents that have yet to finish step 2, and those that have yet to finish step 4. */
  private readonly due: Int32Array;
  private dueCount = 0;
  private readonly involved: Int32Array;
  private involvedCount = 0;

  constructor({ agents, links, startTick, stopTick, maxMicrosteps, recorder, boundary }: KernelSettings) {
    this.agents = agents;
    this.tick = startTick;
    this.stopTick = stopTick;
    this.maxMicrosteps = maxMicrosteps;
    this.boundary = boundary;
    this.mailboxes = links.filter((link) => link.target && (link.delay > 0 || !link.source));
    this.mailboxes.forEach((link, i) => (link.entry = agents.length + i));
    this.routes = new Routes(agents, links);
    this.agenda = new Agenda(agents.length + this.mailboxes.length);
    this.router = new Router(agents.length, this.routes, this.agenda, stopTick, recorder, boundary);
    this.due = new Int32Array(agents.length);
    this.involved = new Int32Array(agents.length);
    for (const agent of agents) {
      if (agent instanceof RemoteAgent) {
        this.remotes.push(agent);
        this.safeTimes.set(agent, new SafeTime(agent, agents, links));
      }
      // Starting is settling, one microstep before the first.
      agent.start(startTick);
      agent.nextMicrostep = -1;
      this.involve(agent);
    }
    this.isSelfContained = boundary === undefined && this.remotes.length === 0;
  }

  /** The agent whose call threw, if a call did. */
  get activeAgent(): Agent | undefined {
    return this.agents[this.active];
  }

  /** Everything on this host before this instant is done, unless another host sends an event for it. */
  get nextInstant(): Instant {
    if (this.step !== CHOOSING) return { tick: this.tick, microstep: this.microstep };
    const { agenda } = this;
    if (agenda.tick > this.stopTick) return NEVER;
    agenda.findEarliest();
    return { tick: agenda.tick, microstep: agenda.microstep };
  }

  /** The models in other processes that have a request open. */
  get workingAgents(): Agent[] {
    return this.remotes.filter((agent) => agent.isWorking);
  }

  /** Takes an event from another host. */
  post(linkIndex: number, tick: number, microstep: number, value: Value): void {
    this.router.post(this.routes.links[linkIndex], tick, microstep, value);
  }

  /** Hands over what an unfinished microstep has emitted. */
  flushRecords(): void {
    this.router.flushRecords(this.tick, this.microstep);
  }

  /** Runs at most this many microsteps. */
  advance(microsteps: number): Outcome {
    for (let left = microsteps; left > 0; left--) {
      if (this.step === CHOOSING && this.isSelfContained) left = this.runLoneAgents(left);
      if (left === 0) break;
      if (this.step === CHOOSING && !this.choose()) return this.isFinished() ? 'finished' : this.wait();
      if (this.step === FIRING && !this.fire()) return this.wait();
      if (this.step === DELIVERING && !this.deliver()) return this.wait();
      if (!this.settle()) return this.wait();
    }
    this.startSafeRemotes();
    return 'paused';
  }

  /**
   * The same four steps, without their lists, for as long as one agent is due alone and gives at most one input.
   * Anything else is left to the general steps, from where it has got to. Returns the microsteps that remain.
   */
  private runLoneAgents(microsteps: number): number {
    const { agenda, agents, router, routes } = this;
    const { inputs } = router;
    let left = microsteps;
    for (
      ;
      left > 0 && agenda.tick < agenda.secondTick && agenda.first < agents.length && agenda.tick <= this.stopTick;
      left--
    ) {
      const agent = this.turnTo(agenda.first);
      if (agent.nextMicrostep >= this.maxMicrosteps - WATCHED_MICROSTEPS) break;
      this.tick = agent.nextTick;
      this.microstep = agent.nextMicrostep;
      if (!agent.isObserved) {
        left -= (agent as LocalAgent).runUnobserved(Math.min(agenda.secondTick, this.stopTick + 1), left) - 1;
        this.reschedule(agent);
        continue;
      }
      agent.fire(this.emit);
      if (router.hasRecords) {
        this.active = -1;
        this.flushRecords();
      }
      if (inputs.count > 0) {
        const link = inputs.keys[0];
        if (inputs.count > 1 || routes.targets[link] === agent.index) {
          this.involve(agent);
          this.earliestCount = 0;
          this.step = DELIVERING;
          break;
        }
        const receiver = this.turnTo(routes.targets[link]);
        inputs.count = 0;
        router.claimInputs(receiver.index);
        receiver.beginInputs(this.tick, this.microstep);
        receiver.receive(inputs.values[0], routes.inputs[link]);
        receiver.settle();
        this.reschedule(receiver);
      }
      this.turnTo(agent.index).settle();
      this.reschedule(agent);
    }
    this.active = -1;
    return left;
  }

  private choose(): boolean {
    const { agenda, due } = this;
    if (agenda.tick > this.stopTick) return false;
    const count = (this.earliestCount = agenda.findEarliest());
    if (this.boundary !== undefined && isBefore(this.boundary.horizon, agenda)) return false;
    this.tick = agenda.tick;
    this.microstep = agenda.microstep;
    let dueCount = 0;
    for (; dueCount < count && agenda.earliest[dueCount] < due.length; dueCount++) {
      due[dueCount] = agenda.earliest[dueCount];
    }
    this.dueCount = dueCount;
    if (this.microstep >= this.maxMicrosteps - WATCHED_MICROSTEPS) this.watchForEndlessInstant();
    this.step = FIRING;
    return true;
  }

  private fire(): boolean {
    if (this.remotes.length > 0) this.startDueRemotes();
    let unanswered = 0;
    for (let i = 0; i < this.dueCount; i++) {
      const agent = this.turnTo(this.due[i]);
      // One that ran ahead without output is no longer due now.
      if (agent.nextTick !== this.tick || agent.nextMicrostep !== this.microstep) continue;
      if (agent.fire(this.emit)) this.involve(agent);
      else this.due[unanswered++] = agent.index;
    }
    this.dueCount = unanswered;
    this.active = -1;
    if (unanswered > 0) return false;
    this.flushRecords();
    this.step = DELIVERING;
    return true;
  }

  private readonly emit: Emit = (output, value) => this.router.route(this.agents[this.active], output, value);

  private deliver(): boolean {
    const { agenda, router, routes, agents } = this;
    if (this.boundary !== undefined) {
      if (!isBefore(this, this.boundary.horizon)) return false;
      // Mail for this instant may have come in since it was chosen.
      const count = agenda.tick === this.tick ? agenda.findEarliest() : 0;
      this.earliestCount = agenda.microstep === this.microstep ? count : 0;
    }
    for (let i = 0; i < this.earliestCount; i++) {
      if (agenda.earliest[i] >= agents.length) router.openMail(this.mailboxes[agenda.earliest[i] - agents.length]);
    }
    const { inputs } = router;
    for (let i = 0, count = inputs.take(); i < count; i++) {
      const link = inputs.keys[i];
      const agent = this.turnTo(routes.targets[link]);
      if (router.claimInputs(agent.index)) {
        agent.beginInputs(this.tick, this.microstep);
        if (!agent.involved) this.involve(agent);
      }
      agent.receive(inputs.values[i], routes.inputs[link]);
    }
    this.step = SETTLING;
    return true;
  }

  private settle(): boolean {
    const { involved } = this;
    // Backward, since tied entries then keep their places in the agenda.
    for (let i = this.involvedCount - 1; i >= 0; i--) {
      const agent = this.turnTo(involved[i]);
      if (!agent.settle()) continue;
      agent.involved = false;
      involved[i] = involved[--this.involvedCount];
      this.reschedule(agent);
    }
    this.active = -1;
    if (this.involvedCount > 0) return false;
    this.step = CHOOSING;
    return true;
  }

  private turnTo(index: number): Agent {
    this.active = index;
    this.stopwatch?.turnTo(index);
    return this.agents[index];
  }

  private involve(agent: Agent): void {
    agent.involved = true;
    this.involved[this.involvedCount++] = agent.index;
  }

  private reschedule(agent: Agent): void {
    this.agenda.move(agent.index, agent.nextTick, agent.nextMicrostep);
  }

  private isFinished(): boolean {
    return this.agenda.tick > this.stopTick && (this.boundary?.horizon ?? NEVER).tick > this.stopTick;
  }

  private wait(): Outcome {
    this.startSafeRemotes();
    return 'waiting';
  }

  private startDueRemotes(): void {
    for (let i = 0; i < this.dueCount; i++) {
      const agent = this.agents[this.due[i]];
      if (!(agent instanceof RemoteAgent)) continue;
      if (agent.collect()) this.reschedule(agent);
      else if (agent.isIdle) agent.begin(agent.canRunAhead ? this.safeTick(agent) : this.tick);
    }
  }

  private startSafeRemotes(): void {
    for (const agent of this.remotes) {
      if (agent.involved || !agent.isIdle || agent.nextTick > this.stopTick) continue;
      const safeTick = this.safeTick(agent);
      if (safeTick > agent.nextTick) agent.begin(safeTick);
    }
  }

  private safeTick(agent: RemoteAgent): number {
    return this.safeTimes.get(agent)!.compute(this.boundary?.horizon.tick ?? Infinity, this.stopTick + 1);
  }

  private watchForEndlessInstant(): void {
    if (this.microstep === this.maxMicrosteps - WATCHED_MICROSTEPS) this.restless.clear();
    for (let i = 0; i < this.dueCount; i++) this.restless.add(this.agents[this.due[i]]);
    if (this.microstep < this.maxMicrosteps || this.dueCount === 0) return;
    const names = [...this.restless].sort((a, b) => a.index - b.index).map(({ name }) => `"${name}"`);
    const shown =
      names.length > 10 ? `${names.slice(0, 10).join(', ')} and ${names.length - 10} more` : names.join(', ');
    throw new RunError(`time stands still: after ${this.maxMicrosteps} microsteps, events keep coming from ${shown}`, {
      hint: 'Give a link of the cycle a delay, or emit only when a value changes. If it does end, raise maxMicrosteps.',
    });
  }
}
