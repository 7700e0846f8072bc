/*! Includes uPlot (c) 2022 Leon Sorokin, and dagre and graphlib (c) 2012-2014 Chris Pettitt, under the MIT License. */
import 'uplot/dist/uPlot.min.css';
import './style.css';
import type { ReportData } from '../data.js';
import { diagram } from './diagram.js';
import { html } from './dom.js';
import { heading, linkErrors, titleOf, wallClock, warnings } from './overview.js';
import { PlotList } from './plots.js';
import { runList, sweepHeading } from './sweep.js';

function embedded(id: string): string {
  return document.getElementById(id)?.textContent ?? '';
}

async function readPoints(): Promise<Float64Array> {
  const text = atob(embedded('points'));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Float64Array(await new Response(inflated).arrayBuffer());
}

async function main(): Promise<void> {
  const data = JSON.parse(embedded('data')) as ReportData;
  document.title = `${titleOf(data.run)} · simgate report`;
  const plots = new PlotList(data, await readPoints());
  const coupling = diagram(data.run, (box) => plots.focus(box.label, new Set(box.models)));
  const { run, sweep } = data;
  const overview = html('div', { class: 'overview' }, coupling, ...(sweep ? [] : [wallClock(run), linkErrors(run)]));
  const parts = sweep
    ? [sweepHeading(data, sweep), warnings(data), plots.element, runList(sweep), overview]
    : [heading(data), warnings(data), overview, plots.element];
  document.body.append(html('main', {}, ...parts));
}

void main();
