import type uPlot from 'uplot';
import type { PlotData, TraceData } from '../data.js';
import type { Points } from '../extremes.js';
import type { Curve } from './curve.js';
import { drawSeries } from './draw.js';
import { formatNumber } from './format.js';
import type { Timeline } from './timeline.js';

/** A trace with its points, and what can be asked about them. */
export class Series implements Points, Curve {
  readonly times: Float64Array;
  readonly values: Float64Array;
  isHidden = false;

  constructor(
    readonly trace: TraceData,
    readonly style: PlotData['style'],
    readonly colour: string,
    block: Float64Array,
  ) {
    const { offset, length } = trace;
    this.times = block.subarray(offset, offset + length);
    this.values = block.subarray(offset + length, offset + 2 * length);
  }

  get tag(): string {
    return this.trace.tag;
  }

  draw(chart: uPlot, timeline: Timeline): void {
    drawSeries(chart, this, timeline);
  }

  /** The indices of the points in a stretch of time, with one more on each side. The end is exclusive. */
  around(from: number, to: number): [number, number] {
    const first = this.countWhile((time) => time < from);
    return [Math.max(0, first - 1), Math.min(this.times.length, this.countUpTo(to) + 1)];
  }

  extent(from: number, to: number): [number, number] {
    let [low, high] = [Infinity, -Infinity];
    const include = (value: number | undefined): void => {
      if (value === undefined || !Number.isFinite(value)) return;
      if (value < low) low = value;
      if (value > high) high = value;
    };
    for (let i = this.countWhile((time) => time < from), end = this.countUpTo(to); i < end; i++)
      include(this.values[i]);
    include(this.valueAt(from));
    include(this.valueAt(to));
    return [low, high];
  }

  valueAt(time: number): number | undefined {
    const { times, values } = this;
    const i = this.countUpTo(time) - 1;
    if (i < 0) return undefined;
    if (this.style !== 'lines' || i + 1 === times.length) return values[i];
    return values[i] + ((time - times[i]) / (times[i + 1] - times[i])) * (values[i + 1] - values[i]);
  }

  /** The recorded value at a time or before it. A mark also counts if it lies up to `reach` later. */
  textAt(time: number, reach: number, digits: number): string {
    const i = this.countUpTo(this.style === 'marks' ? time + reach : time) - 1;
    if (i < 0) return '';
    const { labels } = this.trace;
    return labels ? (labels[this.values[i]] ?? '…') : formatNumber(this.values[i], digits);
  }

  private countUpTo(limit: number): number {
    return this.countWhile((time) => time <= limit);
  }

  private countWhile(isEarly: (time: number) => boolean): number {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (isEarly(this.times[middle])) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
