import { Row, type Clocks } from './clocks.js';
import { TickHeap } from './tick-heap.js';

/** Where many entries tie, looking at all in order is quicker than sorting. */
const SCANNED_FOR_ONE_SORTED = 16;
const LONGEST_INSERTION_SORT = 24;

/** Finds the clocks that show the earliest instant. It orders ticks only, so the next microstep moves nothing. */
export class Agenda extends TickHeap {
  /** The entries of the earliest instant, in ascending order, and its microstep. Set by findEarliest. */
  readonly earliest: Int32Array;
  microstep = 0;
  private readonly marks: Uint8Array;

  constructor(private readonly clocks: Clocks) {
    super(clocks.rows, Row.Shift);
    this.earliest = new Int32Array(clocks.rows.length >> Row.Shift);
    this.marks = new Uint8Array(this.earliest.length);
  }

  /** Returns the number of entries in `earliest`. */
  findEarliest(): number {
    const ties = this.listFirst(this.earliest);
    this.microstep = this.clocks.microstep(this.earliest[0]);
    return ties === 1 ? 1 : this.keepFirstMicrostep(ties);
  }

  private keepFirstMicrostep(ties: number): number {
    const { clocks, earliest } = this;
    let count = 1;
    let isAscending = true;
    for (let i = 1; i < ties; i++) {
      const entry = earliest[i];
      const microstep = clocks.microstep(entry);
      if (microstep > this.microstep) continue;
      if (microstep < this.microstep) {
        this.microstep = microstep;
        count = 0;
        isAscending = true;
      } else if (entry < earliest[count - 1]) {
        isAscending = false;
      }
      earliest[count++] = entry;
    }
    if (isAscending) return count;
    if (count <= LONGEST_INSERTION_SORT) insertionSort(earliest, count);
    else if (count * SCANNED_FOR_ONE_SORTED < earliest.length) earliest.subarray(0, count).sort();
    else this.sortByScanning(count);
    return count;
  }

  private sortByScanning(count: number): void {
    const { earliest, marks } = this;
    for (let i = 0; i < count; i++) marks[earliest[i]] = 1;
    for (let entry = 0, found = 0; found < count; entry++) {
      if (marks[entry] === 1) earliest[found++] = entry;
      marks[entry] = 0;
    }
  }
}

function insertionSort(items: Int32Array, count: number): void {
  for (let i = 1; i < count; i++) {
    const item = items[i];
    let place = i;
    for (; place > 0 && items[place - 1] > item; place--) items[place] = items[place - 1];
    items[place] = item;
  }
}
