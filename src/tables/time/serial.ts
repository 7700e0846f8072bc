import { DAY } from '../../calendar/index.js';
import type { Stamp } from './stamps.js';

/** Spreadsheets count days from the end of 1899. These are 1970, 2000 and 2050. */
const SERIAL = { epoch: 25569, recent: 36526, future: 54789 };

export function mayBeSerial(number: number): boolean {
  return number > SERIAL.recent && number < SERIAL.future;
}

/** Serial dates are saved with too few digits to fall on their second. */
export function serialStamp(days: number | undefined): Stamp | undefined {
  if (days === undefined || !(Math.abs(days) < 1e6)) return undefined;
  const hundredths = Math.round((days % 1) * DAY * 100);
  const date = (Math.trunc(days) - SERIAL.epoch) * DAY;
  return { date, clock: Math.floor(hundredths / 100), fraction: (hundredths % 100) / 100 };
}

/** A whole serial day as 2024-01-31. Any other cell stays as it is. */
export function spellSerialDay(cell: string): string {
  return /^\d{5}$/.test(cell) ? new Date((Number(cell) - SERIAL.epoch) * DAY * 1000).toISOString().slice(0, 10) : cell;
}
