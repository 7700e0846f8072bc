import type uPlot from 'uplot';
import type { PlotData } from '../data.js';
import { forEachExtreme, type Points } from '../extremes.js';
import type { Timeline } from './timeline.js';

/** Events get a dot each while they are this many pixels apart on average. */
const ROOM_FOR_A_DOT = { lines: 30, steps: 8, states: 8 };

interface Drawable extends Points {
  style: PlotData['style'];
  colour: string;
  around(from: number, to: number): [number, number];
}

/**
 * uPlot draws the axes, and this the series, because uPlot wants all series of a plot to share their times and
 * cannot show two values at one time. At most a few points for each pixel are drawn.
 */
export function drawSeries(chart: uPlot, series: Drawable, { from, to, span }: Timeline, isFaint = false): void {
  const { ctx, bbox } = chart;
  const { times, values, style } = series;
  const pixel = devicePixelRatio;
  const points: [x: number, y: number][] = [];
  const add = (time: number, value: number): void => {
    const y = style === 'marks' ? bbox.top + bbox.height / 2 : chart.valToPos(value, 'y', true);
    points.push([chart.valToPos(time, 'x', true), y]);
  };
  const visible = series.around(from, to);
  forEachExtreme(series, visible, span / bbox.width, (i) => add(times[i], values[i]));

  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left - 3 * pixel, bbox.top - 3 * pixel, bbox.width + 6 * pixel, bbox.height + 6 * pixel);
  ctx.clip();
  ctx.strokeStyle = ctx.fillStyle = series.colour;
  // A hairline is drawn many times faster, which counts where the line fills the plot.
  const travel = points.reduce((sum, [, y], i) => sum + (Math.abs(y - points[i - 1]?.[1]) || 0), 0);
  ctx.lineWidth = isFaint || travel > 10 * bbox.width ? 1 : 1.5 * pixel;
  ctx.lineJoin = 'bevel';
  if (style === 'marks') drawMarks(ctx, points, bbox.height / 3);
  else {
    drawLine(ctx, points, style === 'lines' ? undefined : bbox.left + bbox.width);
    drawBreaks(ctx, points, bbox);
    if (!isFaint && (visible[1] - visible[0]) * ROOM_FOR_A_DOT[style] * pixel < bbox.width)
      drawDots(ctx, points, 2.2 * pixel);
  }
  ctx.restore();
}

type Pixels = [x: number, y: number][];

/** With `heldUntil`, each value is held until the next. */
function drawLine(ctx: CanvasRenderingContext2D, points: Pixels, heldUntil: number | undefined): void {
  ctx.beginPath();
  let lastY = NaN;
  for (const [x, y] of points) {
    const wasFinite = Number.isFinite(lastY);
    // Canvases drop coordinates that lie very far outside.
    const heldX = Math.max(-1e4, Math.min(x, 1e5));
    if (wasFinite && heldUntil !== undefined) ctx.lineTo(heldX, lastY);
    ctx[wasFinite ? 'lineTo' : 'moveTo'](heldUntil === undefined ? x : heldX, y);
    lastY = y;
  }
  if (heldUntil !== undefined && points.length > 0 && points[points.length - 1][0] < heldUntil)
    ctx.lineTo(heldUntil, lastY);
  ctx.stroke();
}

/** NaN and infinite values show as red bars. */
function drawBreaks(ctx: CanvasRenderingContext2D, points: Pixels, { top, height }: uPlot.BBox): void {
  ctx.save();
  ctx.fillStyle = '#dc262655';
  for (const [x, y] of points) if (!Number.isFinite(y)) ctx.fillRect(x - 1, top, 2, height);
  ctx.restore();
}

function drawDots(ctx: CanvasRenderingContext2D, points: Pixels, radius: number): void {
  ctx.beginPath();
  for (const [x, y] of points) {
    ctx.moveTo(x + radius, y);
    ctx.arc(x, y, radius, 0, 2 * Math.PI);
  }
  ctx.fill();
}

function drawMarks(ctx: CanvasRenderingContext2D, points: Pixels, reach: number): void {
  ctx.beginPath();
  for (const [x, y] of points) {
    ctx.moveTo(x, y - reach);
    ctx.lineTo(x, y + reach);
  }
  ctx.stroke();
}
