import { RunError, suggest } from '../../../src/protocol/errors.js';
import { toPort } from '../../../src/protocol/plugin.js';
import { copyValue, type Value } from '../../../src/protocol/values.js';
import type { Variable } from '../../../src/fmi/index.js';
import type { DiscretePart, FmuControl, StateEvent } from '../public.js';
import { ChatterGuard } from '../model/chatter.js';
import type { Conditions, Traits } from '../model/frame.js';
import type { Inputs } from '../model/inputs.js';
import type { Outbox } from '../model/outbox.js';
import type { Timeline } from '../model/timeline.js';
import { readValue } from '../model/variables.js';
import { conditionsOf } from './conditions.js';
import { findVariable } from './find-variable.js';
import { NearMisses } from './near-misses.js';

interface Surroundings extends Pick<Traits, 'instance' | 'hasSolver' | 'samplesInputs'> {
  timeline: Timeline;
  inputs: Inputs;
  outbox: Outbox;
  /** The discrete parts' outputs, by name. */
  portIndices: ReadonlyMap<string, number>;
  warn(message: string): void;
}

interface Timer {
  tick: number;
  action(): void;
}

interface Recheck {
  condition: number;
  gap: number;
  tick: number;
}

/** Each look at a condition that survived its restart comes this many times later than the one before. */
const RECHECK_GROWTH = 16;

/** Runs the discrete parts: their state events, their timers and their inputs. */
export class DiscreteSide {
  readonly conditions: Conditions;
  private readonly timeline: Timeline;
  private readonly events: StateEvent[];
  private readonly control: FmuControl;
  private readonly receivers = new Map<string, DiscretePart>();
  /** The parts whose `start` is yet to be called. */
  private readonly starts: DiscretePart[];
  private readonly values: Float64Array;
  private readonly held: boolean[];
  /** The conditions that have turned true and are yet to fire. */
  private readonly risen = new Set<number>();
  /** In order of time, then of scheduling. */
  private readonly timers: Timer[] = [];
  private readonly received: [port: string, value: Value][] = [];
  private restart?: Map<Variable, Value>;
  private recheck?: Recheck;
  private readonly chatter: ChatterGuard;
  /** A solver sees to those itself. */
  private readonly nearMisses?: NearMisses;
  /** Absent where it is meant that all waits for the next communication point. */
  private readonly warn?: (message: string) => void;

  constructor(parts: readonly DiscretePart[], surroundings: Surroundings) {
    this.timeline = surroundings.timeline;
    this.events = parts.flatMap(({ events = [] }) => events);
    this.control = this.createControl(surroundings);
    this.conditions = conditionsOf(this.events, this.control.get);
    this.warn = surroundings.samplesInputs ? undefined : surroundings.warn;
    if (this.warn && !surroundings.hasSolver) this.nearMisses = new NearMisses(this.conditions.names, this.warn);
    this.chatter = new ChatterGuard(surroundings.warn);
    this.values = new Float64Array(this.events.length);
    this.held = this.events.map(() => true);
    for (const part of parts) {
      for (const port of part.inputs ?? []) this.receivers.set(toPort(port).name, part);
    }
    this.starts = parts.filter((part) => part.start);
  }

  get isDue(): boolean {
    return this.risen.size > 0 || this.received.length > 0 || (this.timers[0]?.tick ?? Infinity) <= this.timeline.now;
  }

  get nextTick(): number {
    return Math.min(this.timers[0]?.tick ?? Infinity, this.recheck?.tick ?? Infinity);
  }

  /** After initialisation at the start time. A condition that holds from the start has not turned true. */
  begin(): void {
    const starts = this.starts.splice(0);
    this.held.fill(true);
    this.risen.clear();
    if (starts.length === 0) return this.detect();
    this.schedule(0, () => starts.forEach((part) => part.start?.(this.control)));
  }

  receive(port: string, value: Value): void {
    this.received.push([port, value]);
  }

  /** Looks at the conditions at the present time. */
  detect(): void {
    const { values, held, timeline } = this;
    this.conditions.read(timeline.time, values, 0);
    this.nearMisses?.note(timeline.time, values);
    for (let i = 0; i < values.length; i++) {
      if (values[i] > 0 && !held[i]) this.risen.add(i);
      held[i] = values[i] > 0;
    }
    if (this.recheck) this.planRecheck(this.recheck);
  }

  /** Runs what is due: state events as declared, then timers, then inputs. Returns whether there was any. */
  fire(): boolean {
    if (!this.isDue) return false;
    const { now } = this.timeline;
    const due = this.timers.filter(({ tick }) => tick <= now);
    if (due.length > 0 && due[0].tick < now) {
      this.warn?.('the FMU cannot vary its step, so a scheduled action waits for the next communication point');
    }
    for (const condition of [...this.risen].sort((a, b) => a - b)) {
      this.chatter.note(now, this.conditions.names[condition]);
      this.events[condition].run(this.control);
      if (this.restart) this.recheck = { condition, gap: 1, tick: now };
    }
    this.risen.clear();
    for (const timer of due) if (this.cancel(timer)) timer.action();
    for (const [port, value] of this.received.splice(0)) this.receivers.get(port)?.onInput?.(this.control, port, value);
    return true;
  }

  /** The start values of a restart that the last `fire` asked for. */
  takeRestart(): ReadonlyMap<Variable, Value> | undefined {
    const { restart } = this;
    this.restart = undefined;
    return restart;
  }

  /**
   * A ball that is restarted on the floor still touches it, and may leave and land again within one step.
   * Looking soon, and then ever later, sees it leave.
   */
  private planRecheck(recheck: Recheck): void {
    const { now, step, ticksPerUnit } = this.timeline;
    if (recheck.tick <= now) recheck.tick = now + (recheck.gap *= RECHECK_GROWTH);
    if (!this.held[recheck.condition] || recheck.gap >= step * ticksPerUnit) this.recheck = undefined;
  }

  private schedule(delay: number, action: () => void): () => void {
    if (!(delay >= 0)) throw new RunError(`cannot schedule an event after a delay of ${delay}`);
    const timer = { tick: this.timeline.now + this.timeline.tickOf(delay), action };
    this.timers.splice(this.timers.findLastIndex(({ tick }) => tick <= timer.tick) + 1, 0, timer);
    return () => void this.cancel(timer);
  }

  /** Returns whether it was still scheduled. */
  private cancel(timer: Timer): boolean {
    const index = this.timers.indexOf(timer);
    if (index >= 0) this.timers.splice(index, 1);
    return index >= 0;
  }

  private createControl({ instance, timeline, inputs, outbox, portIndices }: Surroundings): FmuControl {
    const find = (name: string, use: 'get' | 'set' | 'restart'): Variable =>
      findVariable(instance.description, name, use, (message, hint) => new RunError(message, { hint }));
    return {
      get time() {
        return timeline.time;
      },
      get: <T>(name: string) => readValue(instance, find(name, 'get')) as T,
      set: (name, value) => inputs.set(find(name, 'set'), copyValue(value), timeline.time),
      restart: (startValues = {}) => {
        this.restart ??= new Map();
        for (const [name, value] of Object.entries(startValues))
          this.restart.set(find(name, 'restart'), copyValue(value));
      },
      emit: (name, value) => {
        const port = portIndices.get(name);
        if (port === undefined) {
          throw new RunError(`the discrete part has no output "${name}"`, { hint: suggest(name, portIndices.keys()) });
        }
        outbox.queue(port, copyValue(value));
      },
      schedule: (delay, action) => this.schedule(delay, action),
    };
  }
}
