import { RunError } from '../../protocol/errors.js';
import { locateByBisection, locateBySecant } from '../../solvers/roots.js';
import { valueAt, type Signal } from '../polynomial.js';
import { show } from '../ports.js';
import { fitCubic, type Fit } from './cubic.js';
import type { AnyFlow } from './definition.js';
import type { Trajectory } from './trajectory.js';

/** Why a model looks at its continuous outputs. */
export type Occasion = 'period' | 'transition' | 'signal' | 'none';

/** In multiples of the tolerance, which a continuous signal exceeds only by a hair. */
const JUMP = 1000;

/** An output that follows the state. Its fields hold nothing that changes in place, so a shallow copy saves it. */
export abstract class ContinuousOutput {
  constructor(
    readonly name: string,
    private readonly flow: AnyFlow,
    protected readonly trajectory: Trajectory,
  ) {}

  /** What to send now, if anything. The trajectory is known up to the horizon. */
  abstract update(occasion: Occasion, horizon: number): Signal | undefined;

  /** The first tick up to the horizon at which what was sent is no longer good enough, or Infinity. */
  abstract expiry(horizon: number): number;

  protected valueNow(): number {
    this.trajectory.load();
    const value = this.read();
    if (Number.isFinite(value)) return value;
    throw new RunError(`the signal "${this.name}" is ${show(value)}`);
  }

  /** Of the state that is loaded. */
  protected read(): number {
    const { state, context } = this.trajectory.system;
    return this.flow(state, context) as number;
  }

  /** A failure at a trial point counts only if time gets there, when `valueNow` meets it again. */
  protected readAhead(tick: number): number {
    this.trajectory.load(tick);
    try {
      return this.read();
    } catch {
      return NaN;
    }
  }
}

export class SampledOutput extends ContinuousOutput {
  private sent?: number;

  update(occasion: Occasion): number | undefined {
    if (occasion === 'none') return undefined;
    const value = this.valueNow();
    return occasion === 'period' || value !== this.sent ? (this.sent = value) : undefined;
  }

  expiry(): number {
    return Infinity;
  }

  /** Whether what was sent is out of date by this tick, or some way towards it. */
  changesBy(horizon: number): boolean {
    const { tick, tolerance } = this.trajectory;
    const { sent = NaN } = this;
    const differsAt = (share: number) =>
      Math.abs(this.readAhead(tick + Math.floor(share * (horizon - 1 - tick))) - sent) >
      tolerance * (1 + Math.abs(sent));
    return horizon > tick + 1 && [0.4142, 1].some(differsAt);
  }
}

/** Sends a cubic, and the next one when the true value has strayed from it by the tolerance. */
export class PolynomialOutput extends ContinuousOutput {
  /** In ticks. */
  private sent?: Fit;
  private sentAt = 0;
  private sendings = 0;

  update(occasion: Occasion, horizon: number): Signal | undefined {
    const { tick, ticksPerUnit } = this.trajectory;
    const value = this.valueNow();
    const isDue = occasion === 'period' || this.margin(tick, value) <= 0;
    // New slopes at an input are not passed on before they matter, or two coupled models would never leave the instant.
    if (!isDue && occasion !== 'transition') return undefined;
    if (occasion === 'none') this.noteJump(value);
    const fit = this.fit(value, horizon);
    if (!isDue && !this.bendsAway(fit)) return undefined;
    this.sent = fit;
    this.sentAt = tick;
    this.sendings++;
    return fit.polynomial.map((coefficient, power) => coefficient * ticksPerUnit ** power);
  }

  expiry(horizon: number): number {
    const expiry = this.strideToExpiry(horizon);
    return this.findPulse(Math.min(expiry, horizon)) ?? expiry;
  }

  /** Strides that grow fast, which suits a smooth curve. */
  private strideToExpiry(horizon: number): number {
    const now = this.trajectory.tick;
    const marginAt = (tick: number) => this.margin(tick, this.readAhead(tick));
    const longestStride = Math.ceil((horizon - now) / 4);
    let stride = Math.ceil(this.sent!.span / 2);
    for (let low = now; low < horizon; stride = Math.ceil(1.5 * stride)) {
      const high = Math.min(low + Math.min(stride, longestStride), horizon);
      const margin = marginAt(high);
      if (margin <= 0) return locateBySecant(low, high, marginAt(low), margin, marginAt);
      low = high;
    }
    return Infinity;
  }

  /** The start of what those strides have passed over, before `end`. */
  private findPulse(end: number): number | undefined {
    const { trajectory } = this;
    const marginAt = (tick: number) => this.margin(tick, this.readAhead(tick));
    for (let low = trajectory.tick, high; (high = low + trajectory.probeGap(low, this.sendings)) < end; low = high) {
      const value = this.readAhead(high);
      if (this.margin(high, value) < -this.allowance(value))
        return locateByBisection(low, high, (at) => marginAt(at) <= 0);
    }
    return undefined;
  }

  /** One that no event of the model explains. */
  private noteJump(value: number): void {
    const { trajectory, sent } = this;
    const change = sent ? value - valueAt(sent.polynomial, trajectory.tick - this.sentAt) : 0;
    if (Math.abs(change) > JUMP * this.allowance(value)) trajectory.noteJump(`the signal "${this.name}"`, change > 0);
  }

  private allowance(value: number): number {
    return this.trajectory.tolerance * (1 + Math.abs(value));
  }

  /** Above 0 while what was sent is within the tolerance of this value. */
  private margin(tick: number, value: number): number {
    if (!this.sent || !Number.isFinite(value)) return -1;
    const promised = valueAt(this.sent.polynomial, tick - this.sentAt);
    return this.allowance(value) - Math.abs(value - promised);
  }

  private fit(value: number, horizon: number): Fit {
    const { tick } = this.trajectory;
    return fitCubic((ticks) => this.readAhead(tick + ticks), this.allowance(value) / 4, horizon - tick);
  }

  /** Whether a transition that left the value alone has changed its course. */
  private bendsAway({ polynomial, span }: Fit): boolean {
    const soon = Math.min(span, this.sent!.span) / 16;
    return this.margin(this.trajectory.tick + soon, valueAt(polynomial, soon)) <= 0;
  }
}
