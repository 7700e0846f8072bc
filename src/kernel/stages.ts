/** Up to here, a microstep can be divided without round-off. */
const MICROSTEPS_A_TICK = 2 ** 52;

/**
 * Divides the microsteps of a tick into stages, and a stage into rounds. Each has room for `maxMicrosteps` of the next
 * smaller part, so all that one round sets off has ended before the next one begins, on whichever host. To wait for
 * others is then only to be due at a higher microstep. A run in which nothing waits never leaves the first round.
 */
export class Stages {
  /** As `maxMicrosteps`, unless there are too many stages to make room for that. */
  readonly maxRounds: number;
  private readonly roundLength: number;
  private readonly stageLength: number;

  constructor(
    lastStage: number,
    readonly maxMicrosteps: number,
  ) {
    // The spare places keep what passes a limit within its round or stage, until it is seen.
    this.roundLength = maxMicrosteps + 2;
    this.maxRounds = Math.min(maxMicrosteps, Math.floor(MICROSTEPS_A_TICK / this.roundLength / (lastStage + 1)) - 2);
    this.stageLength = (this.maxRounds + 2) * this.roundLength;
  }

  /** The first microstep, from this one on, that begins a round of the stage. */
  nextRound(stage: number, microstep: number): number {
    return Math.max(stage * this.stageLength, Math.ceil(microstep / this.roundLength) * this.roundLength);
  }

  /** The microstep of an agent's event after so many further ones in a row. It stops at the limits. */
  afterEvents(stage: number, microstep: number, events: number): number {
    if (stage === 0) return microstep + Math.min(events, this.maxMicrosteps - this.stepOf(microstep));
    const first = this.nextRound(stage, microstep);
    return first + Math.min(events, this.maxRounds - this.roundOf(first)) * this.roundLength;
  }

  /** How far the microstep lies within its round. */
  stepOf(microstep: number): number {
    return microstep % this.roundLength;
  }

  roundOf(microstep: number): number {
    return Math.floor((microstep % this.stageLength) / this.roundLength);
  }
}
