import type uPlot from 'uplot';
import type { Timeline } from './timeline.js';

/** What has one colour and one key in a plot's legend. */
export interface Curve {
  readonly tag: string;
  readonly colour: string;
  isHidden: boolean;
  /** The lowest and highest finite value that is drawn in a stretch of time. */
  extent(from: number, to: number): [number, number];
  /** What the legend shows for a time. `reach` is a few pixels, in seconds. */
  textAt(time: number, reach: number, digits: number): string;
  draw(chart: uPlot, timeline: Timeline): void;
}
