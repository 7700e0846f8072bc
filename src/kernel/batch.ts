import type { Value } from '../protocol/values.js';

/** The values of one microstep, each under a numeric key. Its arrays are reused, so adding allocates nothing. */
export class Batch {
  keys: number[] = [];
  values: Value[] = [];
  count = 0;
  /** Set by whoever adds a key out of order. */
  needsSorting = false;

  add(key: number, value: Value): void {
    this.keys[this.count] = key;
    this.values[this.count++] = value;
  }

  /** Sorts by key, keeping equal keys in order of arrival, and starts a new batch. Returns the old count. */
  take(): number {
    const { count } = this;
    if (this.needsSorting) this.sort();
    this.count = 0;
    return count;
  }

  private sort(): void {
    const { keys, values } = this;
    const order = Array.from({ length: this.count }, (_, i) => i).sort((a, b) => keys[a] - keys[b]);
    this.keys = order.map((i) => keys[i]);
    this.values = order.map((i) => values[i]);
    this.needsSorting = false;
  }
}
