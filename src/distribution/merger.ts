import { earlier, type Instant } from '../kernel/instant.js';
import type { Recorder } from '../kernel/router.js';
import type { Value } from '../protocol/values.js';

/** Records in order, column by column. */
export interface Records {
  keys: number[];
  ticks: number[];
  microsteps: number[];
  values: Value[];
}

interface Lane {
  batches: Records[];
  /** The next record of the first batch. */
  next: number;
  /** Its host will record nothing more before this. */
  progress: Instant;
}

/** Joins the records of all hosts into the order of a run on one. */
export class Merger {
  private readonly lanes: Lane[];

  constructor(
    hosts: number,
    start: Instant,
    private readonly recorder: Recorder,
  ) {
    this.lanes = Array.from({ length: hosts }, () => ({ batches: [], next: 0, progress: start }));
  }

  /** Everything before this instant has come from every host. */
  get watermark(): Instant {
    return this.lanes.map(({ progress }) => progress).reduce(earlier);
  }

  /** The host that is furthest behind. */
  get laggard(): number {
    const { watermark } = this;
    return this.lanes.findIndex(({ progress }) => progress === watermark);
  }

  add(host: number, records: Records | undefined, progress: Instant): void {
    if (records) this.lanes[host].batches.push(records);
    this.lanes[host].progress = progress;
  }

  /** Passes on the records before an instant. */
  release({ tick, microstep }: Instant = this.watermark): void {
    for (;;) {
      let first: Lane | undefined;
      for (const lane of this.lanes)
        if (lane.batches.length > 0 && (first === undefined || precedes(lane, first))) first = lane;
      if (first === undefined) return;
      const { keys, ticks, microsteps, values } = first.batches[0];
      const i = first.next;
      if (ticks[i] > tick || (ticks[i] === tick && microsteps[i] >= microstep)) return;
      if (++first.next === keys.length) {
        first.batches.shift();
        first.next = 0;
      }
      this.recorder.record(ticks[i], microsteps[i], keys[i], values[i]);
    }
  }
}

function precedes({ batches: [a], next: i }: Lane, { batches: [b], next: j }: Lane): boolean {
  return (a.ticks[i] - b.ticks[j] || a.microsteps[i] - b.microsteps[j] || a.keys[i] - b.keys[j]) < 0;
}
