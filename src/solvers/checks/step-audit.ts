import type { Piece } from '../method.js';
import type { Notices } from '../notices.js';
import { briefBounce } from './bounce.js';
import { Defect, type Oversight } from './defect.js';
import { Drift } from './drift.js';
import type { Gauge } from './gauge.js';
import { findJump } from './jumps.js';
import { SlidingWatch } from './sliding.js';
import { NO_PULSES, type Pulses, type Spacing } from './spacing.js';

/** What the steps so far have taught. It is replaced, not changed, so that a restart can go back to an earlier one. */
export interface Lessons {
  readonly pulses: Pulses;
  /** The most error that jumps in time can have caused, relative to the states. */
  readonly jumpError: number;
  /** The method has been caught out. Now no step may span a jump in time, or be longer than a pulse. */
  readonly isWary: boolean;
}

export const NO_LESSONS: Lessons = { pulses: NO_PULSES, jumpError: 0, isWary: false };

const MOST_JUMP_ERROR = 1e-3;
/** A method that meets a jump shortens its steps by far more than this. */
const COLLAPSE = 16;
/** A step over a kink or a jump that the method has seen is rough, but good enough. */
const EXCESS_AT_A_KINK = 10;
/** How much of a step's length is remembered at the next. */
const FADING = 0.8;
const TICKS_TO_A_STUCK_JUMP = 4;

/**
 * Checks a method's steps for what error control cannot see: a pulse between the points that it evaluates, and the
 * error at a jump. It leaves a sound sequence of steps exactly as it is.
 */
export class StepAudit {
  lessons = NO_LESSONS;
  /** The steps since the start of the run. */
  steps = 0;
  lastCrossing = -Infinity;
  readonly sliding: SlidingWatch;
  readonly drift: Drift;
  private readonly defect: Defect;
  private readonly state: Float64Array;
  private lastProbe = 0;
  private nextProbe = 0;
  private recentLength = 0;

  constructor(
    private readonly gauge: Gauge,
    private readonly spacing: Spacing,
    notices: Notices,
  ) {
    this.sliding = new SlidingWatch(gauge, notices);
    this.drift = new Drift(gauge, notices);
    this.defect = new Defect(gauge, this.drift);
    this.state = gauge.vector();
  }

  restart(tick: number, lessons: Lessons, steps: number): void {
    this.lessons = lessons;
    this.steps = steps;
    this.recentLength = 0;
    this.defect.forget();
    this.probeAfter(tick);
  }

  gapAt(tick: number): number {
    return this.spacing.gapAt(tick, this.lessons.pulses, this.steps / 2);
  }

  /** In units of time. */
  longestStepAt(tick: number): number {
    const { isWary, pulses } = this.lessons;
    return isWary ? Math.max(1.8 * this.spacing.pulseGap(tick, pulses), 1) / this.gauge.ticksPerUnit : Infinity;
  }

  /** How long a bounce from this state lasts, if a method whose first step is so long would lose or distort it. */
  lostBounce(tick: number, state: Float64Array, firstStep: number): number | undefined {
    return tick <= this.lastCrossing ? briefBounce(this.gauge, tick, state, firstStep) : undefined;
  }

