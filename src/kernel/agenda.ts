/**
 * The next instant of each of a fixed set of entries, as a binary heap in typed arrays.
 * Entries never leave: a passive one waits at Infinity, and a due one is moved in place. The heap orders ticks only,
 * so going on to the next microstep moves nothing.
 */
export class Agenda {
  private readonly ticks: Float64Array;
  private readonly entryAt: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly microstepOf: Int32Array;
  /** The entries of the earliest instant, in ascending order, and its microstep. Set by findEarliest. */
  readonly earliest: Int32Array;
  microstep = 0;

  constructor(private readonly size: number) {
    // Spare places at Infinity stand in for missing children.
    this.ticks = new Float64Array(size + 3).fill(Infinity);
    this.entryAt = Int32Array.from({ length: size }, (_, i) => i);
    this.placeOf = this.entryAt.slice();
    this.microstepOf = new Int32Array(size);
    this.earliest = new Int32Array(size);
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
    const { ticks } = this;
    return ticks[1] < ticks[2] ? ticks[1] : ticks[2];
  }

  /** Returns the number of entries in `earliest`. */
  findEarliest(): number {
    const { ticks, entryAt, microstepOf, earliest, size } = this;
    const tick = ticks[0];
    let ties = 1;
    let microstep = microstepOf[entryAt[0]];
    earliest[0] = 0;
    for (let i = 0; i < ties; i++) {
      const left = 2 * earliest[i] + 1;
      if (left < size && ticks[left] === tick) earliest[ties++] = left;
      if (left + 1 < size && ticks[left + 1] === tick) earliest[ties++] = left + 1;
      earliest[i] = entryAt[earliest[i]];
      microstep = Math.min(microstep, microstepOf[earliest[i]]);
    }
    let count = 0;
    let isAscending = true;
    for (let i = 0; i < ties; i++) {
      const entry = earliest[i];
      if (microstepOf[entry] !== microstep) continue;
      if (count > 0 && entry < earliest[count - 1]) isAscending = false;
      earliest[count++] = entry;
    }
    if (!isAscending) this.sortEarliest(count);
    this.microstep = microstep;
    return count;
  }

  move(entry: number, tick: number, microstep: number): void {
    const { ticks, entryAt, placeOf, size } = this;
    let place = placeOf[entry];
    this.microstepOf[entry] = microstep;
    if (tick < ticks[place]) {
      for (let parent = (place - 1) >> 1; place > 0 && tick < ticks[parent]; parent = (place - 1) >> 1) {
        ticks[place] = ticks[parent];
        placeOf[(entryAt[place] = entryAt[parent])] = place;
        place = parent;
      }
    } else {
      for (let child = (2 * place + 1) | 0; child < size; child = (2 * place + 1) | 0) {
        // Arithmetic, because a branch here is mispredicted every other time.
        child = (child + +(ticks[child + 1] < ticks[child])) | 0;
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

  private sortEarliest(count: number): void {
    const { ticks, placeOf, microstepOf, earliest, size } = this;
    if (count * SCANNED_FOR_ONE_SORTED < size || count <= LONGEST_INSERTION_SORT) return sortStart(earliest, count);
    const [tick, microstep] = [ticks[0], microstepOf[earliest[0]]];
    for (let entry = 0, found = 0; found < count; entry++) {
      if (ticks[placeOf[entry]] === tick && microstepOf[entry] === microstep) earliest[found++] = entry;
    }
  }
}

/** Where many entries tie, looking at all in order is quicker than sorting. */
const SCANNED_FOR_ONE_SORTED = 16;
const LONGEST_INSERTION_SORT = 24;

function sortStart(items: Int32Array, count: number): void {
  if (count > LONGEST_INSERTION_SORT) {
    items.subarray(0, count).sort();
    return;
  }
  for (let i = 1; i < count; i++) {
    const item = items[i];
    let place = i;
    for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
    items[place] = item;
  }
}
