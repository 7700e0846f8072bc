import { RunError } from '../protocol/errors.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Agent } from './agent.js';
import type { Instant } from './instant.js';

const enum Field {
  Tick,
  Microstep,
  /** What the lookahead has promised: no output before this tick. */
  SilentUntil,
  Lookahead,
  TicksPerUnit,
  Involved,
  InternalEvents,
  ExternalEvents,
}

export const enum Row {
  /** A row has 2^Shift fields. */
  Shift = 3,
}

/**
 * The next instant of every agent and mailbox, and the promises that hold each agent. While an agent takes part in a
 * microstep, its clock shows that microstep.
 *
 * Each has one row, the size of a cache line. As fields of an object, every double would lie elsewhere on the heap.
 */
export class Clocks {
  /** A row starts with its tick. */
  readonly rows: Float64Array;

  /** The mailboxes are numbered after the agents. The agents start one microstep before the first. */
  constructor(agents: readonly Agent[], mailboxes: number, startTick: number) {
    this.rows = new Float64Array((agents.length + mailboxes) << Row.Shift);
    for (const { index, lookahead, ticksPerUnit } of agents) {
      this.set(index, startTick, -1);
      this.rows[(index << Row.Shift) | Field.SilentUntil] = -Infinity;
      this.rows[(index << Row.Shift) | Field.Lookahead] = lookahead;
      this.rows[(index << Row.Shift) | Field.TicksPerUnit] = ticksPerUnit;
    }
    for (let i = 0; i < mailboxes; i++) this.set(agents.length + i, Infinity, 0);
  }

  tick(entry: number): number {
    return this.rows[entry << Row.Shift];
  }

  microstep(entry: number): number {
    return this.rows[(entry << Row.Shift) | Field.Microstep];
  }

  set(entry: number, tick: number, microstep: number): void {
    this.rows[entry << Row.Shift] = tick;
    this.rows[(entry << Row.Shift) | Field.Microstep] = microstep;
  }

  /** The agent's tick in its model's time. */
  time(agent: number): number {
    return toTime(this.rows[agent << Row.Shift], this.rows[(agent << Row.Shift) | Field.TicksPerUnit]);
  }

  /** Whether it takes part in this microstep. */
  isInvolved(agent: number): boolean {
    return this.rows[(agent << Row.Shift) | Field.Involved] > 0;
  }

  setInvolved(agent: number, flag: 0 | 1): void {
    this.rows[(agent << Row.Shift) | Field.Involved] = flag;
  }

  countInternal(agent: number, events: number): void {
    this.rows[(agent << Row.Shift) | Field.InternalEvents] += events;
  }

  countExternal(agent: number): void {
    this.rows[(agent << Row.Shift) | Field.ExternalEvents]++;
  }

  counts(agent: number): { internalEvents: number; externalEvents: number } {
    const row = agent << Row.Shift;
    return {
      internalEvents: this.rows[row | Field.InternalEvents],
      externalEvents: this.rows[row | Field.ExternalEvents],
    };
  }

  hasLookahead(agent: number): boolean {
    return this.rows[(agent << Row.Shift) | Field.Lookahead] > 0;
  }

  /** The earliest tick of an output, unless further input comes. */
  earliestOutput(agent: number): number {
    return Math.max(this.tick(agent), this.rows[(agent << Row.Shift) | Field.SilentUntil]);
  }

  /** Whether an output now would break its lookahead. */
  mustBeSilent(agent: number): boolean {
    return this.rows[agent << Row.Shift] < this.rows[(agent << Row.Shift) | Field.SilentUntil];
  }

  /** For an agent that has just fired, before its inputs: without them, its next event would be at this time. */
  noteUnprompted(agent: number, time: number): void {
    const place = (agent << Row.Shift) | Field.SilentUntil;
    this.rows[place] = Math.max(this.rows[place], this.tickOf(agent, time));
  }

  /** Called before an agent's inputs of a microstep. */
  beginInputs(agent: number, { tick, microstep }: Instant): void {
    const { rows } = this;
    const row = agent << Row.Shift;
    const lookahead = rows[row | Field.Lookahead];
    if (lookahead > 0) {
      const promised = tick + lookahead;
      const unprompted = rows[row | Field.Tick];
      rows[row | Field.SilentUntil] =
        promised <= unprompted ? promised : Math.min(promised, Math.max(unprompted, rows[row | Field.SilentUntil]));
    }
    rows[row | Field.Tick] = tick;
    rows[row | Field.Microstep] = microstep;
  }

  /** Takes the time that a model gave for its next event. One at the same tick belongs to the next microstep. */
  schedule(agent: number, time: number): void {
    const { rows } = this;
    const row = agent << Row.Shift;
    const tick = this.tickOf(agent, time);
    rows[row | Field.Microstep] = tick === rows[row | Field.Tick] ? rows[row | Field.Microstep] + 1 : 0;
    rows[row | Field.Tick] = tick;
  }

  private tickOf(agent: number, time: number): number {
    if (typeof time !== 'number') throw badNextTime(time);
    const tick = toTick(time, this.rows[(agent << Row.Shift) | Field.TicksPerUnit]);
    if (!(tick >= this.rows[agent << Row.Shift])) throw badNextTime(time);
    return tick;
  }
}

function badNextTime(time: unknown): RunError {
  return typeof time === 'number' && !Number.isNaN(time)
    ? new RunError(`its next event is at ${time}, which is in its past`, {
        hint: 'getNextInternalEventTime gives an absolute time, not a delay.',
      })
    : new RunError(`getNextInternalEventTime gave ${String(time)}, which is not a time`, {
        hint: 'Return a number; Infinity means that nothing is scheduled.',
      });
}
