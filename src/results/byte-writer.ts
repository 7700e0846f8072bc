import { getSystemErrorMap } from 'node:util';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../platform/package-path.js';
import { RunError } from '../protocol/errors.js';
import { writeBillionths, writeNumber } from './digits.js';
import { SHARED_BYTES, SharedRows, type Destination } from './shared-rows.js';

const FLUSH_BYTES = SHARED_BYTES / 2;
/** The flusher takes a moment to start, so the first rows do not wait for it. The header waits for run.json. */
const ROWS_WRITTEN_AT_ONCE = 500;
/** A short run ends sooner with no thread. */
const ROWS_WITHOUT_FLUSHER = 250;
/** More than the longest number needs. */
const NUMBER_BYTES = 32;
const NEWLINE = 10;

/** Starting a thread costs more than a short run, so a process that does many keeps it. */
const spareFlushers: Worker[] = [];

/**
 * Writes rows to a file through one reused buffer, so that memory does not grow with the run.
 * Only whole rows reach the file, even if the run is stopped in the middle of one or the disk is full.
 */
export class ByteWriter {
  /** Those that are in the file or on their way. */
  rows = 0;
  /** After a write has failed: the rows that did not reach the file. */
  lostRows: string[] = [];
  private readonly shared: SharedRows;
  /** The shared buffer, but for the length of a row that outgrows it. */
  private buffer: Buffer;
  private view: DataView;
  private capacity = SHARED_BYTES;
  private length = 0;
  private failure: WriteError | undefined;
  private flusher: Worker | undefined;

  constructor(destination: Destination) {
    this.shared = new SharedRows(destination);
    this.buffer = this.shared.bytes;
    this.view = viewOf(this.buffer);
  }

  byte(code: number): void {
    this.reserve(1);
    this.buffer[this.length++] = code;
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    const { buffer } = this;
    let { length } = this;
    for (let i = 0; i < bytes.length; i++) buffer[length++] = bytes[i];
    this.length = length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length);
  }

  /** The shortest text that reads back as the same number. */
  number(value: number): void {
    this.reserve(NUMBER_BYTES);
    this.length = writeNumber(this.view, this.length, value);
  }

  /** A count of ticks as seconds, exactly. A second is 1 to 10^9 ticks, a power of ten. */
  seconds(ticks: number, ticksPerSecond: number): void {
    const whole = Math.floor(ticks / ticksPerSecond);
    this.number(whole);
    this.reserve(NUMBER_BYTES);
    this.length = writeBillionths(
      this.view,
      this.length,
      ((ticks - whole * ticksPerSecond) * (1e9 / ticksPerSecond)) | 0,
    );
  }

  endRow(): void {
    this.byte(NEWLINE);
    if (this.failure) throw this.failure;
    if (this.capacity > SHARED_BYTES) return this.writeLongRow();
    this.shared.end = this.length;
    this.rows++;
    if (this.rows <= ROWS_WRITTEN_AT_ONCE) this.takeEarlyRow();
    else if (this.length >= FLUSH_BYTES) this.flush();
  }

  private takeEarlyRow(): void {
    if (this.rows > 1 || this.length >= FLUSH_BYTES) this.flush();
    if (this.rows >= ROWS_WITHOUT_FLUSHER) this.needFlusher();
  }

  private needFlusher(): void {
    if (this.flusher) return;
    const { destination, memory } = this.shared;
    this.flusher = spareFlushers.pop() ?? startFlusher();
    this.flusher.postMessage({ destination, memory });
  }

  /** Call it between rows. */
  flush(): void {
    const { shared } = this;
    if (this.failure) throw this.failure;
    shared.empty();
    this.length = 0;
    if (shared.errno === 0) return;
    const lost = shared.unwritten.toString().split('\n').slice(0, -1);
    this.rows -= lost.length;
    this.fail(lost);
  }

  /** Forgets a row that was cut short. */
  dropUnfinishedRow(): void {
    this.use(this.shared.bytes);
    this.length = this.shared.end;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.shared.close();
      if (this.flusher) spareFlushers.push(this.flusher);
      this.flusher = undefined;
    }
  }

  private writeLongRow(): void {
    const row = this.buffer.subarray(0, this.length);
    this.shared.writeAlone(row);
    if (this.shared.errno !== 0) this.fail([row.toString('latin1', 0, NUMBER_BYTES)]);
    if (++this.rows >= ROWS_WITHOUT_FLUSHER) this.needFlusher();
    this.dropUnfinishedRow();
  }

  private fail(lostRows: string[]): never {
    const { errno } = this.shared;
    const [code, message] = getSystemErrorMap().get(errno) ?? [`error ${-errno}`, 'unknown error'];
    this.lostRows = lostRows;
    throw (this.failure = new WriteError({ code, message: `${code}: ${message}` }));
  }

  private reserve(bytes: number): void {
    if (this.length + bytes > this.capacity) this.grow(bytes);
  }

  /** Moves the unfinished row to a buffer of its own. */
  private grow(bytes: number): void {
    const row = this.buffer.subarray(this.shared.end, this.length);
    this.flush();
    this.use(Buffer.concat([row], SHARED_BYTES + 2 * row.length + bytes));
    this.length = row.length;
  }

  private use(buffer: Buffer): void {
    this.buffer = buffer;
    this.view = viewOf(buffer);
    this.capacity = buffer.length;
  }
}

function startFlusher(): Worker {
  // It is a safety net: a run does not fail for the lack of it.
  const flusher = new Worker(packagePath('dist/flusher.js'), { execArgv: [] }).on('error', () => {});
  flusher.unref();
  return flusher;
}

function viewOf(buffer: Buffer): DataView {
  return new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
}

export class WriteError extends RunError {
  /** The reader of a pipe has had enough, as `head` does. */
  readonly isClosedPipe: boolean;

  constructor({ message, code }: { message: string; code?: string }) {
    super(`cannot write the results: ${message}`);
    this.isClosedPipe = code === 'EPIPE';
  }
}
