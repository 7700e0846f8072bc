import type uPlot from 'uplot';
import type { Curve } from './curve.js';
import { drawSeries } from './draw.js';
import { formatNumber } from './format.js';
import type { Series } from './series.js';
import type { Timeline } from './timeline.js';

/** More single lines than this hide one another, and take long to draw. */
const MOST_LINES = 30;

interface Spread {
  low: number;
  mean: number;
  high: number;
}

/** Several runs of a sweep in one colour: each as a faint line, with their mean and a band from lowest to highest. */
export class Bundle implements Curve {
  isHidden = false;

  constructor(
    readonly tag: string,
    readonly colour: string,
    private readonly runs: readonly Series[],
    /** The names of the states, where the values are no numbers. */
    private readonly labels: readonly string[] | undefined,
    /** Pixels by which its states lie lower, so that colours do not cover one another. */
    private readonly shift: number,
  ) {}

  extent(from: number, to: number): [number, number] {
    const extents = this.runs.map((run) => run.extent(from, to));
    return [Math.min(...extents.map(([low]) => low)), Math.max(...extents.map(([, high]) => high))];
  }

  textAt(time: number, _reach: number, digits: number): string {
    const values = this.valuesAt(time);
    if (values.length === 0) return '';
    if (this.labels) {
      const counts = this.labels.map((_, state) => values.filter((value) => value === state).length);
      const most = Math.max(...counts);
      return `${this.labels[counts.indexOf(most)]}${this.runs.length > 1 ? ` in ${most} of ${this.runs.length}` : ''}`;
    }
    const { low, mean, high } = spreadOf(values);
    if (!(low < high)) return formatNumber(low, digits);
    const [shownMean, ...ends] = [mean, low, high].map((value) => formatNumber(value, digits - 3));
    return `${shownMean} (${ends.join(' to ')})`;
  }

  draw(chart: uPlot, timeline: Timeline): void {
    const { ctx } = chart;
    const { runs, labels } = this;
    if (runs.length === 1 && !labels) return drawSeries(chart, runs[0], timeline);
    ctx.save();
    if (labels) ctx.translate(0, this.shift * devicePixelRatio);
    ctx.globalAlpha = labels
      ? Math.max(0.05, Math.min(1, 2 / runs.length))
      : Math.min(0.22, 2 / Math.min(runs.length, MOST_LINES));
    for (const run of labels ? runs : runs.slice(0, MOST_LINES)) drawSeries(chart, run, timeline, true);
    if (!labels) this.drawSpread(chart, timeline);
    ctx.restore();
  }

  private drawSpread(chart: uPlot, { from, span }: Timeline): void {
    const { ctx, bbox } = chart;
    const columns = Math.ceil(bbox.width / devicePixelRatio);
    const [width, step] = [bbox.width / columns, span / columns];
    const yOf = (value: number): number => chart.valToPos(value, 'y', true);
    const [band, line] = [new Path2D(), new Path2D()];
    for (let i = 0, wasFinite = false; i <= columns; i++) {
      const [x, time] = [bbox.left + i * width, from + i * step];
      const { mean } = spreadOf(this.valuesAt(time));
      if (Number.isFinite(mean)) line[wasFinite ? 'lineTo' : 'moveTo'](x, yOf(mean));
      wasFinite = Number.isFinite(mean);
      // Over the whole column, so that a short peak of one run is inside the band.
      const [low, high] = this.extent(time, time + step);
      if (i < columns && low < high) band.rect(x, yOf(high), width, yOf(low) - yOf(high));
    }
    ctx.strokeStyle = ctx.fillStyle = this.colour;
    ctx.globalAlpha = 0.14;
    ctx.fill(band);
    ctx.globalAlpha = 1;
    ctx.lineWidth = 2 * devicePixelRatio;
    ctx.lineJoin = 'round';
    ctx.stroke(line);
  }

  private valuesAt(time: number): number[] {
    return this.runs.map((run) => run.valueAt(time)).filter((value) => value !== undefined);
  }
}

function spreadOf(values: readonly number[]): Spread {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return { low: Math.min(...values), mean, high: Math.max(...values) };
}
