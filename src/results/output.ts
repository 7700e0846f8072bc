import type { Recorder } from '../kernel/router.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { ByteWriter } from './byte-writer.js';
import { createRows, type CsvRows } from './csv.js';
import type { RecordedEvent } from './recorded-event.js';
import type { Destination } from './shared-rows.js';
import type { RecordedPort, ResultFormat } from './summary.js';

export interface OutputSettings {
  ticksPerSecond: number;
  recorded: readonly RecordedPort[];
  /** For each channel, its index in `recorded`. */
  columns: readonly number[];
  format: ResultFormat;
  /** Where the CSV goes, if anywhere. */
  descriptor: number | Destination | undefined;
  onEvent: ((event: RecordedEvent) => void) | undefined;
  warn?: (message: string) => void;
}

/** Streams recorded events to a CSV file and to a listener. It keeps none of them. */
export class Output implements Recorder {
  private events = 0;
  private readonly writer: ByteWriter | undefined;
  private readonly rows: CsvRows | undefined;

  constructor(private readonly settings: OutputSettings) {
    const { descriptor, format, ticksPerSecond, recorded } = settings;
    const destination = typeof descriptor === 'number' ? { descriptor, isOwnFile: false } : descriptor;
    this.writer = destination && new ByteWriter(destination);
    this.rows = this.writer && createRows(format, this.writer, ticksPerSecond, recorded);
  }

  /** The events recorded. For events.csv these are its rows, also after a write has failed. */
  get count(): number {
    return this.writer && this.settings.format === 'events' ? Math.max(0, this.writer.rows - 1) : this.events;
  }

  /** The tick of the first row that could not be written; Infinity if all could. */
  get lostFromTick(): number {
    const time = this.writer?.lostRows.map(parseFloat).find(Number.isFinite);
    return time === undefined ? Infinity : toTick(time, this.settings.ticksPerSecond);
  }

  record(tick: number, microstep: number, channel: number, value: Value): void {
    const { columns, onEvent, recorded, ticksPerSecond } = this.settings;
    this.rows?.add(tick, microstep, columns[channel], value);
    this.events++;
    if (onEvent === undefined) return;
    const { model, port } = recorded[columns[channel]];
    onEvent({ time: toTime(tick, ticksPerSecond), microstep, model, port, value });
  }

  reach(tick: number): void {
    this.rows?.reach(tick);
  }

  flush(): void {
    this.writer?.flush();
  }

  finish(): void {
    this.tellHiddenValues();
    try {
      this.rows?.finish();
    } finally {
      this.writer?.close();
    }
  }

  /** A later microstep, or a later sample of a continuous quantity, revises a value. These were events of their own. */
  private tellHiddenValues(): void {
    const { recorded, warn } = this.settings;
    const hidden = [...(this.rows?.hidden ?? [])].filter(([column]) => !recorded[column].continuous);
    if (hidden.length === 0) return;
    const count = hidden.reduce((sum, [, values]) => sum + values, 0);
    const where = `"${recorded[hidden[0][0]].column}"${hidden.length > 1 ? ' and other columns' : ''}`;
    warn?.(
      `the table leaves out ${count} of the values of ${where}, which came several at once; --format events has all`,
    );
  }
}
