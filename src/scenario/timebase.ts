import { findZone, formatMoment, inZone, parseMoment, secondsBetween, type Moment } from '../calendar/index.js';
import type { Calendar } from '../protocol/calendar.js';
import { toTick } from '../protocol/time.js';
import type { Draft } from './draft.js';
import { at, errorAt, type Origin } from './origin.js';
import type { Timebase } from './plan.js';
import type { TimeSettings } from './time-settings.js';

/** Up to here a tick survives the trip to seconds and back, with room for a sum or two inside a model. */
const MOST_TICKS = 2 ** 50;

/** Takes the round-off out of a product or quotient that is meant to be whole. */
export function snapToWhole(number: number): number {
  const whole = Math.round(number);
  return Math.abs(number - whole) <= 1e-15 * Math.abs(number) ? whole : number;
}

export function chooseTimebase({ settings, origin }: Draft): Timebase & { calendar: Calendar } {
  const { start, stop, resolution } = settings;
  if (stop === undefined) throw errorAt(origin, 'the scenario has no stop time', 'Add `stop: 10`, or pass --stop.');
  const startTime = start?.value ?? 0;
  const { calendar, stopTime } = readDates({ ...settings, stop });
  if (stopTime < startTime)
    throw errorAt(stop.origin, `the stop time ${stopTime} is before the start time ${startTime}`);

  const farthest = Math.max(Math.abs(startTime), Math.abs(stopTime));
  const finestExponent = Math.floor(Math.log10(MOST_TICKS / farthest));
  const ticksPerSecond = resolution ? snapToWhole(1 / resolution.value) : Number(`1e${Math.min(9, finestExponent)}`);
  if (resolution && farthest * ticksPerSecond > MOST_TICKS) {
    const hint = `Use a resolution of 1e${-finestExponent} or coarser, or leave it out.`;
    throw errorAt(resolution.origin, `a time of ${farthest} s cannot be exact to ${resolution.value} s`, hint);
  }
  return {
    ticksPerSecond,
    startTick: toTick(startTime, ticksPerSecond),
    stopTick: toTick(stopTime, ticksPerSecond),
    calendar,
  };
}

function readDates({ date, stop, timeZone }: TimeSettings & Required<Pick<TimeSettings, 'stop'>>): {
  calendar: Calendar;
  stopTime: number;
} {
  const zone = timeZone && findZone(timeZone.value);
  const read = (text: string, origin: Origin): Moment => at(origin, () => inZone(parseMoment(text)!, zone));
  const zero = date && read(date.value, date.origin);
  const calendar = { start: zero && formatMoment(zero), timeZone: timeZone?.value };
  if (typeof stop.value === 'number') return { calendar, stopTime: stop.value };
  if (!zero) throw errorAt(stop.origin, 'stop is a date, but start is not', 'Make start a date, or stop a duration.');
  const end = read(stop.value, stop.origin);
  if (end.offset !== undefined && zero.offset === undefined) {
    throw errorAt(stop.origin, 'stop has an offset from UTC, but start has none', 'Set timeZone.');
  }
  const stopTime = secondsBetween(zero, { ...end, offset: end.offset ?? zero.offset });
  if (stopTime < 0) throw errorAt(stop.origin, `the stop ${stop.value} is before the start ${date.value}`);
  return { calendar, stopTime };
}
