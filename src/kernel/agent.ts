import { RunError } from '../protocol/errors.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import type { Link } from './link.js';

export interface AgentSettings {
  /** The place among this host's agents. */
  index: number;
  name: string;
  inputs: readonly string[];
  outputs: readonly string[];
  /** In ticks. */
  lookahead: number;
  confluent: boolean;
  ticksPerUnit: number;
}

/** An output port that something listens to. */
export interface Outlet {
  readonly links: Link[];
  /** The recorder's channels. */
  readonly channels: number[];
  /** It carries polynomials, of which only the value is recorded. */
  isSignal: boolean;
}

export type Emit = (output: number, value: Value) => void;

/** Stands for one model in the kernel: it keeps the model's clock and holds it to its promises. */
export abstract class Agent {
  readonly index: number;
  /** The next internal event. While the agent takes part in a microstep, that microstep. */
  nextTick = Infinity;
  nextMicrostep = 0;
  /** Whether it takes part in this microstep. Kept by the kernel. */
  involved = false;
  internalEvents = 0;
  externalEvents = 0;
  /** Where its outputs start in the routes. */
  firstOutlet = 0;
  readonly outputCount: number;
  readonly hasLookahead: boolean;
  isObserved = false;
  protected readonly ticksPerUnit: number;
  protected readonly inputNames: readonly string[];

  readonly lookahead: number;
  /** What its lookahead has promised: no output before this tick. */
  silentUntil = -Infinity;
  readonly name: string;
  readonly outputNames: readonly string[];
  /** By output index; undefined where nothing listens. */
  readonly outlets: (Outlet | undefined)[];
  protected readonly confluent: boolean;
  protected readonly observed: number[] = [];

  constructor(settings: AgentSettings) {
    this.index = settings.index;
    this.outputCount = settings.outputs.length;
    this.hasLookahead = settings.lookahead > 0;
    this.ticksPerUnit = settings.ticksPerUnit;
    this.inputNames = settings.inputs;
    this.lookahead = settings.lookahead;
    this.name = settings.name;
    this.outputNames = settings.outputs;
    this.outlets = settings.outputs.map(() => undefined);
    this.confluent = settings.confluent;
  }

  outlet(output: number): Outlet {
    if (this.outlets[output] === undefined) {
      this.outlets[output] = { links: [], channels: [], isSignal: false };
      this.observed.push(output);
      this.isObserved = true;
    }
    return this.outlets[output];
  }

  /** Called once, when all outlets are known. */
  start(tick: number): void {
    this.observed.sort((a, b) => a - b);
    this.nextTick = tick;
  }

  /** The earliest tick of an output, unless further input comes. */
  get earliestOutput(): number {
    return Math.max(this.nextTick, this.silentUntil);
  }

  /** Takes the internal transition that is due, and emits. False if the model has not answered yet. */
  abstract fire(emit: Emit): boolean;

  /** Called before the inputs of a microstep. */
  beginInputs(tick: number, microstep: number): void {
    if (this.hasLookahead) {
      const hasFired = this.involved;
      const unprompted = hasFired && !this.confluent ? this.tickAfterFiring() : this.nextTick;
      this.silentUntil = Math.min(Math.max(this.silentUntil, unprompted), tick + this.lookahead);
    }
    this.nextTick = tick;
    this.nextMicrostep = microstep;
  }

  abstract receive(value: Value, input: number): void;

  /** Ends the agent's part in a microstep by learning its next event. False if the model has not answered yet. */
  abstract settle(): boolean;

  protected abstract tickAfterFiring(): number;

  /** The current tick in the model's time. */
  protected get time(): number {
    return toTime(this.nextTick, this.ticksPerUnit);
  }

  protected schedule(time: number): void {
    const tick = this.tickOf(time);
    this.nextMicrostep = tick === this.nextTick ? this.nextMicrostep + 1 : 0;
    this.nextTick = tick;
  }

  protected tickOf(time: number): number {
    const tick = typeof time === 'number' ? toTick(time, this.ticksPerUnit) : NaN;
    if (!(tick >= this.nextTick)) throw this.badNextTime(time);
    return tick;
  }

  private badNextTime(time: unknown): RunError {
    return typeof time === 'number' && !Number.isNaN(time)
      ? new RunError(`its next event is at ${time}, which is in its past`, {
          hint: 'getNextInternalEventTime gives an absolute time, not a delay.',
        })
      : new RunError(`getNextInternalEventTime gave ${String(time)}, which is not a time`, {
          hint: 'Return a number; Infinity means that nothing is scheduled.',
        });
  }
}
