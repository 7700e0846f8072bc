import type { PlotData, ReportData } from '../data.js';
import { DateAxis } from './date-axis.js';
import { appendInPages, groupBy, html, section } from './dom.js';
import { formatCount, shorten } from './format.js';
import { groupingsOf, type Grouping } from './grouping.js';
import { PictureViewer } from './pictures.js';
import { MOST_SERIES, Plot } from './plot.js';
import { tableFigure } from './table.js';
import { Timeline } from './timeline.js';

const PLOTS_ON_A_PAGE = 100;
const EXHIBITS_ON_A_PAGE = 12;
const SPREAD =
  'Of the runs of one colour, the strong line is the mean and the band reaches from the lowest to the highest.';
const LAST_NUMBER = /\d+(?=\D*$)/;

type PortFilter = (port: { model: string; name: string }) => boolean;

/** The pictures, tables and plots, with their filter and their common time axis. */
export class PlotList {
  readonly element: HTMLElement;
  private readonly timeline: Timeline;
  /** Of a sweep's runs. */
  private readonly groupings: Grouping[];
  private readonly colouring = html('select', { 'aria-label': 'Colour by' });
  private readonly exhibits = html('div', { class: 'exhibits' });
  private viewers: PictureViewer[] = [];
  private readonly list = html('div', { class: 'list' });
  private readonly filter = html('input', {
    type: 'search',
    placeholder: 'Filter by name',
    'aria-label': 'Filter by name',
  });
  private readonly position = html('output', { id: 'position' });
  private readonly plots = new Map<Element, Plot>();
  private readonly observer = new IntersectionObserver(
    (entries) => entries.forEach((entry) => this.plots.get(entry.target)?.[entry.isIntersecting ? 'show' : 'hide']()),
    { rootMargin: '400px' },
  );
  private readonly resizer = new ResizeObserver(() => this.plots.forEach((plot) => plot.resize()));
  private readonly showAll = (): void => this.plots.forEach((plot) => plot.show());

  constructor(
    private readonly data: ReportData,
    private readonly block: Float64Array,
  ) {
    const { start, calendar } = data.run;
    const dates = calendar?.start === undefined ? undefined : new DateAxis(calendar.start, calendar.timeZone);
    this.timeline = new Timeline(start, data.end > start ? data.end : start + 1, dates);
    this.timeline.onChange = oncePerFrame((hasMoved) => this.update(hasMoved));
    this.groupings = data.sweep ? groupingsOf(data.sweep) : [];
    this.colouring.append(...this.groupings.map(({ name }) => html('option', {}, `Colour by ${name}`)));
    this.filter.oninput = this.colouring.onchange = () => this.showMatching();
    this.resizer.observe(this.list);
    addEventListener('beforeprint', this.showAll);
    const { silent, sweep } = data;
    this.element = section(
      'Results',
      'results',
      data.plots.length + data.pictures.length + data.tables.length > 0
        ? this.toolbar()
        : html('p', {}, 'Nothing was recorded.'),
      sweep && html('p', { class: 'remark' }, SPREAD),
      this.exhibits,
      this.list,
      !!sweep?.unplotted.length &&
        html('p', { class: 'remark' }, `Only in each run's own report: ${shorten(sweep.unplotted.join(', '), 2000)}`),
      silent.length > 0 &&
        html(
          'p',
          { class: 'remark' },
          `No value came from ${formatCount(silent.length, 'port')}: ${shorten(silent.join(', '), 2000)}`,
        ),
    );
    this.showMatching();
    this.update(false);
  }

  dispose(): void {
    this.show(() => false);
    this.resizer.disconnect();
    removeEventListener('beforeprint', this.showAll);
  }

  /** Shows only these models' plots, until the filter is changed. */
  focus(label: string, models: ReadonlySet<string>): void {
    this.filter.value = label;
    this.show(({ model }) => models.has(model));
    this.element.scrollIntoView({ behavior: 'smooth' });
  }