  /** The tick of a jump in time between these two, if the piece must be taken again so as to end before it. */
  jumpIn(piece: Piece, low: number, high: number): number | undefined {
    const { gauge, state, lessons } = this;
    const length = piece.lastTick - piece.firstTick;
    this.recentLength = Math.max(length, FADING * this.recentLength);
    // A step of QSS is a batch, whose length does not show it.
    if (!lessons.isWary && COLLAPSE * length > this.recentLength && gauge.accuracy.key !== 'quantum') return undefined;
    if (gauge.size === 0 || gauge.problem.system.readsTime === false || this.sliding.isSliding) return undefined;
    const load = (tick: number) => (piece.step.stateAt((tick - piece.origin) / gauge.ticksPerUnit, state), state);
    const duration = length / gauge.ticksPerUnit;
    const least = gauge.errorsOf(load(high)).map((error) => error / duration / 100);
    const jump = findJump((tick, out) => gauge.derivatives(tick, load(tick), out), low, high, least);
    if (!jump) return undefined;
    const [before, after] = [gauge.vector(), gauge.vector()];
    if (!gauge.derivatives(jump.at - 1, load(jump.at), before) || !gauge.derivatives(jump.at, state, after))
      return undefined;
    const isInTime = (after[jump.state] - before[jump.state]) / jump.size > 0.5;
    if (!isInTime) return undefined;
    const error = Math.min(Math.abs(jump.size) * duration, gauge.accuracy.slack * gauge.errorOf(state, jump.state));
    const jumpError = lessons.jumpError + error / gauge.scaleOf(state, jump.state);
    const pulses = this.spacing.afterJump(lessons.pulses, this.nameOf(jump.state), jump.at, jump.size > 0);
    this.learn(piece.firstTick, { pulses, jumpError, isWary: lessons.isWary || jumpError > MOST_JUMP_ERROR });
    return this.lessons.isWary ? jump.at : undefined;
  }

  /** The tick of a jump in time next to this one, at which the method has got stuck. */
  jumpNear(tick: number, state: Float64Array, barrier: number): number | undefined {
    const { gauge } = this;
    const now = gauge.vector();
    if (!gauge.derivatives(tick, state, now)) return undefined;
    const path = (at: number, out: Float64Array) => gauge.derivatives(at, state, out);
    const least = gauge.errorsOf(state).map((error, i) => Math.max(error, Math.abs(now[i]) / 100));
    const jump = findJump(path, tick - TICKS_TO_A_STUCK_JUMP, Math.min(tick + TICKS_TO_A_STUCK_JUMP, barrier), least);
    if (!jump) return undefined;
    this.learn(tick, { ...this.lessons, isWary: true });
    return jump.at;
  }

  /**
   * Probes the latest piece up to a tick, and on to the next probe, so that no later finding reaches back before that
   * tick. Gives the tick from which the piece is wrong, and a later one that the method has to evaluate.
   */
  probe(piece: Piece, tick: number): { from: number; through: number } | undefined {
    if (this.gauge.size === 0) return undefined;
    while (this.lastProbe < tick && this.nextProbe <= piece.lastTick) {
      const probe = this.nextProbe;
      const sound = Math.max(this.lastProbe, piece.firstTick);
      const isInside = probe > sound && probe < piece.lastTick;
      // The tiny steps of a sliding state are all rough. A long one is an implicit method that has lost its way.
      const isRough =
        this.sliding.isSliding && piece.lastTick - piece.firstTick < this.spacing.gapAt(probe, NO_PULSES, 0);
      const oversight = isInside && !isRough && this.defect.inspect(piece, sound, probe, probe - this.lastProbe);
      if (!oversight || !this.matters(oversight)) {
        this.probeAfter(probe);
        continue;
      }
      const { tick: from, state, width } = oversight;
      const { pulses, jumpError } = this.lessons;
      const learnt = width === undefined ? pulses : this.spacing.afterPulse(pulses, this.nameOf(state), from, width);
      this.lessons = { pulses: { ...learnt, edges: {} }, jumpError, isWary: true };
      this.probeAfter(from);
      return { from, through: probe };
    }
    return undefined;
  }

  private matters({ width, peak }: Oversight): boolean {
    return this.lessons.isWary || width !== undefined || peak > EXCESS_AT_A_KINK;
  }

  private learn(tick: number, lessons: Lessons): void {
    this.lessons = lessons;
    this.nextProbe = Math.min(this.nextProbe, tick + this.gapAt(tick));
  }

  private probeAfter(tick: number): void {
    this.lastProbe = tick;
    this.nextProbe = tick + this.gapAt(tick);
  }

  private nameOf(state: number): string {
    return `the derivative of ${this.gauge.problem.nameOf(state)}`;
  }
}
