import type { TraceData } from './data.js';
import type { Trace } from './traces.js';

/** The page's block of doubles, which has the times and then the values of one trace after another. */
export class PointBlock {
  private readonly parts: Uint8Array[] = [];
  private doubles = 0;

  readonly pack = ({ times, values, length, count, window }: Trace, tag = ''): TraceData => {
    for (const array of [times, values])
      this.parts.push(new Uint8Array(array.buffer, 0, length * array.BYTES_PER_ELEMENT));
    const offset = this.doubles;
    this.doubles += 2 * length;
    return { tag, offset, length, count, window: length < count ? window : 0 };
  };

  bytes(): Uint8Array {
    return Buffer.concat(this.parts);
  }
}
