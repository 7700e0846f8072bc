import type { InitContext } from '../../src/protocol/plugin.js';
import type { Playback, Table } from '../../src/tables/index.js';

/** With fewer rows, a table may well be a schedule, whose last row is meant to stay. */
const ROWS_OF_A_SERIES = 24;

/** Tells of a table that misses the run, and of a dated series that leaves a part of it without data. */
export function warnOfCoverage(name: string, table: Table, playback: Playback, context: InitContext): void {
  const { warn, timeUnit } = context;
  const [start, stop] = [context.start * timeUnit, context.stop * timeUnit];
  const { nextTime, endTime, rowCount, longestStep } = playback;
  const span = `${name} runs from ${nextTime} s to ${endTime} s`;
  const isSeries = table.isDated && rowCount >= ROWS_OF_A_SERIES;
  if (nextTime > stop) {
    warn(`${span}, after the run stops; timeOrigin: first would start it at 0`);
  } else if (endTime < start && endTime > nextTime) {
    warn(`${span}, before the run starts, so its last row is held; timeOrigin: first would start it at 0`);
  } else if (isSeries && stop > endTime + longestStep) {
    warn(`${span}, and its last row is held until ${stop} s; set stop earlier, or add a row at that time`);
  } else if (isSeries && start < nextTime - longestStep) {
    warn(`${span}, and its ports are silent until then; set start later, or add a row at the start`);
  }
}
