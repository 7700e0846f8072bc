import { toTick } from '../protocol/time.js';
import type { Draft } from './draft.js';
import { errorAt } from './origin.js';
import type { Timebase } from './plan.js';

/** Up to here a tick survives the trip to seconds and back, with room for a sum or two inside a model. */
const MOST_TICKS = 2 ** 50;

/** Takes the round-off out of a product or quotient that is meant to be whole. */
export function snapToWhole(number: number): number {
  const whole = Math.round(number);
  return Math.abs(number - whole) <= 1e-15 * Math.abs(number) ? whole : number;
}

export function chooseTimebase({ settings, origin }: Draft): Timebase {
  const { start, stop, resolution } = settings;
  if (stop === undefined) throw errorAt(origin, 'the scenario has no stop time', 'Add `stop: 10`, or pass --stop.');
  const startTime = start?.value ?? 0;
  if (stop.value < startTime)
    throw errorAt(stop.origin, `the stop time ${stop.value} is before the start time ${startTime}`);

  const farthest = Math.max(Math.abs(startTime), Math.abs(stop.value));
  const finestExponent = Math.floor(Math.log10(MOST_TICKS / farthest));
  const ticksPerSecond = resolution ? snapToWhole(1 / resolution.value) : Number(`1e${Math.min(9, finestExponent)}`);
  if (resolution && farthest * ticksPerSecond > MOST_TICKS) {
    const hint = `Use a resolution of 1e${-finestExponent} or coarser, or leave it out.`;
    throw errorAt(resolution.origin, `a time of ${farthest} s cannot be exact to ${resolution.value} s`, hint);
  }
  return { ticksPerSecond, startTick: toTick(startTime, ticksPerSecond), stopTick: toTick(stop.value, ticksPerSecond) };
}
