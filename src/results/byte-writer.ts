import { writeSync } from 'node:fs';
import { RunError } from '../protocol/errors.js';
import { writeBillionths, writeNumber } from './digits.js';

const FLUSH_BYTES = 2 ** 16;
/** More than the longest number needs. */
const NUMBER_BYTES = 32;
const NEWLINE = 10;

const pause = new Int32Array(new SharedArrayBuffer(4));

/** Writes rows to a file through one reused buffer, so that memory does not grow with the run. */
export class ByteWriter {
  private capacity = 2 * FLUSH_BYTES;
  private buffer = Buffer.alloc(this.capacity);
  private view = new DataView(this.buffer.buffer);
  private length = 0;
  /** Only whole rows are written out, even if the run is stopped in the middle of one. */
  private rowStart = 0;

  constructor(private readonly descriptor: number) {}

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
    this.rowStart = this.length;
    if (this.length >= FLUSH_BYTES) this.flush();
  }

  /** Call it between rows. */
  flush(): void {
    const { buffer, rowStart } = this;
    // Before writing, so that no row is written twice if Ctrl-C cuts in.
    this.length = this.rowStart = 0;
    for (let written = 0; written < rowStart;) {
      try {
        written += writeSync(this.descriptor, buffer, written, rowStart - written);
      } catch (error) {
        // A pipe whose reader is slow.
        if ((error as NodeJS.ErrnoException).code === 'EAGAIN') Atomics.wait(pause, 0, 0, 1);
        else throw new WriteError(error as NodeJS.ErrnoException);
      }
    }
  }

  /** Forgets a row that was cut short. */
  dropUnfinishedRow(): void {
    this.length = this.rowStart;
  }

  private reserve(bytes: number): void {
    if (this.length + bytes > this.capacity) this.grow(2 * (this.length + bytes));
  }

  private grow(capacity: number): void {
    this.buffer = Buffer.concat([this.buffer], capacity);
    this.view = new DataView(this.buffer.buffer, this.buffer.byteOffset, capacity);
    this.capacity = capacity;
  }
}

export class WriteError extends RunError {
  /** The reader of a pipe has had enough, as `head` does. */
  readonly isClosedPipe: boolean;

  constructor({ message, code }: NodeJS.ErrnoException) {
    super(`cannot write the results: ${message}`);
    this.isClosedPipe = code === 'EPIPE';
  }
}
