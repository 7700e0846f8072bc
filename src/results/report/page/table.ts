import type { TableData } from '../data.js';
import { html } from './dom.js';
import { formatCount, formatNumber } from './format.js';
import type { Timeline } from './timeline.js';

type Row = TableData['rows'][number];

/** A port's last value. A click on a heading sorts by that column. */
export function tableFigure(data: TableData, timeline: Timeline): HTMLElement {
  const { name, time, emptyAt, columns, rows, rowCount, columnCount, hasRowNames } = data;
  const titles = hasRowNames ? ['name', ...columns] : columns;
  const alignments = titles.map((_, i) => ({ class: rows.some((row) => typeof row[i] === 'number') ? 'number' : '' }));
  const body = html('tbody');
  const show = (shown: Row[]): void => {
    const cell = (value: Row[number], i: number): HTMLElement =>
      html('td', alignments[i], typeof value === 'number' ? formatNumber(value) : value);
    body.replaceChildren(...shown.map((row) => html('tr', {}, ...row.map(cell))));
  };
  const headings = titles.map((title, i) => html('th', alignments[i], html('button', {}, title)));
  headings.forEach((heading, i) => {
    heading.onclick = () => {
      const sign = heading.ariaSort === 'ascending' ? -1 : 1;
      headings.forEach((other) => (other.ariaSort = null));
      heading.ariaSort = sign > 0 ? 'ascending' : 'descending';
      show(rows.toSorted((a, b) => sign * compare(a[i], b[i])));
    };
  });
  show(rows);

  const remarks = [
    `${rows.length < rowCount ? `the first ${rows.length.toLocaleString('en')} of ` : ''}${formatCount(rowCount, 'row')}`,
    ...(columns.length < columnCount ? [`the first ${columns.length} of ${formatCount(columnCount, 'column')}`] : []),
    ...(emptyAt === undefined ? [] : [`empty from ${timeline.formatTime(emptyAt)}`]),
  ];
  const caption = html(
    'figcaption',
    {},
    html('span', { class: 'name' }, name),
    html('output', {}, `at ${timeline.formatTime(time)}`),
    html('span', { class: 'remark' }, remarks.join(' · ')),
  );
  const table = html('table', {}, html('thead', {}, html('tr', {}, ...headings)), body);
  return html('figure', { class: 'records' }, caption, html('div', { tabindex: 0 }, table));
}

const collator = new Intl.Collator('en', { numeric: true });

/** Numbers come before text. */
function compare(a: Row[number], b: Row[number]): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  return typeof b === 'number' ? 1 : collator.compare(a, b);
}