  private toolbar(): HTMLElement {
    const { timeline } = this;
    const button = (text: string, title: string, action: () => void): HTMLElement =>
      Object.assign(html('button', { title, 'aria-label': title }, text), { onclick: action });
    return html(
      'div',
      { class: 'toolbar' },
      this.filter,
      this.groupings.length > 1 && this.colouring,
      button('←', 'Earlier', () => timeline.pan(-0.5)),
      button('→', 'Later', () => timeline.pan(0.5)),
      button('+', 'Zoom in', () => timeline.zoom(0.5)),
      button('−', 'Zoom out', () => timeline.zoom(2)),
      button('All', 'Show the whole run', () => timeline.reset()),
      this.position,
      html('span', { class: 'remark' }, 'Drag or Ctrl+wheel to zoom, Shift+wheel to move, double-click to see all'),
    );
  }

  private showMatching(): void {
    const words = this.filter.value.toLowerCase().split(/\s+/);
    this.show(({ name }) => words.every((word) => name.toLowerCase().includes(word)));
  }

  private showExhibits(isWanted: PortFilter): void {
    this.viewers.forEach((viewer) => viewer.stop());
    this.viewers = [];
    this.exhibits.replaceChildren();
    const wanted = [...this.data.pictures, ...this.data.tables].filter(isWanted);
    appendInPages(this.exhibits, wanted, EXHIBITS_ON_A_PAGE, (data) => {
      if ('rows' in data) return tableFigure(data, this.timeline);
      const viewer = new PictureViewer(data, this.timeline);
      this.viewers.push(viewer);
      return viewer.element;
    });
  }

  private show(isWanted: PortFilter): void {
    this.showExhibits(isWanted);
    const plots = this.data.plots.filter(isWanted);
    const isEmpty = plots.length === 0 && !this.exhibits.hasChildNodes();
    this.observer.disconnect();
    this.plots.forEach((plot) => plot.hide());
    this.plots.clear();
    this.list.replaceChildren(isEmpty && this.filter.value ? html('p', {}, 'No recorded port matches.') : '');
    const grouping = this.groupings.at(this.colouring.selectedIndex);
    appendInPages(this.list, grouping ? plots : overlayAlike(plots), PLOTS_ON_A_PAGE, (data) => {
      const plot = new Plot(data, this.block, this.timeline, grouping);
      this.plots.set(plot.element, plot);
      this.observer.observe(plot.element);
      return plot.element;
    });
  }

  private update(hasMoved: boolean): void {
    this.position.textContent = this.timeline.describe();
    this.plots.forEach((plot) => plot.update(hasMoved));
    this.viewers.forEach((viewer) => viewer.followCursor());
  }
}

/** Numbers whose names differ only in their last digits, such as room1.T and room2.T, share a plot. */
function overlayAlike(plots: PlotData[]): PlotData[] {
  let alone = 0;
  const patternOf = ({ name }: PlotData): string => name.replace(LAST_NUMBER, '#');
  const keyOf = (plot: PlotData): string =>
    plot.traces.some(({ tag, labels }) => tag || labels)
      ? String(alone++)
      : JSON.stringify([patternOf(plot), plot.unit, plot.style]);
  const overlay = (part: PlotData[]): PlotData => {
    if (part.length === 1) return part[0];
    const traces = part.map(({ name, traces }) => ({ ...traces[0], tag: `#${LAST_NUMBER.exec(name)?.[0] ?? ''}` }));
    return { ...part[0], name: patternOf(part[0]), traces };
  };
  return [...groupBy(plots, keyOf).values()].flatMap((alike) =>
    Array.from({ length: Math.ceil(alike.length / MOST_SERIES) }, (_, i) =>
      overlay(alike.slice(i * MOST_SERIES, (i + 1) * MOST_SERIES)),
    ),
  );
}

/** A wheel sends events faster than plots can be drawn. */
function oncePerFrame(update: (hasMoved: boolean) => void): (hasMoved: boolean) => void {
  let pending: { hasMoved: boolean } | undefined;
  return (hasMoved) => {
    if (pending) return void (pending.hasMoved ||= hasMoved);
    const request = (pending = { hasMoved });
    requestAnimationFrame(() => {
      pending = undefined;
      update(request.hasMoved);
    });
  };
}
