// The parts of the page that only a sweep has.
import type { ReportData, SweepData } from '../data.js';
import { appendInPages, html, section } from './dom.js';
import { formatCount, formatNumber, shorten } from './format.js';
import { titleOf } from './overview.js';

const RUNS_LISTED = 12;

export function sweepHeading({ run, end }: ReportData, { runs, varied }: SweepData): HTMLElement {
  const count = (status: string): number => runs.filter((one) => one.status === status).length;
  const [done, failed] = [count('done'), count('failed')];
  const facts = [
    `Sweep of ${formatCount(runs.length, 'run')}`,
    varied.length > 0 && `varies ${varied.join(', ')}`,
    formatCount(new Set(runs.flatMap(({ seed }) => seed ?? [])).size, 'seed'),
    `${formatNumber(run.start, 12)} to ${formatNumber(end, 12)} s`,
    `simgate ${run.versions.simgate}`,
  ];
  const badge = (kind: string, text: string): HTMLElement => html('span', { class: `status ${kind}` }, text);
  return html(
    'header',
    {},
    html(
      'h1',
      {},
      titleOf(run),
      badge('done', `${done} done`),
      failed > 0 && badge('failed', `${failed} failed`),
      done + failed < runs.length && badge('', `${runs.length - done - failed} unfinished`),
    ),
    html('p', { class: 'remark' }, facts.filter(Boolean).join(' · ')),
  );
}

/** Those that are not done come first, since the plots lack them. */
export function runList({ runs, varied, recorded }: SweepData): HTMLElement {
  const isNamed = runs.some((run) => run.case !== undefined);
  const headings = ['run', 'seed', 'status', ...(isNamed ? ['case'] : []), ...varied, ...recorded];
  const table = html('table', {}, html('tr', {}, ...headings.map((name) => html('th', { title: name }, name))));
  const brief = (text: string): string =>
    text === '' || Number.isNaN(Number(text)) ? shorten(text, 40) : formatNumber(Number(text));
  const ordered = runs.toSorted((a, b) => Number(a.status === 'done') - Number(b.status === 'done'));
  appendInPages(table, ordered, RUNS_LISTED, ({ run, seed = '', status, case: label = '', values, last, error }) =>
    html(
      'tr',
      { class: status },
      ...[run, String(seed), status, ...(isNamed ? [label] : []), ...values.map(brief)].map((text) =>
        html('td', {}, text),
      ),
      ...(error === undefined
        ? last.map((cell) => html('td', {}, brief(cell)))
        : [html('td', { class: 'error', colspan: recorded.length || 1 }, shorten(error, 300))]),
    ),
  );
  const remark = html('p', { class: 'remark' }, 'With the last value of the first recorded names. runs.csv has all.');
  return section('Runs', 'runs', html('div', {}, table), remark);
}
