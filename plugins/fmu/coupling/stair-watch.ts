import type { SteppedMember } from './member.js';

const FIRST_LOOK = 8;
/** Fewer steps in a row might be chance jumps. */
const STAIRS_IN_A_ROW = 3;

/**
 * Finds outputs that only move at the end of each step, as a sampled controller's do. Their samples may lie on a smooth
 * curve, but to follow that curve advances them by half a step. So now and then a step is taken in two halves.
 */
export class StairWatch {
  private steps = 0;
  private nextLook = FIRST_LOOK;
  /** By tap. */
  private readonly stairs: Int32Array;
  /** The taps at the start and in the middle of a step that is being looked at. */
  private seen?: { start: Float64Array; middle: Float64Array };

  constructor(private readonly member: SteppedMember) {
    this.stairs = new Int32Array(member.histories.length);
  }

  /** With the inputs given: takes the first half of the step, if a look is due. */
  beforeStep(from: number, to: number): void {
    const { driver, taps, frame } = this.member;
    const mayLook = this.stairs.length > 0 && !frame.hasFixedStep && !frame.usesEventMode && driver.mayStep;
    if (++this.steps < this.nextLook || !mayLook || to - from < 2) return;
    const start = Float64Array.from(this.member.histories, (history) => history.over(from, from + 1, 0).start);
    driver.stepOn(from + Math.floor((to - from) / 2));
    if (!driver.mayStep) return;
    taps.read();
    this.seen = { start, middle: taps.values.slice() };
  }

  /** With the taps read at the step's end. */
  afterStep(): void {
    const { seen, stairs, member } = this;
    if (!seen) return;
    this.seen = undefined;
    member.taps.values.forEach((end, i) => {
      stairs[i] = seen.middle[i] === seen.start[i] && end !== seen.start[i] ? stairs[i] + 1 : 0;
      member.histories[i].isStaircase ||= stairs[i] === STAIRS_IN_A_ROW;
    });
    if (!stairs.some((count) => count > 0 && count < STAIRS_IN_A_ROW)) this.nextLook = 4 * this.steps;
  }
}
