import uPlot from 'uplot';
import type { PlotData } from '../data.js';
import { Bundle } from './bundle.js';
import type { Curve } from './curve.js';
import { html } from './dom.js';
import { digitsFor, formatCount, formatDuration, formatNumber, roundValues, shorten } from './format.js';
import type { Grouping } from './grouping.js';
import { followPointer } from './pointer.js';
import { Series } from './series.js';
import type { Timeline } from './timeline.js';

const COLOURS = '#2563eb #ea580c #059669 #c026d3 #ca8a04 #0891b2 #e11d48 #7c3aed #65a30d #78716c #f472b6 #38bdf8'.split(
  ' ',
);
export const MOST_SERIES = COLOURS.length;

/** A model that diverges reaches the largest doubles, whose difference overflows. */
const LARGEST_SHOWN = Number.MAX_VALUE / 4;
const AXIS_HEIGHT = 26;
const AXIS_WIDTH = 104;
const LONGEST_TICK = 16;
const AXIS: uPlot.Axis = {
  stroke: '#7b8494',
  font: '11px system-ui, sans-serif',
  grid: { stroke: '#8892a22b', width: 1 },
  ticks: { show: false },
  gap: 6,
};

/** One figure. Its chart exists only while it is on the screen. */
export class Plot {
  readonly element: HTMLElement;
  private readonly series: Curve[];
  private readonly readouts: HTMLElement[];
  private readonly remark = html('span', { class: 'remark' });
  private readonly frame: HTMLElement;
  private readonly height: number;
  private chart?: uPlot;
  private digits = 7;

  constructor(
    private readonly data: PlotData,
    block: Float64Array,
    private readonly timeline: Timeline,
    grouping?: Grouping,
  ) {
    this.series = grouping
      ? bundlesOf(data, grouping, block)
      : data.traces.map((trace, i) => new Series(trace, data.style, COLOURS[i % MOST_SERIES], block));
    this.readouts = this.series.map(() => html('output'));
    const states = data.traces[0].labels?.length ?? 0;
    const numeric = grouping ? 220 : data.traces.length > 3 ? 180 : 125;
    this.height =
      AXIS_HEIGHT +
      { lines: numeric, steps: numeric, states: 12 + (states > 8 ? 14 : 20) * states, marks: 32 }[data.style];
    this.frame = html('div', { style: `height: ${this.height}px` });
    const title = html('span', { class: 'name' }, data.name);
    const unit = data.unit && html('span', { class: 'unit' }, `[${data.unit}]`);
    const keys = this.series.map((series, i) => this.legendKey(series, this.readouts[i]));
    const caption = html('figcaption', {}, title, unit, ...keys, this.remark);
    this.element = html('figure', { class: grouping ? `sweep ${data.style}` : data.style }, caption, this.frame);
  }

  show(): void {
    this.chart ??= this.createChart();
    this.update(true);
  }

  hide(): void {
    this.chart?.destroy();
    this.chart = undefined;
  }

  resize(): void {
    this.chart?.setSize({ width: this.frame.clientWidth, height: this.height });
  }

  update(hasMoved: boolean): void {
    const { chart, timeline } = this;
    if (!chart) return;
    if (hasMoved) this.redraw(chart);
    const reach = (4 * timeline.span) / chart.width;
    this.series.forEach((series, i) => {
      this.readouts[i].textContent = series.textAt(timeline.cursor ?? timeline.to, reach, this.digits);
    });
  }

  private redraw(chart: uPlot): void {
    const [low, high] = this.extent();
    this.digits = digitsFor(low, high);
    this.remark.textContent = this.remarks(low, high, chart.width).join(' · ');
    chart.batch(() => {
      chart.setScale('x', { min: this.timeline.from, max: this.timeline.to });
      chart.setScale('y', this.scaleFor(low, high));
    });
  }

  private legendKey(series: Curve, readout: HTMLElement): HTMLElement {
    const tag = series.tag && html('span', { class: 'tag' }, series.tag);
    if (this.series.length === 1) return html('span', { class: 'key' }, tag, readout);
    const swatch = html('i', { style: `background: ${series.colour}` });
    const key = html('button', { class: 'key', 'aria-pressed': 'true' }, swatch, tag, readout);
    key.onclick = () => {
      series.isHidden = !series.isHidden;
      key.setAttribute('aria-pressed', String(!series.isHidden));
      this.hide();
      this.show();
    };
    return key;
  }

