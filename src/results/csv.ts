import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import type { ByteWriter } from './byte-writer.js';
import type { RecordedPort, ResultFormat } from './summary.js';
import { csvField, csvName, exactCell, tableCell, toJson } from './text.js';

const COMMA = 44;

/** Turns recorded events, which come in order, into rows. */
export abstract class CsvRows {
  /** By column: the values that have no row, as another came in the same microstep. */
  readonly hidden = new Map<number, number>();
  private readonly hasDecimalTicks: boolean;

  constructor(
    protected readonly writer: ByteWriter,
    private readonly ticksPerSecond: number,
  ) {
    this.hasDecimalTicks = /^10{0,9}$/.test(String(ticksPerSecond));
  }

  abstract add(tick: number, microstep: number, column: number, value: Value): void;

  /** No further event will come before this tick. */
  reach(_tick: number): void {}

  /** No further event will come. */
  finish(): void {
    this.writer.dropUnfinishedRow();
  }

  protected time(tick: number): void {
    if (this.hasDecimalTicks && tick >= 0) this.writer.seconds(tick, this.ticksPerSecond);
    else this.writer.number(toTime(tick, this.ticksPerSecond));
  }

  protected header(names: readonly string[]): void {
    this.writer.text(names.join(','));
    this.writer.endRow();
  }
}

class EventRows extends CsvRows {
  private readonly labels: Uint8Array[];

  constructor(writer: ByteWriter, ticksPerSecond: number, recorded: readonly RecordedPort[]) {
    super(writer, ticksPerSecond);
    this.labels = recorded.map(({ model, port }) => Buffer.from(`,${csvName(model)},${csvName(port)},`));
    this.header(['time', 'microstep', 'model', 'port', 'value']);
  }

  add(tick: number, microstep: number, column: number, value: Value): void {
    const { writer } = this;
    this.time(tick);
    writer.byte(COMMA);
    writer.number(microstep);
    writer.bytes(this.labels[column]);
    if (typeof value === 'number') writer.number(value);
    else writer.text(csvField(toJson(value)));
    writer.endRow();
  }
}

class TableRows extends CsvRows {
  private readonly numbers: Float64Array;
  /** The text of each cell that holds no number. */
  private readonly texts: (string | undefined)[];
  /** The time of the row that is still open to changes; NaN if none is. */
  private tick = NaN;
  private microstep = -1;
  /** Counts the instants, and says for each column in which of them it last got a value. */
  private instant = 0;
  private readonly lastInstants: Float64Array;

  constructor(
    writer: ByteWriter,
    ticksPerSecond: number,
    recorded: readonly RecordedPort[],
    private readonly cellOf: (value: Value, column: number) => string,
  ) {
    super(writer, ticksPerSecond);
    this.numbers = new Float64Array(recorded.length);
    this.lastInstants = new Float64Array(recorded.length);
    this.texts = recorded.map(() => '');
    this.header(['time', ...recorded.map(({ column }) => csvName(column))]);
  }

  add(tick: number, microstep: number, column: number, value: Value): void {
    if (tick !== this.tick || microstep !== this.microstep) this.instant++;
    else if (this.lastInstants[column] === this.instant) this.hidden.set(column, (this.hidden.get(column) ?? 0) + 1);
    this.lastInstants[column] = this.instant;
    this.microstep = microstep;
    if (tick !== this.tick) {
      this.writeRow();
      this.tick = tick;
    }
    if (typeof value === 'number') this.numbers[column] = value;
    this.texts[column] = typeof value === 'number' ? undefined : this.cellOf(value, column);
  }

  override reach(tick: number): void {
    if (tick > this.tick) this.writeRow();
  }

  override finish(): void {
    super.finish();
    this.writeRow();
  }

  private writeRow(): void {
    const { writer, numbers, texts } = this;
    if (Number.isNaN(this.tick)) return;
    this.time(this.tick);
    for (let i = 0; i < texts.length; i++) {
      const text = texts[i];
      writer.byte(COMMA);
      if (text === undefined) writer.number(numbers[i]);
      else writer.text(text);
    }
    // First, so that the row is not written twice if Ctrl-C cuts in.
    this.tick = NaN;
    writer.endRow();
  }
}

export function createRows(
  format: ResultFormat,
  writer: ByteWriter,
  ticksPerSecond: number,
  recorded: readonly RecordedPort[],
): CsvRows {
  if (format === 'events') return new EventRows(writer, ticksPerSecond, recorded);
  const exact = (value: Value, column: number): string => exactCell(value, recorded[column].type === 'bytes');
  return new TableRows(writer, ticksPerSecond, recorded, format === 'table' ? tableCell : exact);
}
