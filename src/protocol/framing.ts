import { RunError } from './errors.js';

export const MAX_FRAME_BYTES = 64 * 2 ** 20;

export function checkFrameSize(bytes: number, limit = MAX_FRAME_BYTES): void {
  if (bytes <= limit) return;
  throw new RunError(`a frame of ${bytes} bytes is over the limit of ${limit / 2 ** 20} MiB`, {
    hint: 'Send large data in several events, or send the name of a file.',
  });
}

const NOTHING: Buffer = Buffer.alloc(0);
const LONGEST_PREFIX = 5;

/** Cuts a byte stream into frames, each a varint length and that many bytes. */
export class FrameReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  /** Bytes to gather before it is worth looking again. */
  private needed = 0;

  constructor(
    private readonly onFrame: (frame: Buffer) => void,
    private readonly limit = MAX_FRAME_BYTES,
  ) {}

  get isInsideFrame(): boolean {
    return this.buffered > 0;
  }

  /** The chunk's memory may be reused once this returns, and a frame's once `onFrame` returns. */
  push(chunk: Buffer): void {
    let bytes = chunk;
    if (this.buffered > 0) {
      this.keep(chunk);
      if (this.buffered < this.needed) return;
      bytes = Buffer.concat(this.chunks);
      this.chunks = [];
      this.buffered = 0;
    }
    while (bytes.length > 0) {
      const frame = locateFrame(bytes, this.limit);
      if (frame === undefined || frame.end > bytes.length) {
        this.needed = frame?.end ?? 0;
        return this.keep(bytes);
      }
      this.onFrame(bytes.subarray(frame.start, frame.end));
      bytes = frame.end === bytes.length ? NOTHING : bytes.subarray(frame.end);
    }
  }

  private keep(bytes: Buffer): void {
    this.chunks.push(Buffer.from(bytes));
    this.buffered += bytes.length;
  }
}

function locateFrame(bytes: Buffer, limit: number): { start: number; end: number } | undefined {
  let length = 0;
  for (let i = 0, weight = 1; i < bytes.length; i++, weight *= 128) {
    if (i === LONGEST_PREFIX) throw new RunError('a frame does not start with its length');
    length += (bytes[i] & 0x7f) * weight;
    if (bytes[i] < 0x80) {
      checkFrameSize(length, limit);
      return { start: i + 1, end: i + 1 + length };
    }
  }
  return undefined;
}
