import type { OdeSystem } from '../../../src/solvers/index.js';
import type { Equations } from './equations.js';

/** What ties several FMUs' equations together. */
export interface Ties {
  /** Passes values along the links, at the points that the FMUs are aimed at. */
  settle(): void;
  /** As `OdeSystem.dependencies`, for the joint state. */
  dependencies: (readonly number[] | undefined)[];
  /** Told before each FMU's call, so that a failure can be blamed on it. */
  turnTo(part: Equations): void;
}

/** Where one FMU lies in the joint vectors. */
export interface Slot {
  part: Equations;
  firstState: number;
  firstIndicator: number;
  /** Its own time is the first FMU's times this. */
  pace: number;
}

export function slotsOf(parts: readonly Equations[]): Slot[] {
  let [states, indicators] = [0, 0];
  return parts.map((part) => {
    const pace = parts[0].frame.timeline.ticksPerUnit / part.frame.timeline.ticksPerUnit;
    const slot = { part, firstState: states, firstIndicator: indicators, pace };
    states += part.stateCount;
    indicators += part.indicatorCount;
    return slot;
  });
}

export const statesOf = ({ part, firstState }: Slot, vector: Float64Array): Float64Array =>
  vector.subarray(firstState, firstState + part.stateCount);

/** Linked model-exchange FMUs as one set of equations. An FMU that has ended stands still. */
export class JointEquations implements OdeSystem {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly dependencies: Ties['dependencies'];
  readonly stateNames: string[];
  readonly indicatorNames: string[];

  constructor(
    private readonly slots: readonly Slot[],
    private readonly ties: Ties,
  ) {
    this.dependencies = ties.dependencies;
    this.stateNames = slots.flatMap(({ part }) =>
      Array.from(part.state, (_, i) => `${part.stateNames?.[i] ?? `state ${i + 1}`} of "${part.frame.context.name}"`),
    );
    this.indicatorNames = slots.flatMap(({ part }) =>
      part.indicatorNames.map((name) => `${name} of "${part.frame.context.name}"`),
    );
    this.stateCount = this.stateNames.length;
    this.indicatorCount = this.indicatorNames.length;
  }

  get nominals(): number[] {
    return this.slots.flatMap(({ part }) => Array.from(part.state, (_, i) => part.nominals?.[i] ?? 1));
  }

  derivatives(time: number, state: Float64Array, out: Float64Array): void {
    this.aim(time, state);
    for (const slot of this.slots) {
      const { part, pace } = slot;
      const own = statesOf(slot, out).fill(0);
      if (own.length === 0 || part.frame.modes.hasEnded) continue;
      this.ties.turnTo(part);
      part.derivatives(time * pace, statesOf(slot, state), own);
      if (pace !== 1) for (let i = 0; i < own.length; i++) own[i] *= pace;
    }
  }

  indicators(time: number, state: Float64Array, out: Float64Array): void {
    this.aim(time, state);
    for (const slot of this.slots) {
      const { part, pace, firstIndicator } = slot;
      const own = out.subarray(firstIndicator, firstIndicator + part.indicatorCount).fill(1);
      if (own.length === 0 || part.frame.modes.hasEnded) continue;
      this.ties.turnTo(part);
      part.indicators(time * pace, statesOf(slot, state), own);
    }
  }

  private aim(time: number, state: Float64Array): void {
    for (const slot of this.slots) slot.part.aim(time * slot.pace, statesOf(slot, state));
    this.ties.settle();
  }
}
