import { DenseStep, type Method, type Step } from '../method.js';
import { type Problem, underflows } from '../problem.js';
import { DormandPrince } from './dormand-prince.js';
import { Rosenbrock } from './rosenbrock.js';
import type { Scheme } from './scheme.js';

export interface AdaptiveSettings {
  tolerance: number;
  maxStep: number;
  /** Whether stiffness brings in the Rosenbrock method, or only advice. */
  maySwitch: boolean;
}

interface Memory {
  /** The step size to try next. */
  size: number;
  isStiff: boolean;
  /** Steps that suggest that `isStiff` is wrong, less those that suggest that it is right. */
  doubt: number;
}

const FRESH: Memory = { size: 1e-6, isStiff: false, doubt: 0 };

/** Dormand-Prince is stable up to a step of 3.3 over the fastest rate. Accuracy alone would keep it far below. */
const STIFF_ABOVE = 2;
const EASY_BELOW = 1;
const DOUBT_TO_TURN_STIFF = 500;
const DOUBT_TO_TURN_EASY = 50;
/** Beyond this, a dense Jacobian at each step is unlikely to pay. */
const MOST_STATES_TO_SWITCH = 300;

const SWITCHED = 'the model is stiff, so the solver switched from rk45 to a Rosenbrock method (RODAS)';
const ADVICE = 'the model is stiff, which makes rk45 slow; solver cvode suits it better';

/** Runge-Kutta steps with error control. Stiffness is judged from the steps alone, so every machine agrees on it. */
export class AdaptiveMethod implements Method<Memory> {
  private readonly explicit: Scheme;
  private implicit?: Scheme;
  private readonly maySwitch: boolean;
  private readonly state: Float64Array;
  private readonly slope: Float64Array;
  private time = 0;
  private memory = FRESH;

  constructor(
    private readonly problem: Problem,
    private readonly settings: AdaptiveSettings,
  ) {
    this.explicit = new DormandPrince(problem, settings.tolerance);
    this.maySwitch = settings.maySwitch && problem.size <= MOST_STATES_TO_SWITCH;
    this.state = new Float64Array(problem.size);
    this.slope = new Float64Array(problem.size);
  }

  start(state: Float64Array, memory = FRESH): void {
    this.time = 0;
    this.memory = memory;
    this.state.set(state);
    if (!this.problem.derivatives(0, this.state, this.slope)) throw this.problem.obstacle(0);
  }

  step(barrier: number): Step<Memory> {
    const { time, state, slope } = this;
    const scheme = this.scheme();
    let wanted = Math.min(this.memory.size, this.settings.maxStep);
    for (let isRetry = false; ; isRetry = true) {
      if (underflows(wanted, time)) throw this.problem.obstacle(time);
      // Stretch a little rather than leave a sliver before the barrier.
      const end = time + 1.01 * wanted >= barrier ? barrier : time + wanted;
      const size = end - time;
      const error = scheme.attempt(time, size, state, slope, isRetry);
      const ideal = size * Math.max(0.2, 0.8 * error ** (-1 / scheme.errorOrder));
      if (error > 1) {
        wanted = ideal;
        continue;
      }
      const nextSize = Math.min(ideal, isRetry ? size : Math.max(5 * size, wanted));
      const memory = (this.memory = this.judgeStiffness(nextSize, size * scheme.fastestRate()));
      const notice = memory.isStiff ? (this.maySwitch ? SWITCHED : ADVICE) : undefined;
      const step = new DenseStep(time, end, scheme.denseOutput(size, state), scheme.terms, memory, notice);
      this.time = end;
      state.set(scheme.next);
      slope.set(scheme.nextSlope);
      this.problem.statistics.steps++;
      return step;
    }
  }

  private scheme(): Scheme {
    if (!this.memory.isStiff || !this.maySwitch) return this.explicit;
    return (this.implicit ??= new Rosenbrock(this.problem, this.settings.tolerance));
  }

  private judgeStiffness(size: number, stepTimesRate: number): Memory {
    const { isStiff } = this.memory;
    const contradicts = isStiff ? stepTimesRate < EASY_BELOW : stepTimesRate > STIFF_ABOVE;
    const doubt = Math.max(0, this.memory.doubt + (contradicts ? 1 : -1));
    if (doubt < (isStiff ? DOUBT_TO_TURN_EASY : DOUBT_TO_TURN_STIFF)) return { size, isStiff, doubt };
    return { size, isStiff: !isStiff, doubt: 0 };
  }
}
