import { line, partOf, type Segment } from './segment.js';

const MOST_SAMPLES = 10;
const MOST_NODES = 6;
/** A sample nearer than this share of a step to the next one would only add noise. */
const LEAST_SPACING = 0.01;
/** The most by which the curvature of a smooth signal changes over three steps. */
const SMOOTH_RATIO = 4;
/** A higher order of prediction must have cut the error to this share. */
const REQUIRED_GAIN = 0.7;
/** Nudges and round-off move a value by less than this share. */
const NO_JUMP = 1e-9;

// The nodes in use, newest first, and their divided differences by order. Every history shares this scratch space.
const nodes = new Float64Array(MOST_NODES);
const differences = Array.from({ length: MOST_NODES }, () => new Float64Array(MOST_NODES));

/**
 * The latest samples of one output since it last jumped, and the curve that they suggest: an interpolation where a step
 * ends on a sample or before one, and else a prediction. Either is a cubic where the samples look smooth, and of lower
 * order around a jump or a kink.
 */
export class History {
  /** The output has been seen to stand still within steps over which it changes. */
  isStaircase = false;
  /** Newest first. */
  private readonly ticks = new Float64Array(MOST_SAMPLES);
  private readonly values = new Float64Array(MOST_SAMPLES);
  private count = 0;

  get lastTick(): number {
    return this.count > 0 ? this.ticks[0] : -Infinity;
  }

  get lastChange(): number {
    return this.count > 1 ? this.values[0] - this.values[1] : 0;
  }

  /** Replaces any sample at this tick. */
  add(tick: number, value: number): void {
    if (tick !== this.lastTick) this.move(1, 0);
    this.ticks[0] = tick;
    this.values[0] = value;
  }

  forgetAfter(tick: number): void {
    while (this.count > 0 && this.ticks[0] > tick) this.move(0, 1);
  }

  /** An event has given the sample at this tick another value. Returns whether the earlier ones are of no more use. */
  jump(tick: number, value: number): boolean {
    if (tick !== this.lastTick) this.add(tick, value);
    const change = value - this.values[0];
    // The steps of a sampled signal leave its trend as it is.
    const isBreak = Math.abs(change) > 2 * Math.abs(this.lastChange) + NO_JUMP * Math.abs(value);
    if (isBreak) this.count = 1;
    for (let i = 1; i < this.count; i++) this.values[i] += change;
    this.values[0] = value;
    return isBreak;
  }

  /** The output no longer changes. */
  freeze(tick: number, value: number): void {
    this.count = 0;
    this.add(tick, value);
  }

  /** No sample may lie strictly between the two ticks. */
  over(from: number, to: number, highestOrder: number): Segment {
    const { ticks } = this;
    let before = 0;
    while (before < this.count - 1 && ticks[before] > from) before++;
    const start = ticks[before];
    const length = (before > 0 ? ticks[before - 1] : to) - start;
    if (!(length > 0)) return line(this.values[before], this.values[before]);
    const count = this.tabulate(Math.max(before - 1, 0), start, length);
    const whole = before > 0 ? interpolate(count) : predict(count, highestOrder);
    if (this.isStaircase) whole.doubt = Math.abs(whole.end - whole.start) / 2;
    return partOf(whole, (from - start) / length, (to - start) / length);
  }

  private move(to: number, from: number): void {
    this.ticks.copyWithin(to, from);
    this.values.copyWithin(to, from);
    this.count = Math.min(this.count + to - from, MOST_SAMPLES);
  }

  /** Fills the scratch space from one sample back, with the step as the interval from 0 to 1. Returns the nodes' count. */
  private tabulate(newest: number, start: number, length: number): number {
    let count = 0;
    for (let i = newest; i < this.count && count < MOST_NODES; i++) {
      const node = (this.ticks[i] - start) / length;
      if (count > 0 && nodes[count - 1] - node < LEAST_SPACING) continue;
      nodes[count] = node;
      differences[0][count++] = this.values[i];
    }
    for (let order = 1; order < count; order++) {
      const lower = differences[order - 1];
      for (let i = 0; i + order < count; i++) {
        differences[order][i] = (lower[i] - lower[i + 1]) / (nodes[i] - nodes[i + order]);
      }
    }
    return count;
  }
}

/** The first two nodes are 1 and 0. */
function interpolate(count: number): Segment {
  const [end, start] = [differences[0][0], differences[0][1]];
  const change = Math.abs(end - start);
  if (count < 3 || !(change > 0)) return line(start, end);
  const third = count > 3 ? differences[3][0] : 0;
  const earlyBend = differences[2][0] - third * nodes[2];
  const lateBend = earlyBend + third;
  const isSmooth = count > 4 && isSteady(differences[2]);
  const bend = Math.max(Math.abs(earlyBend), Math.abs(lateBend));
  if (!isSmooth && !(bend <= change / 2)) return line(start, end, Math.min(change / 2, bend / 3));
  // The term of the highest order stands for the first that is missing.
  const order = Math.min(count - 1, 4);
  let doubt = Math.abs(differences[order][0]) / 6;
  for (let i = 2; i < order; i++) doubt *= 0.5 - nodes[i];
  return { start, end, earlyBend, lateBend, doubt, isSmooth };
}

function isSteady([a, b, c]: Float64Array): boolean {
  const [least, most] = [Math.min(a, b, c), Math.max(a, b, c)];
  return least > 0 ? most <= SMOOTH_RATIO * least : most < 0 && least >= SMOOTH_RATIO * most;
}

/** The first node is 0. The order is the one that would have predicted the last two samples best. */
function predict(count: number, highestOrder: number): Segment {
  const start = differences[0][0];
  if (count < 3 || start === differences[0][1]) return line(start, start);
  let order = 0;
  for (let candidate = 1, least = pastError(0, count); candidate <= Math.min(highestOrder, count - 2); candidate++) {
    const error = pastError(candidate, count);
    least *= REQUIRED_GAIN;
    if (error < least) [order, least] = [candidate, error];
  }
  const term = (k: number): number => (k <= order ? differences[k][0] : 0);
  const third = term(3);
  const second = order > 2 ? term(2) + third * (1 - nodes[2]) : term(2);
  const end = start + term(1) + second * (1 - nodes[1]);
  const earlyBend = second - third * nodes[1];
  return { start, end, earlyBend, lateBend: earlyBend + third, doubt: 0, isSmooth: order > 1 };
}

function pastError(order: number, count: number): number {
  let largest = 0;
  for (let sample = 0; sample < 2 && sample + order + 1 < count; sample++) {
    let error = Math.abs(differences[order + 1][sample]);
    for (let i = 1; i <= order + 1; i++) error *= nodes[sample] - nodes[sample + i];
    largest = Math.max(largest, error);
  }
  return largest;
}
