import { RunError } from '../protocol/errors.js';
import type { OdeSystem, SolverStatistics } from './types.js';

/** The method cannot get on, though the system can be evaluated. */
export class Standstill extends RunError {}

/** A system as the methods see it: time counts from the last restart, and a failed evaluation can be retried. */
export class Problem {
  readonly size: number;
  readonly nominals: Float64Array;
  readonly statistics: SolverStatistics = { steps: 0, derivatives: 0, indicatorCalls: 0 };
  /** The model's time at the last restart. */
  origin = 0;
  private fault?: { explain: () => unknown; time: number };

  constructor(readonly system: OdeSystem) {
    this.size = system.stateCount;
    this.nominals = new Float64Array(this.size);
  }

  restart(origin: number, state: Float64Array): void {
    this.origin = origin;
    this.fault = undefined;
    const { nominals } = this.system;
    for (let i = 0; i < this.size; i++) {
      const nominal = Math.abs(nominals?.[i] ?? 1);
      this.nominals[i] = nominal > 0 && nominal < Infinity ? nominal : 1;
      if (!Number.isFinite(state[i])) throw new RunError(`${this.nameOf(i)} is ${state[i]}`);
    }
  }

  /** False if the system throws or a derivative is not finite. */
  derivatives(time: number, state: Float64Array, out: Float64Array, only?: readonly number[]): boolean {
    const count = only ? only.length : this.size;
    this.statistics.derivatives += count;
    try {
      this.system.derivatives(this.origin + time, state, out, only);
    } catch (error) {
      this.fault = { explain: () => error, time };
      return false;
    }
    for (let k = 0; k < count; k++) {
      const i = only ? only[k] : k;
      if (!Number.isFinite(out[i])) return this.refuse(time, i, out[i]);
    }
    return true;
  }

  /** Why a method cannot get past `time`: an evaluation that failed there or just after, or else step underflow. */
  obstacle(time: number): unknown {
    const { fault } = this;
    if (fault && Math.abs(fault.time - time) <= NEARBY * Math.max(time, Math.abs(this.origin), 1)) {
      return fault.explain();
    }
    return new Standstill("the solver's step has shrunk to nothing", {
      hint: 'A state may be growing without bound, or a derivative may jump where the model declares no event.',
    });
  }

  /** About `gap`, but such that the system sees exactly this difference of times, as a difference quotient needs. */
  representable(time: number, gap: number): number {
    const now = this.origin + time;
    return now + Math.max(gap, 16 * Number.EPSILON * Math.max(Math.abs(now), time)) - now;
  }

  nameOf(state: number): string {
    return this.system.stateNames?.[state] ?? `state ${state + 1}`;
  }

  indicatorNameOf(indicator: number): string {
    return this.system.indicatorNames?.[indicator] ?? `event indicator ${indicator + 1}`;
  }

  private refuse(time: number, state: number, value: number): false {
    const explain = () =>
      new RunError(`the derivative of ${this.nameOf(state)} is ${value}`, {
        hint: 'Look for a division by zero, or the root or logarithm of a negative number.',
      });
    this.fault = { explain, time };
    return false;
  }
}

const NEARBY = 1e-6;

/** Whether a step is lost in the rounding of the time that it starts from. */
export function underflows(size: number, time: number): boolean {
  return !(size > Math.max(8 * Number.EPSILON * time, 1e-100));
}
