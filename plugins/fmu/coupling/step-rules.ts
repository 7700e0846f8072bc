import type { StableSteps } from './stability.js';

/** Chooses the lengths of a system's steps, in ticks. */
export interface StepRule {
  /** The end of the next step, `limit` at most. */
  next(now: number, limit: number, stable: StableSteps): number;
  /** Whether a step with this error may stand. If not, the next one is shorter. */
  accepts(length: number, error: number): boolean;
  /** A step has been taken for good. An error is a share of the signal's size. */
  note(length: number, error: number): void;
  /** The signals have no history from this tick on. */
  restart(now: number): void;
}

/** The first step with no history is this share of a whole one. */
const FIRST_SHARE = 1 / 64;
/** A step that is too long for a stiff cycle is cut into parts, if this many will do. */
const MOST_PARTS = 16;

/** From one communication point to the next. Where inputs are predicted, a few doubling steps first gather a history. */
export class FixedSteps implements StepRule {
  private restartTick = -Infinity;

  constructor(
    private readonly length: number,
    private readonly predicts: boolean,
  ) {}

  next(now: number, limit: number, { longestForLines }: StableSteps): number {
    const parts = longestForLines < this.length / MOST_PARTS ? 1 : Math.ceil((limit - now) / longestForLines);
    const end = parts > 1 ? now + Math.ceil((limit - now) / parts) : limit;
    const length = Math.max(Math.ceil(FIRST_SHARE * this.length), now - this.restartTick);
    return this.predicts && now + 1.25 * length < end ? now + length : end;
  }

  accepts(): boolean {
    return true;
  }

  note(): void {}

  restart(now: number): void {
    this.restartTick = now;
  }
}

/** Errors add up from step to step, so each may use only this share of the tolerance. */
const SHARE_OF_TOLERANCE = 0.4;
/** Steps aim at this share of their allowance, so that few are rejected. */
const SAFETY = 0.4;
/** A step may be this much longer than wanted, if that saves one. */
const STRETCH = 0.1;
const MOST_GROWTH = 2;
const MOST_SHRINKAGE = 0.2;
/** A middle value among the orders, from 2 to 4, at which errors shrink with the step. */
const ORDER = 3;

/** As long as the tolerance allows, but never past a communication point. */
export class ControlledSteps implements StepRule {
  private readonly allowance: number;
  /** The error of a jump does not shrink with the step, but over so short a one it does no harm. */
  private readonly shortest: number;
  private length: number;

  constructor(
    private readonly outputStep: number,
    tolerance: number,
  ) {
    this.allowance = SHARE_OF_TOLERANCE * tolerance;
    this.shortest = Math.ceil(outputStep * Math.min(this.allowance, 1e-4));
    this.length = outputStep;
  }

  next(now: number, limit: number, stable: StableSteps): number {
    const length = Math.max(1, Math.min(Math.max(this.length, this.shortest), stable.longestForCubics / (1 + STRETCH)));
    // Even steps up to the limit leave no sliver.
    const count = Math.ceil((limit - now) / length - STRETCH);
    return count <= 1 ? limit : now + Math.ceil((limit - now) / count);
  }

  accepts(length: number, error: number): boolean {
    if (!(error > this.allowance) || length <= 2 * this.shortest) return true;
    this.note(length, error);
    return false;
  }

  note(length: number, error: number): void {
    const factor = ((SAFETY * this.allowance) / error) ** (1 / ORDER) || MOST_SHRINKAGE;
    // A step that something else has cut short says little about a whole one.
    if (factor >= 1 && length < this.length / MOST_GROWTH) return;
    this.length = Math.min(length * Math.min(Math.max(factor, MOST_SHRINKAGE), MOST_GROWTH), this.outputStep);
  }

  /** With no history the first step is held, and may not be one that can be rejected. */
  restart(): void {
    this.length = Math.min(this.length * FIRST_SHARE, this.outputStep * this.allowance);
  }
}
