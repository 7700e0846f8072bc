import { findZone, instantsOf, type Zone } from '../../calendar/index.js';
import { problemAt, quote } from '../problem.js';
import type { Sighting } from '../survey.js';
import { Rhythm, showsClockChange } from './summer-time.js';
import { offsetsNamed } from './zone-names.js';

export const ZONE_HINT = 'set timeZone to a region such as Europe/Paris, or to an offset such as UTC+1';

/** Finds the offset from UTC of each row in turn. The order of the rows tells the two passes of a repeated hour apart. */
export class LocalTime {
  private readonly rhythm = new Rhythm();
  /** Set within the hour that the clocks repeat. */
  private repeated?: { first: Sighting; isSecondPass: boolean };
  private readonly told = new Set<string>();
  private statedOffset?: number;

  constructor(
    private readonly zone: Zone | undefined,
    private readonly warn: (message: string) => void,
  ) {}

  /** Undefined if neither the row nor the table has a zone. `named` is the zone in the row. */
  offsetOf(wall: number, named: string | undefined, row: Sighting): number | undefined {
    const offsets = named === undefined ? undefined : offsetsNamed(named);
    const zone = named === undefined || offsets ? this.zone : findZone(named);
    let offset: number | undefined;
    if (offsets) offset = this.statedOffset = this.choose(offsets, wall, named!, row);
    else offset = zone ? this.inZone(wall, zone, row) : this.withoutZone(wall, row);
    this.rhythm.add(wall);
    return offset;
  }

  private choose(offsets: number[], wall: number, name: string, row: Sighting): number {
    if (offsets.length === 1) return offsets[0];
    const fitting = offsets.find((offset) => this.zone?.offsetAt(wall - offset) === offset);
    if (fitting !== undefined) return fitting;
    this.tell(
      'name',
      row,
      `took ${name}, which has several meanings, as ${offsets[0] / 3600} h from UTC; ${ZONE_HINT}`,
    );
    return offsets[0];
  }

  private inZone(wall: number, zone: Zone, row: Sighting): number {
    const instants = instantsOf(wall, zone);
    if (instants.length === 0) {
      const hint = 'If the table keeps standard time all year, give it a timeZone of its own, such as UTC+1.';
      throw problemAt(row.line, `the clocks of ${zone.name} skip the time ${quote(row.cell)}`, hint);
    }
    if (instants.length === 2) {
      this.repeated ??= { first: row, isSecondPass: false };
      this.repeated.isSecondPass ||= this.rhythm.goesBack(wall);
      return wall - instants[Number(this.repeated.isSecondPass)];
    }
    if (this.repeated && !this.repeated.isSecondPass) {
      const { first } = this.repeated;
      this.tell(
        'once',
        first,
        `the clocks of ${zone.name} show ${quote(first.cell)} twice, but the table has that hour once; took the first. ` +
          'If it keeps standard time all year, give it a timeZone of its own, such as UTC+1',
      );
    }
    this.repeated = undefined;
    return wall - instants[0];
  }

  private withoutZone(wall: number, row: Sighting): number | undefined {
    if (this.statedOffset !== undefined) {
      this.tell(
        'mixed',
        row,
        `${quote(row.cell)} has no offset from UTC, so took that of the row before; ${ZONE_HINT}`,
      );
    } else if (!this.told.has('change') && showsClockChange(this.rhythm, wall)) {
      const message = `the clocks seem to change for summer time at ${quote(row.cell)}, so later rows may be an hour off`;
      this.tell('change', row, `${message}; ${ZONE_HINT}`);
    }
    return this.statedOffset;
  }

  private tell(topic: string, { line }: Sighting, message: string): void {
    if (!this.told.has(topic)) this.warn(`line ${line}: ${message}`);
    this.told.add(topic);
  }
}
