import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, isInputError, messageOf } from '../../protocol/errors.js';
import { decodeChunks } from '../../tables/decode.js';
import { readChunks, readRecords } from '../../tables/records.js';
import { resultFile } from '../folder.js';
import { Channel, Store } from './channel.js';
import type { ReportedRun } from './read-summary.js';

const EVENTS_HEADER = 'time,microstep,model,port,value';
const ROWS_BETWEEN_PAUSES = 1 << 16;

export interface Results {
  channels: Channel[];
  lastTime: number;
  notes: string[];
}

type RowReader = (time: number, cells: string[]) => void;

/** Reads as much of the result file as is whole, since the runs that most need a report end badly. */
export async function readResults(folder: string, run: ReportedRun): Promise<Results> {
  const name = resultFile(run.format);
  const path = join(folder, name);
  const store = new Store();
  const channels = run.recorded.map((port) => new Channel(port, store));
  if (!existsSync(path)) return { channels: [], lastTime: run.start, notes: [`There is no ${name}.`] };
  if (run.format === 'parquet') return readParquetResults(path, channels, run);

  const notes: string[] = [];
  const onCutOff = (): void => void notes.push(`The last line of ${name} is cut off, and is left out.`);
  const readRow = run.format === 'events' ? eventReader(channels, store) : tableReader(channels);
  const width = run.format === 'events' ? 5 : channels.length + 1;
  const damaged = { count: 0, firstLine: 0 };
  let lastTime = -Infinity;
  let header: string[] | undefined;
  try {
    for (const { line, cells } of readRecords(wholeLines(decodeChunks(readChunks(path)), onCutOff), ',')) {
      const time = cells[0] === '' ? NaN : Number(cells[0]);
      if (!header) {
        header = cells;
        if (!fits(header, run)) break;
      } else if (cells.length === width && time >= lastTime && Number.isFinite(time)) {
        readRow((lastTime = time), cells);
      } else if (cells.join('') !== '' && damaged.count++ === 0) damaged.firstLine = line;
      if (line % ROWS_BETWEEN_PAUSES === 0) await setImmediate();
    }
  } catch (error) {
    if (!isInputError(error)) throw error;
    notes.push(`The end of ${name} is left out: ${error.message}.`);
  }
  if (header && !fits(header, run)) {
    throw new InputError(`${path}:1: the header is not the one that run.json describes`, {
      hint: 'A report needs both files as the run wrote them. Run the scenario again.',
    });
  }
  if (damaged.count > 0) {
    notes.push(`Damaged rows of ${name} are left out: ${damaged.count}, the first on line ${damaged.firstLine}.`);
  }
  return { channels, lastTime: Math.max(lastTime, run.start), notes };
}

async function readParquetResults(path: string, channels: Channel[], run: ReportedRun): Promise<Results> {
  const { readParquet } = await import('../parquet/read.js');
  const readRow = tableReader(channels);
  let lastTime = run.start;
  try {
    for await (const rows of readParquet(path)) {
      if (rows[0].length !== channels.length + 1) throw new Error('its columns are not those that run.json describes');
      for (const cells of rows) readRow((lastTime = Number(cells[0])), cells);
    }
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`, { hint: 'Run the scenario again.' });
  }
  return { channels, lastTime, notes: [] };
}

function fits(header: string[], run: ReportedRun): boolean {
  if (run.format === 'events') return header.join() === EVENTS_HEADER;
  return header[0] === 'time' && header.length === run.recorded.length + 1;
}

function* wholeLines(texts: Iterable<string>, onCutOff: () => void): Generator<string> {
  let unfinished = '';
  for (const text of texts) {
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) yield unfinished + text.slice(0, end);
    unfinished = end > 0 ? text.slice(end) : unfinished + text;
  }
  if (unfinished !== '') onCutOff();
}

function eventReader(channels: Channel[], store: Store): RowReader {
  const byModel = new Map<string, Map<string, Channel>>();
  const register = (channel: Channel): Channel => {
    const { model, port } = channel.port;
    byModel.set(model, (byModel.get(model) ?? new Map<string, Channel>()).set(port, channel));
    return channel;
  };
  channels.forEach(register);
  return (time, cells) => {
    const [model, port] = [unguard(cells[2]), unguard(cells[3])];
    let channel = byModel.get(model)?.get(port);
    if (!channel) channels.push((channel = register(new Channel({ model, port, column: `${model}.${port}` }, store))));
    channel.add(time, cells[4]);
  };
}

/** A table repeats each value until it changes. Only for a continuous quantity is the repetition a sample. */
function tableReader(channels: Channel[]): RowReader {
  let previous: string[] = [];
  return (time, cells) => {
    channels.forEach((channel, i) => {
      const cell = cells[i + 1];
      if (cell !== '' && (channel.port.continuous || cell !== previous[i + 1])) channel.add(time, cell);
    });
    previous = cells;
  };
}

/** Removes the apostrophe that keeps a spreadsheet from taking a name for a formula. */
function unguard(name: string): string {
  return name[0] === "'" ? name.slice(1) : name;
}
