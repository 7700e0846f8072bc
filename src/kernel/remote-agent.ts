import type { Answer, Call, RemoteModel } from '../protocol/calls.js';
import { RunError } from '../protocol/errors.js';
import type { Value } from '../protocol/values.js';
import { observedOutputs, type Agent, type Emit } from './agent.js';
import type { Clocks } from './clocks.js';
import type { Link } from './link.js';
import type { SafeTime } from './safe-time.js';
import type { Stages } from './stages.js';

/** Keeps one call short enough for `timeout` to mean something, and an endless instant from hiding in it. */
const MOST_EVENTS_A_REQUEST = 250_000;

const MOST_INPUTS_KEPT = 1000;

const NEXT: Call = { kind: 'next' };

/**
 * The agent of a model in another process. A transition is one request, and the agent never waits for it.
 * In a family, an input's port tells what it does to the next time, so inputs travel with the next internal event.
 * So do those of a model with a fixed schedule, but only of one microstep, since their values may be large.
 */
export class RemoteAgent {
  readonly index: number;
  private readonly model: RemoteModel;
  private readonly observed: number[];
  private awaiting: 'nothing' | 'internal' | 'next' = 'nothing';
  private limitTick = 0;
  /** An internal transition that the model has taken, held until the kernel reaches its instant. */
  private held: Answer | undefined = undefined;
  /** The next time, if the model has given it since its last transition. */
  nextTime: number | undefined = undefined;
  private inputs: Call[] = [];

  constructor(
    readonly agent: Agent,
    readonly safeTime: SafeTime,
    private readonly clocks: Clocks,
    private readonly stages: Stages,
  ) {
    this.index = agent.index;
    this.model = agent.process!;
    this.observed = agent.connection ? [] : observedOutputs(agent);
    if (agent.connection) this.inputs.push({ kind: 'connect', ...agent.connection });
  }

  /** Whether its next internal transition has yet to be requested. */
  get isIdle(): boolean {
    return this.awaiting === 'nothing' && this.held === undefined;
  }

  get isWorking(): boolean {
    return this.awaiting !== 'nothing';
  }

  get canRunAhead(): boolean {
    return this.model.canRunAhead;
  }

  /** Requests the next internal transition. No input will come before `safeTick`. */
  begin(safeTick: number): void {
    const ports = this.observed;
    this.awaiting = 'internal';
    this.limitTick = safeTick;
    const calls = this.inputs;
    this.inputs = [];
    if (this.canRunAhead && safeTick > this.clocks.tick(this.index)) {
      calls.push({ kind: 'runAhead', limitTick: safeTick, maxEvents: MOST_EVENTS_A_REQUEST, ports }, NEXT);
    } else {
      calls.push({ kind: 'internal', time: this.clocks.time(this.index) }, { kind: 'outputs', ports });
      if (!this.agent.confluent) calls.push(NEXT);
    }
    this.model.send(calls);
  }

  /** Takes in the answer to `begin`, if it has come. A model that ran ahead is then due where it stopped. */
  collect(): boolean {
    const answer = this.awaiting === 'internal' ? this.model.takeAnswer() : undefined;
    if (answer === undefined) return false;
    this.awaiting = 'nothing';
    this.held = answer;
    const { progress } = answer;
    if (progress === undefined || (progress.events === 0 && answer.failure)) return true;
    const { clocks, index } = this;
    if (
      progress.eventsAtLastTick < 1 ||
      progress.lastTick < clocks.tick(index) ||
      progress.lastTick >= this.limitTick
    ) {
      answer.failure = new RunError('it did not stop within the span that it was allowed to run ahead', {
        hint: 'Check the plugin with `simgate verify-plugin`.',
      });
      return true;
    }
    const firstMicrostep = progress.lastTick === clocks.tick(index) ? clocks.microstep(index) : 0;
    const microstep = this.stages.afterEvents(this.agent, firstMicrostep, progress.eventsAtLastTick - 1);
    clocks.set(index, progress.lastTick, microstep);
    return true;
  }

  /** Takes the internal transition that is due, and emits. False if the model has not answered yet. */
  fire(emit: Emit): boolean {
    const answer = this.held;
    if (answer === undefined) return false;
    this.held = undefined;
    this.clocks.countInternal(this.index, answer.progress?.events ?? 1);
    // In this thread, too, what it emitted before it failed would have left.
    for (const { port, value } of answer.outputs) emit(port, value);
    if (answer.failure) throw answer.failure;
    this.nextTime = answer.nextTime;
    return true;
  }

  receive(value: Value, { input, index }: Link): void {
    const { agent, inputs } = this;
    const time = this.clocks.time(this.index);
    this.clocks.countExternal(this.index);
    const canWait = this.model.hasFixedSchedule && inputs.at(-1) !== NEXT;
    if (!this.model.workThrough)
      inputs.push({ kind: 'external', value, time, port: input, link: agent.connection && index });
    if (canWait) return;
    if (agent.connection === undefined || inputs.length > MOST_INPUTS_KEPT) this.nextTime = undefined;
    else if (agent.inputs[input].trigger) this.nextTime = time;
  }

  /** Ends its part in a microstep by learning its next event. False if the model has not answered yet. */
  settle(): boolean {
    if (this.nextTime === undefined) {
      if (this.awaiting === 'nothing') {
        this.awaiting = 'next';
        this.inputs.push(NEXT);
        this.model.send(this.inputs);
        this.inputs = [];
      }
      const answer = this.model.takeAnswer();
      if (answer === undefined) return false;
      this.awaiting = 'nothing';
      if (answer.failure) throw answer.failure;
      this.nextTime = answer.nextTime;
    } else if (this.model.hasFixedSchedule && this.inputs.length > 0) {
      // The model sees the same calls as if they had been sent now.
      this.inputs.push(NEXT);
    }
    this.clocks.schedule(this.index, this.nextTime!);
    return true;
  }
}
