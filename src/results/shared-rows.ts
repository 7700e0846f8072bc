import { fstatSync, ftruncateSync, writeSync } from 'node:fs';

export const SHARED_BYTES = 2 ** 17;
const NEWLINE = 10;
const STATE_BYTES = 32;

/** Where rows go. A file of our own starts empty and has no other writer. */
export interface Destination {
  descriptor: number;
  isOwnFile: boolean;
}

const enum State {
  /** The Holder of the lock, which covers all but End. */
  Lock,
  /** Where the whole rows in the buffer end, and how far they have been written. */
  End,
  Written,
  /** Of the write that failed, after which nothing is written. */
  Errno,
  IsClosed,
}

const enum Holder {
  Nobody,
  Writer,
  Flusher,
}

/**
 * Rows on their way to a file, in memory that two threads share. The writer adds rows and empties the buffer.
 * The flusher writes those that lie there while a model keeps the writer's thread.
 *
 * Ctrl-C may cut into the writer anywhere, and runs no `finally`. So it may take the lock twice, and a write
 * to a file of our own can be repeated.
 */
export class SharedRows {
  readonly bytes: Buffer;
  private readonly state: Int32Array;
  /** The place in the file of the buffer's first byte. */
  private readonly offset: Float64Array;

  constructor(
    readonly destination: Destination,
    readonly memory = new SharedArrayBuffer(SHARED_BYTES + STATE_BYTES),
  ) {
    this.bytes = Buffer.from(memory, 0, SHARED_BYTES);
    this.offset = new Float64Array(memory, SHARED_BYTES, 1);
    this.state = new Int32Array(memory, SHARED_BYTES + 8);
  }

  get end(): number {
    return this.state[State.End];
  }

  set end(end: number) {
    Atomics.store(this.state, State.End, end);
  }

  /** 0 unless a write has failed. */
  get errno(): number {
    return this.state[State.Errno];
  }

  get unwritten(): Buffer {
    return this.bytes.subarray(this.state[State.Written], this.end);
  }

  /** Writes all rows and empties the buffer, unless a write fails. */
  empty(): void {
    const { state, offset } = this;
    this.lock(Holder.Writer);
    this.writeRows();
    if (state[State.Errno] === 0) {
      offset[0] += state[State.End];
      state[State.End] = state[State.Written] = 0;
    }
    this.unlock();
  }

  /** For a row that is too long for the buffer, which must be empty. */
  writeAlone(row: Buffer): void {
    this.offset[0] += this.write(row, 0, row.length);
  }

  /** The flusher's work, until `close`. */
  flushEvery(milliseconds: number): void {
    do {
      this.lock(Holder.Flusher);
      this.writeRows();
      this.unlock();
    } while (Atomics.wait(this.state, State.IsClosed, 0, milliseconds) === 'timed-out');
  }

  /** Call `empty` first. */
  close(): void {
    const { descriptor, isOwnFile } = this.destination;
    if (Atomics.exchange(this.state, State.IsClosed, 1) === 1) return;
    Atomics.notify(this.state, State.IsClosed);
    // Ctrl-C may have cut in between a long row and its count.
    if (isOwnFile && this.errno === 0) ftruncateSync(descriptor, this.offset[0]);
  }

  private writeRows(): void {
    const { state } = this;
    const start = state[State.Written];
    const end = Atomics.load(state, State.End);
    if (state[State.Errno] !== 0) return;
    // A stream would get the rows twice.
    if (!this.destination.isOwnFile) state[State.Written] = end;
    state[State.Written] = this.write(this.bytes, start, end);
  }

  /** Returns where the whole rows that it wrote end. */
  private write(bytes: Buffer, start: number, end: number): number {
    const { descriptor, isOwnFile } = this.destination;
    for (let done = start; done < end;) {
      try {
        done += writeSync(descriptor, bytes, done, end - done, isOwnFile ? this.offset[0] + done : null);
      } catch (error) {
        const { code, errno = -1 } = error as NodeJS.ErrnoException;
        if (code === 'EAGAIN') {
          // A pipe whose reader is slow.
          Atomics.wait(this.state, State.Errno, 0, 1);
          continue;
        }
        this.state[State.Errno] = errno;
        const whole = start + bytes.subarray(start, done).lastIndexOf(NEWLINE) + 1;
        if (done > whole) takeBack(descriptor, done - whole);
        return whole;
      }
    }
    return end;
  }

  private lock(self: Holder): void {
    for (;;) {
      const holder = Atomics.compareExchange(this.state, State.Lock, Holder.Nobody, self);
      if (holder === Holder.Nobody || holder === self) return;
      Atomics.wait(this.state, State.Lock, holder);
    }
  }

  private unlock(): void {
    Atomics.store(this.state, State.Lock, Holder.Nobody);
    Atomics.notify(this.state, State.Lock);
  }
}

function takeBack(descriptor: number, bytes: number): void {
  try {
    const stats = fstatSync(descriptor);
    if (stats.isFile()) ftruncateSync(descriptor, stats.size - bytes);
  } catch {
    // The failed write is the one to report.
  }
}
