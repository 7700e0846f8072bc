import type { ReportData } from '../data.js';
import type { ReportedRun } from '../read-summary.js';
import { appendInPages, groupBy, html, section } from './dom.js';
import { formatCount, formatDuration, formatNumber } from './format.js';
import { foldAlike } from './graph.js';

const STATUS = { done: 'Done', failed: 'Failed', interrupted: 'Interrupted', running: 'Unfinished' };
const MODELS_NAMED = 3;
const MODELS_TIMED = 8;
const LINKS_LISTED = 8;

export function titleOf({ title, source }: ReportedRun): string {
  return title ?? source ?? 'Simulation';
}

export function heading({ run, end }: ReportData): HTMLElement {
  const [start, reached, stop] = [run.start, end, run.stop ?? end].map((time) => formatNumber(time, 12));
  const facts = [
    ...(run.title && run.source ? [run.source] : []),
    `${start} to ${reached} s${reached === stop ? '' : ` of ${stop} s`}`,
    formatCount(run.models.length, 'model'),
    formatCount(run.links.length, 'link'),
    ...(run.status === 'running' ? [] : [formatCount(run.counts.recordedEvents, 'recorded event')]),
    `seed ${run.seed}`,
    `simgate ${run.versions.simgate}`,
  ];
  const unfinished = 'The run had not ended when this report was made, or its process was killed.';
  const failure = run.error ?? (run.status === 'running' && unfinished);
  return html(
    'header',
    {},
    html('h1', {}, titleOf(run), html('span', { class: `status ${run.status}` }, STATUS[run.status])),
    html('p', { class: 'remark' }, facts.join(' · ')),
    failure && html('pre', { id: 'failure' }, failure),
  );
}

export function warnings({ run, notes }: ReportData): HTMLElement | undefined {
  const all: ReportedRun['warnings'] = [...notes.map((message) => ({ message })), ...run.warnings];
  if (all.length === 0) return undefined;
  const list = html('ul');
  appendInPages(list, [...groupBy(all, (warning) => warning.message)], 5, ([message, alike]) => {
    const models = [...new Set(alike.flatMap((warning) => warning.model ?? []))];
    const others = models.length > MODELS_NAMED ? ` and ${formatCount(models.length - MODELS_NAMED, 'other')}` : '';
    return html('li', {}, models.length > 0 && `${models.slice(0, MODELS_NAMED).join(', ')}${others}: `, message);
  });
  return section(formatCount(all.length, 'warning'), 'warnings', list);
}

export function linkErrors({ links, coupling }: ReportedRun): HTMLElement | undefined {
  const estimated = links
    .flatMap(({ from, to, couplingError: error }) =>
      error === undefined ? [] : { name: `${from.model}.${from.port} → ${to.model}.${to.port}`, error },
    )
    .sort((a, b) => b.error - a.error);
  if (estimated.length === 0) return undefined;
  const table = html('table');
  appendInPages(table, estimated, LINKS_LISTED, ({ name, error }) =>
    html(
      'tr',
      {},
      html('th', {}, name),
      html('td', {}, error < 1e-6 ? '< 0.0001%' : `${formatNumber(100 * error, 2)}%`),
    ),
  );
  const tolerance = coupling?.tolerance === undefined ? '' : ` The tolerance was ${formatNumber(coupling.tolerance)}.`;
  const method = `Estimated, as a share of each signal's variation.${tolerance}`;
  return section('Coupling error', 'link-errors', table, html('p', { class: 'remark' }, method));
}

export function wallClock(run: ReportedRun): HTMLElement {
  const { setup, run: running, models: byModel } = run.timings;
  const total = setup + running;
  if (total === 0) return section('Wall-clock time', 'timings', html('p', {}, 'None was recorded.'));
  const shares = run.models.map(({ name, internalEvents, externalEvents }) => ({
    name,
    seconds: Object.hasOwn(byModel, name) ? byModel[name] : 0,
    events: internalEvents + externalEvents,
  }));
  const sum = (part: typeof shares, key: 'seconds' | 'events'): number =>
    part.reduce((sum, share) => sum + share[key], 0);
  const models = foldAlike(shares)
    .map(([name, alike]) => ({ name, seconds: sum(alike, 'seconds'), events: sum(alike, 'events') }))
    .sort((a, b) => b.seconds - a.seconds);
  const others = models.slice(MODELS_TIMED);

  const row = (name: string, seconds: number, events?: number): HTMLElement =>
    html(
      'tr',
      { class: events === undefined ? 'host' : 'model' },
      html('th', { title: name }, name),
      html('td', {}, formatDuration(seconds)),
      html('td', { class: 'bar' }, html('i', { style: `width: ${Math.min(100, (100 * seconds) / total)}%` })),
      html('td', { class: 'remark' }, events !== undefined && formatCount(events, 'event')),
    );
  const table = html(
    'table',
    {},
    ...models.slice(0, MODELS_TIMED).map(({ name, seconds, events }) => row(name, seconds, events)),
    others.length > 0 && row(formatCount(others.length, 'other'), sum(others, 'seconds'), sum(others, 'events')),
    row('kernel, recording', Math.max(0, running - sum(models, 'seconds'))),
    row('set-up', setup),
  );
  const method = 'Estimated by sampling. Other processes may overlap.';
  return section(`Wall-clock time: ${formatDuration(total)}`, 'timings', table, html('p', { class: 'remark' }, method));
}
