/**
 * The next instant of each of a fixed set of entries, as a binary heap in typed arrays.
 * Entries never leave: a passive one waits at Infinity, and a due one is moved in place.
 */
export class Agenda {
  private readonly ticks: Float64Array;
  private readonly microsteps: Int32Array;
  private readonly entryAt: Int32Array;
  private readonly placeOf: Int32Array;
  /** Filled by findEarliest. */
  readonly earliest: Int32Array;

  constructor(private readonly size: number) {
    // One spare place at Infinity stands in for a missing right child.
    this.ticks = new Float64Array(size + 2).fill(Infinity);
    this.microsteps = new Int32Array(size + 2);
    this.entryAt = Int32Array.from({ length: size }, (_, i) => i);
    this.placeOf = this.entryAt.slice();
    this.earliest = new Int32Array(size);
  }

  get tick(): number {
    return this.ticks[0];
  }

  get microstep(): number {
    return this.microsteps[0];
  }

  /** Lists the entries of the earliest instant in `earliest`, in ascending order, and returns their number. */
  findEarliest(): number {
    const { ticks, earliest } = this;
    if (ticks[1] !== ticks[0] && ticks[2] !== ticks[0]) {
      earliest[0] = this.entryAt[0];
      return 1;
    }
    return this.findTies();
  }

  private findTies(): number {
    const { ticks, microsteps, earliest, size } = this;
    let count = 1;
    let ascending = true;
    earliest[0] = 0;
    for (let i = 0; i < count; i++) {
      const left = 2 * earliest[i] + 1;
      for (let child = left; child <= left + 1 && child < size; child++) {
        if (ticks[child] === ticks[0] && microsteps[child] === microsteps[0]) earliest[count++] = child;
      }
      earliest[i] = this.entryAt[earliest[i]];
      if (i > 0 && earliest[i] < earliest[i - 1]) ascending = false;
    }
    if (!ascending) sortStart(earliest, count);
    return count;
  }

  move(entry: number, tick: number, microstep: number): void {
    const { ticks, microsteps, entryAt, placeOf, size } = this;
    let place = placeOf[entry];
    const rises = tick < ticks[place] || (tick === ticks[place] && microstep < microsteps[place]);
    for (;;) {
      let other: number;
      if (rises) {
        if (place === 0) break;
        other = (place - 1) >> 1;
        if (ticks[other] < tick || (ticks[other] === tick && microsteps[other] <= microstep)) break;
      } else {
        other = 2 * place + 1;
        if (other >= size) break;
        const left = ticks[other];
        const right = ticks[other + 1];
        // Arithmetic, because a branch here is mispredicted every other time.
        other += left === right ? +(microsteps[other + 1] < microsteps[other]) : +(right < left);
        if (tick < ticks[other] || (tick === ticks[other] && microstep <= microsteps[other])) break;
      }
      ticks[place] = ticks[other];
      microsteps[place] = microsteps[other];
      placeOf[(entryAt[place] = entryAt[other])] = place;
      place = other;
    }
    ticks[place] = tick;
    microsteps[place] = microstep;
    entryAt[place] = entry;
    placeOf[entry] = place;
  }
}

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
