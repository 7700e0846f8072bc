// The option timeOrigin.
import { findZone, inZone, type Moment, type Zone } from '../../calendar/index.js';
import { InputError } from '../../protocol/errors.js';
import type { Reading } from '../options.js';
import { quote } from '../problem.js';
import { parseStamp, type DateOrder, type Stamp } from './stamps.js';
import { offsetsNamed } from './zone-names.js';

export function parseOrigin(text: string, order: DateOrder): Stamp {
  const stamp = parseStamp(text, order);
  if (stamp) return stamp;
  throw new InputError(`the timeOrigin ${quote(text)} is no date or time`, {
    hint: 'Write it as 2024-01-31T12:00, as a time such as 90min, or as first.',
  });
}

/** `zone` is for a stamp that names none. */
export function momentOf({ date = 0, clock, fraction, zone: named }: Stamp, zone: Zone | undefined): Moment {
  const offset = named === undefined ? undefined : offsetsNamed(named)?.[0];
  return inZone({ wall: date + clock, fraction, offset }, named === undefined ? zone : findZone(named));
}

/** Seconds since 1970, or since midnight for a stamp with no date. */
export function utcOf(stamp: Stamp, { calendar }: Reading): number {
  const zone = stamp.date === undefined || !calendar.timeZone ? undefined : findZone(calendar.timeZone);
  const { wall, fraction, offset = 0 } = momentOf(stamp, zone);
  return wall - offset + fraction;
}
