import { InputError } from '../protocol/errors.js';
import type { InitContext } from '../protocol/plugin.js';
import { parseDuration, toTick } from '../protocol/time.js';
import { resolveSetting, type ParameterValues, type Setting } from './definition.js';
import { show } from './ports.js';

type DurationSetting = Setting<ParameterValues, number | string>;

/** Periodic points, each computed from its index. */
export class Grid {
  readonly period: number;
  nextTick: number;
  private readonly firstTime: number;
  private readonly ticksPerUnit: number;
  private index = 0;

  constructor(
    { period, offset = 0 }: { period: DurationSetting; offset?: DurationSetting },
    parameters: ParameterValues,
    { start, ticksPerUnit, timeUnit }: InitContext,
  ) {
    this.period = toDuration('period', resolveSetting(period, parameters), timeUnit);
    if (this.period * ticksPerUnit < 1 - 1e-9) {
      throw new InputError(`the period, ${this.period}, is shorter than one tick, ${1 / ticksPerUnit}`, {
        hint: 'Lengthen the period, or set a finer resolution in the scenario.',
      });
    }
    this.firstTime = start + toDuration('offset', resolveSetting(offset, parameters), timeUnit);
    this.ticksPerUnit = ticksPerUnit;
    this.nextTick = toTick(this.firstTime, ticksPerUnit);
  }

  advance(): void {
    this.nextTick = toTick(this.firstTime + ++this.index * this.period, this.ticksPerUnit);
  }
}

/** In the model's own unit of time, which a plain number already has. */
export function toDuration(part: string, given: number | string, timeUnit: number): number {
  const duration = typeof given === 'string' ? (parseDuration(given) ?? NaN) / timeUnit : given;
  if (Number.isFinite(duration) && duration >= 0) return duration;
  throw new InputError(`the ${part} is ${show(given)}`, { hint: "Give a time such as 0.5 or '15min'." });
}
