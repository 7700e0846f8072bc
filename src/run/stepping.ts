// What `open` returns: a simulation in the user's terms, which refuses bad calls before they can do harm.
import { findZone, inZone, parseMoment, secondsBetween } from '../calendar/index.js';
import { InputError, RunError, suggest, toSimgateError } from '../protocol/errors.js';
import type { Port, PortType } from '../protocol/plugin.js';
import { parseDuration, toTick, toTime } from '../protocol/time.js';
import { copyValue, type Value } from '../protocol/values.js';
import type { RunSummary } from '../results/summary.js';
import type { Plan } from '../scenario/plan.js';
import type { Duration } from '../scenario/types.js';
import { callerOf } from './caller.js';
import { Interruption } from './cancellation.js';
import type { RunContext } from './context.js';
import { summaryOf, type Results } from './results.js';
import type { OpenSimulation } from './open-simulation.js';
import type { Simulation } from './simulation.js';

const isNumber = (value: Value): boolean => typeof value === 'number' || typeof value === 'bigint';

const FITS: Record<PortType, (value: Value) => boolean> = {
  boolean: (value) => typeof value === 'boolean',
  number: isNumber,
  integer: (value) => typeof value === 'bigint' || Number.isInteger(value),
  string: (value) => typeof value === 'string',
  bytes: (value) => value instanceof Uint8Array,
  list: Array.isArray,
  record: (value) => typeof value === 'object' && !Array.isArray(value) && !(value instanceof Uint8Array),
  signal: (value) => [value].flat().every(isNumber),
};

export class SteppedSimulation implements OpenSimulation {
  readonly inputs: readonly string[];
  private readonly plan: Plan;
  private readonly targets = new Map<string, { output: number; ports: Port[] }>();
  /** What rounding to a tick has left over, so that three steps of 1/3 s make a second. */
  private remainder = 0;
  private isAdvancing = false;
  private closing: Promise<Results> | undefined;
  private results: Results | undefined;
  private hasToldFailure = false;

  constructor(
    private readonly context: RunContext,
    private readonly simulation: Simulation,
  ) {
    const { plan, caller, wiring } = simulation.started;
    this.plan = plan;
    this.inputs = [...(caller?.names ?? [])];
    this.inputs.forEach((name, output) => this.targets.set(name, { output, ports: [] }));
    for (const { plan: link, to } of wiring.links)
      if (link.from.model === callerOf(plan)) this.targets.get(link.from.port)?.ports.push(to);
  }

  get time(): number {
    return this.seconds(this.simulation.tick);
  }

  get nextTime(): number {
    if (this.closing || this.context.cancellation.isCancelled) return Infinity;
    return this.isAdvancing ? this.time : this.seconds(this.simulation.nextTick);
  }

  get stop(): number {
    return this.seconds(this.plan.stopTick);
  }

  get summary(): RunSummary {
    return this.results?.summary ?? this.simulation.summary;
  }

  async advanceTo(time: Duration): Promise<void> {
    const seconds = this.secondsAtDate(time) ?? secondsOf('advanceTo', time);
    await this.moveTo('advanceTo', toTick(seconds, this.plan.ticksPerSecond), 0);
  }

  async advance(duration: Duration): Promise<void> {
    const seconds = secondsOf('advance', duration);
    if (seconds < 0) throw new InputError(`advance: ${seconds} s is negative, and time cannot go back`);
    const exact = seconds * this.plan.ticksPerSecond + this.remainder;
    const ticks = toTick(exact, 1);
    await this.moveTo('advance', this.simulation.tick + ticks, exact - ticks);
  }

