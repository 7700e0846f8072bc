import { statSync } from 'node:fs';
import type { FirstDate } from '../protocol/calendar.js';
import type { Setup } from '../protocol/definition.js';
import type { InitContext } from '../protocol/plugin.js';
import { isZip, readWorkbook, type Sheet } from './formats/workbook.js';
import { openSource } from './formats/index.js';
import type { TableOptions } from './options.js';
import { inFile } from './problem.js';
import { readChunks } from './records.js';
import { openTable, type Table } from './table.js';
import { TimeSurvey } from './time/time-survey.js';

/** The keys of a model that name a table and say how to read it. */
type TableEntry = TableOptions & { file: string };

/** A table's file, ready to be opened without waiting. */
export interface TableFile {
  /** On the scenario's calendar. */
  open(context: InitContext): Table;
}

/** `key` is the model's key that holds the entry. */
export async function readTableFile({ file, ...options }: TableEntry, setup: Setup, key: string): Promise<TableFile> {
  const path = setup.resolvePath(file, key);
  const sheets = await sheetsOf(path, setup);
  return {
    open({ start, stop, timeUnit, warn }) {
      const span = { start: start * timeUnit, stop: stop * timeUnit };
      return openTable(path, { ...options, calendar: setup.calendar, span, warn }, sheets);
    },
  };
}

/** Reads no further than it takes to be sure of the first date. */
export function firstDateOf(entry: TableEntry, setup: Setup, key: string): Promise<FirstDate | undefined> | undefined {
  if (entry.timeOrigin !== undefined) return undefined;
  const path = setup.resolvePath(entry.file, key);
  return setup.shared(`first date ${JSON.stringify([path, entry])}`, async () => {
    const { source, reading } = openSource(path, { ...entry, calendar: setup.calendar }, await sheetsOf(path, setup));
    const { time } = source.choice;
    const times = new TimeSurvey(time, reading);
    for (const record of source.records()) {
      times.add(record, time.text(record.cells));
      if (times.knowsFirstDate) break;
    }
    const decimal = (): '.' | ',' => reading.decimal ?? (time.text(times.first!.cells).includes(',') ? ',' : '.');
    return times.first && times.clock(decimal).firstDate;
  });
}

/** A workbook cannot be streamed, so all models share one copy of it. */
async function sheetsOf(path: string, setup: Setup): Promise<Sheet[] | undefined> {
  try {
    const [head] = statSync(path).isFile() ? readChunks(path) : [];
    return head && isZip(head) ? await setup.shared(`workbook ${path}`, () => readWorkbook(path)) : undefined;
  } catch (error) {
    throw inFile(path, error);
  }
}
