import type { PicturesData } from '../data.js';
import { html } from './dom.js';
import { formatCount } from './format.js';
import type { Timeline } from './timeline.js';

const MILLISECONDS_A_PICTURE = 120;

/** One port's pictures, with a slider. It also follows the cursor of the plots. */
export class PictureViewer {
  readonly element: HTMLElement;
  private readonly image: HTMLImageElement;
  private readonly slider: HTMLInputElement;
  private readonly time = html('output');
  private readonly button = html('button', {}, 'Play');
  private player?: ReturnType<typeof setInterval>;

  constructor(
    private readonly data: PicturesData,
    private readonly timeline: Timeline,
  ) {
    const { name, pngs, count } = data;
    this.image = html('img', { alt: `A picture from ${name}` });
    this.slider = html('input', { type: 'range', min: 0, max: pngs.length - 1, 'aria-label': `Time of ${name}` });
    this.slider.oninput = () => {
      this.stop();
      this.show(this.slider.valueAsNumber);
    };
    this.button.onclick = () => (this.player === undefined ? this.play() : this.stop());
    const kept = `${pngs.length < count ? `${pngs.length} of ` : ''}${formatCount(count, 'picture')}`;
    this.element = html(
      'figure',
      { class: 'pictures' },
      html('figcaption', {}, html('span', { class: 'name' }, name), this.time, html('span', { class: 'remark' }, kept)),
      pngs.length > 0 ? this.image : html('p', {}, 'The pictures are too large for the report.'),
      pngs.length > 1 && html('div', {}, this.button, this.slider),
    );
    if (pngs.length > 0) this.show(pngs.length - 1);
  }

  followCursor(): void {
    const { cursor } = this.timeline;
    if (cursor === undefined || this.data.pngs.length === 0) return;
    this.stop();
    const latest = this.data.times.findLastIndex((time) => time <= cursor);
    this.show(Math.max(0, latest));
  }

  stop(): void {
    clearInterval(this.player);
    this.player = undefined;
    this.button.textContent = 'Play';
  }

  private play(): void {
    const isAtEnd = (): boolean => this.slider.valueAsNumber === this.data.pngs.length - 1;
    if (isAtEnd()) this.show(0);
    this.button.textContent = 'Pause';
    this.player = setInterval(() => {
      this.show(this.slider.valueAsNumber + 1);
      if (isAtEnd()) this.stop();
    }, MILLISECONDS_A_PICTURE);
  }

  private show(index: number): void {
    this.slider.valueAsNumber = index;
    this.image.src = `data:image/png;base64,${this.data.pngs[index]}`;
    this.time.textContent = `at ${this.timeline.formatTime(this.data.times[index])}`;
  }
}
