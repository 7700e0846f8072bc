import { DAY } from '../../calendar/index.js';
import { quote } from '../problem.js';
import type { TableRecord } from '../splitter.js';
import type { TimeChoice } from './columns.js';
import { wordsOf } from './parts.js';
import type { TimeColumn } from './row-time.js';

/** The warning about a choice of time columns that the header alone calls for. */
export function doubtAbout({ time, isAssumed, isStated, passedOver }: TimeChoice): string | undefined {
  const { heading } = time.columns[0];
  if (isAssumed) {
    return `took the first column, ${quote(heading)}, as the time; set the option timeColumn to confirm or change that`;
  }
  const ending = time.columns.find((column) =>
    wordsOf(column)
      .split(' ')
      .some((word) => /^(?:end|ending|ende|bis)$/.test(word)),
  );
  if (ending && !isStated && !time.interval) {
    const mend = "set averagedOver to an interval's length, or timeColumn to confirm that";
    return `${quote(ending.heading)} seems to name the end of an interval, but each row holds from its time on; ${mend}`;
  }
  return passedOver && `${quote(passedOver.heading)} looks like part of the time; ${mend(time.columns, passedOver)}`;
}

/** The warning that two rows of one time call for, if something suggests that they are not meant to share it. */
export function doubtAboutTie(
  choice: TimeChoice,
  before: TableRecord,
  { line, cells }: TableRecord,
): string | undefined {
  const { time, suspects, isStated } = choice;
  if (isStated || doubtAbout(choice)) return undefined;
  const differing = suspects.find(({ index, part }) => part !== 'stamp' && cells[index] !== before.cells[index]);
  if (!differing && !(time.hasDate && time.finest >= DAY)) return undefined;
  const cause = differing ? `but not their ${quote(differing.heading)}` : 'which is only a date';
  return `line ${line}: this row and the one before share their time, ${cause}; ${mend(time.columns, differing)}`;
}

function mend(columns: readonly TimeColumn[], other: TimeColumn | undefined): string {
  const names = columns.map(({ name }) => name).join(', ');
  if (other?.part === 'zone') return `set timeZone to say which zone it means, and timeColumn to [${names}]`;
  return `set timeColumn to [${names}, ${other?.name ?? '...'}] to add it to the time, or to [${names}] to confirm`;
}
