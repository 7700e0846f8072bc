import type { Agent } from './agent.js';

type Place = Pick<Agent, 'stage' | 'turn' | 'turns'>;

/** Up to here, a microstep can be divided without round-off. */
const MICROSTEPS_A_TICK = 2 ** 52;

/**
 * Divides the microsteps of a tick into stages, and a stage into rounds. Each has room for `maxMicrosteps` of the next
 * smaller part, so all that one round sets off has ended before the next one begins, on whichever host. To wait for
 * others is then only to be due at a higher microstep. A run in which nothing waits never leaves the first round.
 *
 * The waiting agents of a loop with weak links share a stage, and take its rounds in turns.
 *
 * All stages together are a pass. A tick has a further pass whenever the caller of a stepped run sends values in it.
 */
export class Stages {
  /** As `maxMicrosteps`, unless there are too many stages to make room for that. */
  readonly maxRounds: number;
  readonly passLength: number;
  readonly maxPasses: number;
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
    this.passLength = (lastStage + 1) * this.stageLength;
    this.maxPasses = Math.floor((2 * MICROSTEPS_A_TICK) / this.passLength);
  }

  /** The first microstep, from this one on, that begins a round of the stage. The one after the last is the next pass. */
  nextRound(stage: number, microstep: number): number {
    const first = this.startOfPass(microstep) + stage * this.stageLength;
    return Math.max(first, Math.ceil(microstep / this.roundLength) * this.roundLength);
  }

  /** The first microstep, from this one on, that begins a round in which a waiting agent may have an event. */
  nextTurn({ stage, turn, turns }: Place, microstep: number): number {
    const first = this.nextRound(stage, microstep);
    return turns === 1 ? first : this.afterRounds(first, (turn + turns - (this.roundOf(first) % turns)) % turns);
  }

  /** The microstep of an agent's event after so many further ones in a row. It stops at the limits. */
  afterEvents(place: Place, microstep: number, events: number): number {
    if (place.stage === 0) return microstep + Math.min(events, this.maxMicrosteps - this.stepOf(microstep));
    return this.afterRounds(this.nextTurn(place, microstep), events * place.turns);
  }

  private afterRounds(first: number, rounds: number): number {
    return first + Math.min(rounds, Math.max(0, this.maxRounds - this.roundOf(first))) * this.roundLength;
  }

  startOfPass(microstep: number): number {
    return microstep < this.passLength ? 0 : microstep - (microstep % this.passLength);
  }

  /** How far the microstep lies within its round. */
  stepOf(microstep: number): number {
    return microstep % this.roundLength;
  }

  roundOf(microstep: number): number {
    return Math.floor((microstep % this.stageLength) / this.roundLength);
  }
}
