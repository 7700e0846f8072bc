import type { Recorder } from '../kernel/router.js';
import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { ByteWriter } from './byte-writer.js';
import { createRows, type CsvRows } from './csv.js';
import type { RecordedPort, ResultFormat } from './summary.js';

export interface RecordedEvent {
  /** In seconds. */
  time: number;
  microstep: number;
  model: string;
  port: string;
  value: Value;
}

export interface OutputSettings {
  ticksPerSecond: number;
  recorded: readonly RecordedPort[];
  /** For each channel, its index in `recorded`. */
  columns: readonly number[];
  format: ResultFormat;
  /** Where the CSV goes, if anywhere. */
  descriptor: number | undefined;
  onEvent: ((event: RecordedEvent) => void) | undefined;
}

/** Streams recorded events to a CSV file and to a listener. It keeps none of them. */
export class Output implements Recorder {
  count = 0;
  private readonly writer: ByteWriter | undefined;
  private readonly rows: CsvRows | undefined;

  constructor(private readonly settings: OutputSettings) {
    const { descriptor, format, ticksPerSecond, recorded } = settings;
    this.writer = descriptor === undefined ? undefined : new ByteWriter(descriptor);
    this.rows = this.writer && createRows(format, this.writer, ticksPerSecond, recorded);
  }

  record(tick: number, microstep: number, channel: number, value: Value): void {
    const { columns, onEvent, recorded, ticksPerSecond } = this.settings;
    this.rows?.add(tick, microstep, columns[channel], value);
    this.count++;
    if (onEvent === undefined) return;
    const { model, port } = recorded[columns[channel]];
    onEvent({ time: toTime(tick, ticksPerSecond), microstep, model, port, value });
  }

  flush(): void {
    this.writer?.flush();
  }

  finish(): void {
    this.rows?.finish();
    this.flush();
  }
}