  send(name: string, given: Value): void {
    const { caller } = this.simulation.started;
    const target = this.targets.get(name);
    if (!target || !caller) {
      const known = this.inputs.length > 0 ? `${suggest(String(name), this.inputs)} ` : '';
      throw new InputError(`send: "${name}" is not one of the inputs`, {
        hint: `${known}List it under the option \`inputs\` of open.`,
      });
    }
    this.checkIdle('send');
    if (this.context.cancellation.isCancelled) throw this.failure();
    const value = sendable(name, given);
    const unfit = target.ports.find(({ type }) => type && !FITS[type](value));
    if (unfit) {
      const found = typeof value === 'object' ? 'another kind of value' : `the ${typeof value} ${value}`;
      throw new InputError(`send: "${name}" has the type ${unfit.type}, and this is ${found}`);
    }
    if (!this.simulation.execution.hasRoomForPass) {
      throw new InputError(`send: there is no room for further values at ${this.time} s`, {
        hint: 'Advance the time, or lower maxMicrosteps.',
      });
    }
    caller.queue(target.output, value);
  }

  get(name: string): Value | undefined {
    return this.simulation.latest.get(name);
  }

  async close(): Promise<RunSummary> {
    const results = (this.results = await (this.closing ??= this.finish()));
    return this.hasToldFailure && results.summary ? results.summary : summaryOf(results);
  }

  private async finish(): Promise<Results> {
    const { simulation, context } = this;
    if (!this.isAdvancing) {
      if (simulation.tick === this.plan.stopTick) return simulation.runToEnd();
      if (simulation.started.caller?.hasQueued)
        await simulation.advanceTo(simulation.tick).catch(context.cancellation.cancel);
    }
    context.interrupt();
    return simulation.end();
  }

  private async moveTo(call: string, tick: number, remainder: number): Promise<void> {
    const { simulation } = this;
    const { cancellation } = this.context;
    this.checkIdle(call);
    if (!cancellation.isCancelled) {
      this.checkAhead(call, tick);
      this.remainder = remainder;
      this.isAdvancing = true;
      await simulation.advanceTo(tick).catch(cancellation.cancel);
      this.isAdvancing = false;
    }
    if (!cancellation.isCancelled) return;
    this.results = await simulation.end();
    throw this.failure();
  }

  private checkIdle(call: string): void {
    if (this.closing) throw new InputError(`${call}: the simulation is closed`);
    if (this.isAdvancing) throw new InputError(`${call}: the simulation is advancing`, { hint: 'Await each advance.' });
  }

  private checkAhead(call: string, tick: number): void {
    if (tick < this.simulation.tick)
      throw new InputError(`${call}: ${this.seconds(tick)} s is before the present time, ${this.time} s`);
    if (tick > this.plan.stopTick) {
      throw new InputError(`${call}: ${this.seconds(tick)} s is beyond the stop, ${this.stop} s`, {
        hint: 'Give the scenario, or open, a later `stop`.',
      });
    }
  }

  private failure(): unknown {
    const { reason } = this.context.cancellation;
    this.hasToldFailure = true;
    return reason instanceof Interruption ? new RunError('the run was interrupted') : reason;
  }

  private secondsAtDate(text: Duration): number | undefined {
    const moment = typeof text === 'string' ? parseMoment(text) : undefined;
    if (!moment) return undefined;
    const { start, timeZone } = this.plan.calendar;
    const zero = start === undefined ? undefined : parseMoment(start);
    if (!zero) throw new InputError(`advanceTo: ${text} is a date, but start is not`);
    const end = inZone(moment, timeZone === undefined ? undefined : findZone(timeZone));
    if (end.offset !== undefined && zero.offset === undefined)
      throw new InputError(`advanceTo: ${text} has an offset from UTC, but start has none`, { hint: 'Set timeZone.' });
    return secondsBetween(zero, { ...end, offset: end.offset ?? zero.offset });
  }

  private seconds(tick: number): number {
    return toTime(tick, this.plan.ticksPerSecond);
  }
}

function secondsOf(call: string, time: Duration): number {
  const seconds = typeof time === 'string' ? parseDuration(time) : time;
  if (typeof seconds === 'number' && !Number.isNaN(seconds)) return seconds;
  throw new InputError(`${call}: "${String(time)}" is not a time`, { hint: "Give seconds, or text such as '15min'." });
}

function sendable(name: string, given: unknown): Value {
  try {
    return copyValue(given);
  } catch (error) {
    const { message, hint } = toSimgateError(error);
    throw new InputError(`send: "${name}": ${message}`, { hint });
  }
}
