import { findZone, HOUR, instantsOf, type Zone } from '../../calendar/index.js';

/** Between them, these change their clocks on nearly every night on which any region does. */
const REGIONS = [
  ...['Europe/Paris', 'Europe/London', 'Europe/Athens', 'America/New_York', 'Australia/Sydney', 'Pacific/Auckland'],
  ...['Atlantic/Azores', 'America/Santiago', 'America/Sao_Paulo', 'America/Mexico_City', 'America/Havana'],
  ...['Asia/Jerusalem', 'Asia/Beirut', 'Asia/Tehran', 'Africa/Cairo'],
];
const MONTHS_OF_CHANGE = [1, 2, 3, 8, 9, 10];

/** Follows the rows' wall times, and the rhythm in which they come. */
export class Rhythm {
  wall = NaN;
  /** From the wall time before this one. */
  step = NaN;
  /** How many rows have had this wall time, and the one before it. */
  rows = 0;
  rowsBefore = 1;

  add(wall: number): void {
    if (wall === this.wall) return void this.rows++;
    [this.step, this.wall, this.rowsBefore, this.rows] = [wall - this.wall, wall, this.rows || 1, 1];
  }

  /** The next row goes through an hour again: it is earlier, or one more than hourly rows have for one time. */
  goesBack(wall: number): boolean {
    return wall < this.wall || (wall === this.wall && !(this.step < HOUR) && this.rows >= this.rowsBefore);
  }
}

/** Whether the next row breaks the rhythm by an hour, just where some region's clocks change. */
export function showsClockChange(rhythm: Rhythm, wall: number): boolean {
  const { wall: previous, step: usual } = rhythm;
  const step = wall - previous;
  if (step === usual || Number.isNaN(step)) return false;
  const gains = step === usual + HOUR || (step > HOUR && step <= 2 * HOUR && !(usual > HOUR));
  const loses = step > 0 ? step === usual - HOUR : rhythm.goesBack(wall);
  if ((!gains && !loses) || step > 25 * HOUR) return false;
  if (!MONTHS_OF_CHANGE.includes(new Date(wall * 1000).getUTCMonth())) return false;
  return REGIONS.some((name) => changeBetween(previous, wall, findZone(name)!) === (gains ? HOUR : -HOUR));
}

/** How far the zone's clocks are put forward between two of their readings. */
function changeBetween(from: number, to: number, zone: Zone): number {
  const [earliest, latest] = [instantsOf(from, zone)[0], instantsOf(to, zone).at(-1) ?? NaN];
  return to - latest - (from - earliest);
}
