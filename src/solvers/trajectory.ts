import { RunError } from '../protocol/errors.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Method, Step } from './method.js';
import type { Problem } from './problem.js';
import type { SolverContext } from './types.js';

const STEPS_BETWEEN_PACE_CHECKS = 100_000;

/** A method's steps from the committed tick on, addressed by tick. */
export class Trajectory {
  /** The last tick that the steps reach. */
  end = 0;
  private origin = 0;
  private readonly initial: Float64Array;
  private steps: { step: Step; lastTick: number }[] = [];
  private memory: unknown;
  private readonly slowestPace: number;
  private readonly lap = { steps: 0, start: 0 };
  private readonly notices = new Set<string>();

  constructor(
    private readonly problem: Problem,
    private readonly method: Method,
    private readonly context: SolverContext,
  ) {
    this.initial = new Float64Array(problem.size);
    this.slowestPace = Math.min(10 / context.ticksPerUnit, 1e-9 * (context.stop - context.start));
  }

  restart(tick: number, state: ArrayLike<number>): void {
    this.origin = this.end = tick;
    this.initial.set(state);
    this.steps = [];
    this.lap.steps = this.lap.start = 0;
  }

  /** Steps on until at least one more tick is covered. Throws what the method throws. */
  extend(barrier: number): void {
    const { ticksPerUnit } = this.context;
    const barrierTime = this.elapsed(barrier);
    if (this.end === this.origin) {
      this.problem.restart(toTime(this.origin, ticksPerUnit), this.initial);
      this.method.start(this.initial, this.memory, barrierTime);
    }
    for (;;) {
      const step = this.method.step(barrierTime);
      this.checkPace(step.end);
      const nearest = this.origin + toTick(step.end, ticksPerUnit);
      const reached = this.elapsed(nearest) <= step.end ? nearest : nearest - 1;
      const lastTick = step.end >= barrierTime ? barrier : Math.min(reached, barrier - 1);
      if (lastTick <= this.end) continue;
      this.steps.push({ step, lastTick });
      this.end = lastTick;
      return;
    }
  }

  /** Forgets the steps that end before this tick, and says how many they were. */
  commit(tick: number): number {
    if (tick === this.origin || this.steps.length === 0) return 0;
    const current = this.indexAt(tick);
    for (let i = 0; i <= current; i++) this.announce(this.steps[i].step.notice);
    this.memory = this.steps[current].step.memory;
    if (current > 0) this.steps.splice(0, current);
    return current;
  }

  /** Past `end`, the last step is extrapolated. */
  stateAt(tick: number, out: Float64Array): void {
    if (tick === this.origin || this.steps.length === 0) out.set(this.initial);
    else this.steps[this.indexAt(tick)].step.stateAt(this.elapsed(tick), out);
  }

  polynomialAt(tick: number, state: number): number[] {
    if (this.steps.length === 0) return [this.initial[state]];
    return this.steps[this.indexAt(tick)].step.polynomialAt(this.elapsed(tick), state);
  }

  private indexAt(tick: number): number {
    let low = 0;
    let high = this.steps.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.steps[middle].lastTick >= tick) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private elapsed(tick: number): number {
    return toTime(tick - this.origin, this.context.ticksPerUnit);
  }

  private announce(notice: string | undefined): void {
    if (notice === undefined || this.notices.has(notice)) return;
    this.notices.add(notice);
    this.context.warn(notice);
  }

  private checkPace(time: number): void {
    const { lap } = this;
    if (++lap.steps < STEPS_BETWEEN_PACE_CHECKS) return;
    const pace = (time - lap.start) / lap.steps;
    if (pace < this.slowestPace) {
      throw new RunError(`the solver's steps have shrunk to ${pace.toPrecision(2)} s, so the run would never end`, {
        hint: 'A state may be growing without bound, or a derivative may jump where the model declares no event. If the model is stiff, try solver cvode.',
      });
    }
    [lap.steps, lap.start] = [0, time];
  }
}