  private extent(): [number, number] {
    const { from, to } = this.timeline;
    const extents = this.series.filter((series) => !series.isHidden).map((series) => series.extent(from, to));
    return [Math.min(...extents.map(([low]) => low)), Math.max(...extents.map(([, high]) => high))];
  }

  private scaleFor(low: number, high: number): { min: number; max: number } {
    const { labels } = this.data.traces[0];
    if (labels) return { min: -0.4, max: labels.length - 0.6 };
    if (low > high) return { min: -1, max: 1 };
    const size = Math.max(Math.abs(low), Math.abs(high));
    const margin = high - low > 1e-12 * size ? 0.08 * (high - low) : 0.1 * size || 1;
    return { min: Math.max(low - margin, -LARGEST_SHOWN), max: Math.min(high + margin, LARGEST_SHOWN) };
  }

  private remarks(low: number, high: number, width: number): string[] {
    const { traces, note } = this.data;
    const window = Math.max(...traces.map((trace) => trace.window));
    const isThinnedVisibly = window > this.timeline.span / width;
    return [
      note,
      isThinnedVisibly && `only the extremes of each ${formatDuration(window)} are kept`,
      !traces[0].labels &&
        low <= high &&
        `min ${formatNumber(low, this.digits)} · max ${formatNumber(high, this.digits)}`,
      formatCount(
        traces.reduce((sum, trace) => sum + trace.count, 0),
        'value',
      ),
    ].filter((remark) => typeof remark === 'string');
  }

  private createChart(): uPlot {
    const { timeline } = this;
    const { dates } = timeline;
    const timeAxis: uPlot.Axis = {
      ...AXIS,
      size: AXIS_HEIGHT,
      space: 110,
      incrs: timeline.tickSteps,
      ...(dates && { splits: (_, _axis, from, to, step) => dates.ticks(from, to, step) }),
      values: (_, ticks, _axis, _space, step) => ticks.map((time) => timeline.formatTick(time, step)),
    };
    const options: uPlot.Options = {
      width: this.frame.clientWidth,
      height: this.height,
      padding: [8, 28, 0, 0],
      legend: { show: false },
      scales: { x: { time: false, auto: false }, y: { auto: false, range: (_, min, max) => [min, max] } },
      series: [{}, {}],
      axes: [timeAxis, { ...AXIS, size: AXIS_WIDTH, ...this.valueTicks() }],
      cursor: {
        y: false,
        points: { show: false },
        sync: { key: 'time' },
        drag: { setScale: false, dist: 4 },
        bind: { dblclick: () => null },
      },
      hooks: {
        draw: [(chart) => this.series.forEach((series) => series.isHidden || series.draw(chart, timeline))],
      },
    };
    const chart = new uPlot(options, [[], []], this.frame);
    followPointer(chart, timeline);
    return chart;
  }

  private valueTicks(): uPlot.Axis {
    const { style, traces } = this.data;
    const labels = style === 'states' ? (traces[0].labels ?? []) : [];
    if (traces[0].labels) {
      return {
        splits: () => labels.map((_, i) => i),
        values: () => labels.map((label) => shorten(label.replace(/^"|"$/g, ''), LONGEST_TICK)),
      };
    }
    return {
      splits: (_, _axis, low, high) => roundValues(low, high, this.height / 27),
      values: (_, ticks) => ticks.map((tick) => formatNumber(tick, 13)),
    };
  }
}

function bundlesOf({ traces, style }: PlotData, { groups }: Grouping, block: Float64Array): Bundle[] {
  return groups.flatMap(({ tag, runs }, i) => {
    const own = traces.filter(({ run }) => runs.has(run!)).map((trace) => new Series(trace, style, COLOURS[i], block));
    const shift = Math.round((i - (groups.length - 1) / 2) * Math.min(3, 10 / groups.length));
    return own.length === 0 ? [] : new Bundle(tag && `${tag}:`, COLOURS[i], own, traces[0].labels, shift);
  });
}
