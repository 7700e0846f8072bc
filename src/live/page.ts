/*! Includes uPlot (c) 2022 Leon Sorokin, and dagre and graphlib (c) 2012-2014 Chris Pettitt, under the MIT License. */
// The report's page, redrawn for each update of a run that is under way.
import 'uplot/dist/uPlot.min.css';
import '../results/report/page/style.css';
import './page.css';
import type { ReportData } from '../results/report/data.js';
import { diagram } from '../results/report/page/diagram.js';
import { html } from '../results/report/page/dom.js';
import { heading, linkErrors, titleOf, wallClock, warnings } from '../results/report/page/overview.js';
import { PlotList } from '../results/report/page/plots.js';
import type { Update } from './update.js';

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

class LivePage {
  private readonly top = html('div');
  private readonly overview = html('div', { class: 'overview' });
  private readonly stack = html('div', { class: 'stack' });
  private readonly button = html('button', { id: 'pause' }, 'Pause the plots');
  private readonly connection = html('span', { id: 'connection', class: 'remark' });
  private coupling: ReturnType<typeof diagram> | undefined;
  private plots: PlotList | undefined;
  private undrawn: Update | undefined;
  private isDrawing = false;
  private isPaused = false;

  constructor() {
    const controls = html('p', {}, this.button, ' ', this.connection);
    document.body.append(html('main', {}, this.top, controls, this.overview, this.stack));
    this.button.onclick = () => this.pause(!this.isPaused);
    // New plots would undo the zoom or the filter.
    for (const type of ['pointerdown', 'focusin']) this.stack.addEventListener(type, () => this.pause(true));
    this.stack.addEventListener('wheel', ({ ctrlKey, shiftKey }) => (ctrlKey || shiftKey) && this.pause(true));
  }

  show(update: Update): void {
    const { data } = update;
    const { run } = data;
    this.top.replaceChildren(run.status === 'running' ? runningHeading(data) : heading(data), warnings(data) ?? '');
    document.title = `${titleOf(run)} · simgate live`;
    this.coupling ??= diagram(run, ({ label, models }) => {
      this.pause(true);
      this.plots?.focus(label, new Set(models));
    });
    if (!this.overview.firstChild) this.overview.append(this.coupling ?? '');
    while (this.overview.childNodes.length > 1) this.overview.lastChild?.remove();
    this.overview.append(wallClock(run), linkErrors(run) ?? '');
    this.undrawn = update;
    void this.draw();
  }

  showEnd(hasRunEnded: boolean): void {
    this.connection.textContent = hasRunEnded
      ? 'The run has ended, and this page cannot be loaded again. --out with --report keeps a report.'
      : 'The connection to the run is lost.';
    this.button.hidden = !this.isPaused;
  }

  private pause(isPaused: boolean): void {
    this.isPaused = isPaused;
    this.button.textContent = isPaused ? 'Follow the run' : 'Pause the plots';
    void this.draw();
  }

  private async draw(): Promise<void> {
    if (this.isDrawing) return;
    this.isDrawing = true;
    while (this.undrawn && !this.isPaused) {
      const update = this.undrawn;
      const plots = new PlotList(update.data, decode(update.points));
      this.stack.append(plots.element);
      // A plot draws itself in the frame after the one that lays it out.
      for (let frame = 0; frame < 3; frame++) await nextFrame();
      const [kept, dropped] = this.isPaused && this.plots ? [this.plots, plots] : [plots, this.plots];
      dropped?.dispose();
      dropped?.element.remove();
      this.plots = kept;
      if (kept === plots && this.undrawn === update) this.undrawn = undefined;
    }
    this.isDrawing = false;
  }
}

/** In a saved report, a run that has not ended is a fault. */
function runningHeading(data: ReportData): HTMLElement {
  const header = heading(data);
  header.querySelector('#failure')?.remove();
  header.querySelector('.status')?.replaceChildren('Running');
  return header;
}

function decode(base64: string): Float64Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

const page = new LivePage();
const updates = new EventSource('updates');
let hasRunEnded = false;
updates.onmessage = ({ data }) => {
  const update = JSON.parse(data) as Update;
  hasRunEnded = update.data.run.status !== 'running';
  page.show(update);
};
updates.onerror = () => {
  // Whatever listens on this port next is another run.
  updates.close();
  page.showEnd(hasRunEnded);
};
