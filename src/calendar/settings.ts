import * as z from 'zod';
import { InputError } from '../protocol/errors.js';
import { formatMoment, type Moment } from './moment.js';
import { findZone, instantsOf, type Zone } from './zone.js';

export const timeZone = z
  .string()
  .refine(
    findZone,
    'expected a region such as Europe/Paris, or for clocks with no summer time an offset such as UTC+1',
  );

/** A date that the user has set, with the offset that the zone has then. An offset of its own stays. */
export function inZone(moment: Moment, zone: Zone | undefined): Moment {
  if (!zone || moment.offset !== undefined) return moment;
  const readings = instantsOf(moment.wall, zone).map((instant) => ({ ...moment, offset: moment.wall - instant }));
  if (readings.length === 1) return readings[0];
  const text = formatMoment(moment);
  if (readings.length === 0) {
    throw new InputError(`the clocks of ${zone.name} skip ${text}`, { hint: 'Give a time before or after that hour.' });
  }
  throw new InputError(`the clocks of ${zone.name} show ${text} twice`, {
    hint: `Write ${readings.map(formatMoment).join(' or ')}.`,
  });
}
