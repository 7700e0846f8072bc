/**
 * Orders a fixed set of entries by tick, as a binary heap in typed arrays.
 * Entries never leave: they start at Infinity, and are moved in place.
 */
export class TickHeap {
  private readonly ticks: Float64Array;
  private readonly entryAt: Int32Array;
  private readonly placeOf: Int32Array;

  /** The tick of an entry is `source[entry << shift]`. As an argument, it would be allocated for each call. */
  constructor(
    private readonly source: Float64Array,
    private readonly shift: number,
  ) {
    const size = source.length >> shift;
    // Spare places at Infinity stand in for missing children.
    this.ticks = new Float64Array(2 * size + 3).fill(Infinity);
    this.entryAt = Int32Array.from({ length: size }, (_, i) => i);
    this.placeOf = this.entryAt.slice();
  }

  get tick(): number {
    return this.ticks[0];
  }

  /** An entry of the earliest tick. */
  get first(): number {
    return this.entryAt[0];
  }

  /** The earliest tick of all the others. */
  get secondTick(): number {
    return Math.min(this.ticks[1], this.ticks[2]);
  }

  /** Lists the entries of the earliest tick, which must be finite, and returns their number. */
  listFirst(entries: Int32Array): number {
    const { ticks, entryAt } = this;
    const tick = ticks[0];
    entries[0] = entryAt[0];
    return ticks[1] !== tick && ticks[2] !== tick ? 1 : this.listTies(entries);
  }

  private listTies(entries: Int32Array): number {
    const { ticks, entryAt } = this;
    const tick = ticks[0];
    let count = 1;
    entries[0] = 0;
    for (let i = 0; i < count; i++) {
      const left = 2 * entries[i] + 1;
      if (ticks[left] === tick) entries[count++] = left;
      if (ticks[left + 1] === tick) entries[count++] = left + 1;
      entries[i] = entryAt[entries[i]];
    }
    return count;
  }

  /** Follows a change of the entry's tick. */
  update(entry: number): void {
    const { ticks, entryAt, placeOf } = this;
    const tick = this.source[entry << this.shift];
    let place = placeOf[entry];
    if (tick < ticks[place]) {
      for (let parent = (place - 1) >> 1; place > 0 && tick < ticks[parent]; parent = (place - 1) >> 1) {
        ticks[place] = ticks[parent];
        placeOf[(entryAt[place] = entryAt[parent])] = place;
        place = parent;
      }
    } else if (tick > ticks[place]) {
      for (;;) {
        const left = (place << 1) | 1;
        // Arithmetic, because a branch here is mispredicted every other time.
        const child = (left + +(ticks[(left + 1) | 0] < ticks[left])) | 0;
        if (tick <= ticks[child]) break;
        ticks[place] = ticks[child];
        placeOf[(entryAt[place] = entryAt[child])] = place;
        place = child;
      }
    }
    ticks[place] = tick;
    entryAt[place] = entry;
    placeOf[entry] = place;
  }
}
