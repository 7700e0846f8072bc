import { forEachExtreme, type Points } from './extremes.js';

/** The points that a report holds: this many for each trace, but within these bounds in all. */
const BUDGET = { perTrace: 2000, least: 1_000_000, most: 4_000_000 };
/** One window may need five points, and a trace may lie in two however wide they are. */
const FEWEST_POINTS = 20;

/** The points of one line. It can be thinned again and again, and never loses a peak. */
export class Trace implements Points {
  times = new Float64Array(4);
  values = new Float64Array(4);
  length = 0;
  count = 0;
  /** A power of two, so that each window is made of whole earlier ones. */
  window = 0;

  add(time: number, value: number): void {
    if (this.length === this.times.length) this.resize(2 * this.length);
    this.times[this.length] = time;
    this.values[this.length++] = value;
    this.count++;
  }

  thinTo(length: number): void {
    this.window ||= 2 ** Math.ceil(Math.log2(this.shortestGap()));
    for (this.thin(); this.length > length; this.thin()) this.window *= 2;
    this.resize(this.length);
  }

  private thin(): void {
    const { times, values } = this;
    let kept = 0;
    forEachExtreme(this, [0, this.length], this.window, (i) => {
      times[kept] = times[i];
      values[kept++] = values[i];
    });
    this.length = kept;
  }

  private shortestGap(): number {
    let shortest = 1;
    for (let i = 1; i < this.length; i++) {
      const gap = this.times[i] - this.times[i - 1];
      if (gap > 0 && gap < shortest) shortest = gap;
    }
    return shortest;
  }

  private resize(capacity: number): void {
    for (const key of ['times', 'values'] as const) {
      const resized = new Float64Array(capacity);
      resized.set(this[key].subarray(0, this.length));
      this[key] = resized;
    }
  }
}

/** Keeps all traces within one budget by thinning the longest, so that quiet ports keep every event. */
export class TracePool {
  private readonly traces: Trace[] = [];
  private points = 0;
  private limit = BUDGET.least;

  create(): Trace {
    const trace = new Trace();
    const wanted = BUDGET.perTrace * this.traces.push(trace);
    this.limit = Math.max(BUDGET.least, Math.min(BUDGET.most, wanted), 2 * FEWEST_POINTS * this.traces.length);
    return trace;
  }

  add(trace: Trace, time: number, value: number): void {
    trace.add(time, value);
    if (++this.points > this.limit) this.thinLongest();
  }

  private thinLongest(): void {
    while (this.points > 0.8 * this.limit) {
      const longest = this.traces.reduce((most, trace) => Math.max(most, trace.length), 0);
      const length = Math.max(FEWEST_POINTS, 0.75 * longest);
      for (const trace of this.traces) if (trace.length > length) trace.thinTo(length);
      this.points = this.traces.reduce((sum, trace) => sum + trace.length, 0);
    }
  }
}
