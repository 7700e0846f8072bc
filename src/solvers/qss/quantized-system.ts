import { type Problem, underflows } from '../problem.js';
import { Cubics } from './cubics.js';
import { Dependencies, type Group } from './dependencies.js';

/**
 * The states x, the quantized states q, and x' = f(t, q) between them. A system gives only values of f, so the
 * higher derivatives of x come from differences along q. Those take in any direct dependence on time as well.
 */
export class QuantizedSystem {
  readonly x: Cubics;
  readonly q: Cubics;
  readonly dependencies: Dependencies;
  private readonly trial: Float64Array;
  private readonly samples: Float64Array[];

  constructor(private readonly problem: Problem) {
    this.x = new Cubics(problem.size);
    this.q = new Cubics(problem.size);
    this.dependencies = new Dependencies(problem.system);
    [this.trial, ...this.samples] = Array.from({ length: 4 }, () => new Float64Array(problem.size));
  }

  reset(state: Float64Array): void {
    this.trial.set(state);
    for (let i = 0; i < state.length; i++) {
      this.x.set(i, 0, state[i], 0, 0, 0);
      this.q.set(i, 0, state[i], 0, 0, 0);
    }
  }

  /** Lets q start from x, with one term less. */
  follow(state: number, time: number, order: number): void {
    const { x } = this;
    const slope = order > 1 ? x.slope(state, time) : 0;
    this.q.set(state, time, x.value(state, time), slope, order > 2 ? x.square(state, time) : 0, 0);
  }

  /** Gives the group's states new polynomials of this order, from values of f that lie about `gap` apart. */
  fit(group: Group, time: number, order: number, gap: number): void {
    const { problem, samples, x } = this;
    const [now, soon, later] = samples;
    if (!this.evaluate(group, time, now)) throw problem.obstacle(time);
    let d = problem.representable(time, gap);
    while (order > 1) {
      if (this.evaluate(group, time + d, soon) && (order < 3 || this.evaluate(group, time + 2 * d, later))) break;
      if (underflows((gap /= 4), time)) throw problem.obstacle(time);
      d = problem.representable(time, gap);
    }
    for (const i of group.derivatives) {
      const rise = order > 1 ? soon[i] - now[i] : 0;
      const bend = order > 2 ? later[i] - soon[i] - rise : 0;
      x.set(i, time, x.value(i, time), now[i], (rise - bend / 2) / (2 * d), bend / (6 * d * d));
    }
  }

  /** How far the slope of the state's polynomial is from f at this time. Infinity if f cannot be evaluated. */
  defect(state: number, time: number): number {
    const [slopes] = this.samples;
    if (!this.evaluate(this.dependencies.of(state), time, slopes)) return Infinity;
    return Math.abs(slopes[state] - this.x.slope(state, time));
  }

  /** ∂f/∂q of a state whose polynomial was fitted at this time, if that is negative; otherwise 0. */
  damping(state: number, time: number, nudge: number): number {
    if (!this.dependencies.readsItself(state)) return 0;
    const [slopes] = this.samples;
    const group = this.dependencies.of(state);
    this.place(group, time);
    this.trial[state] += nudge;
    if (!this.problem.derivatives(time, this.trial, slopes, group.derivatives)) return 0;
    return Math.min(0, (slopes[state] - this.x.slope(state, time)) / nudge);
  }

  private evaluate(group: Group, time: number, out: Float64Array): boolean {
    this.place(group, time);
    const only = group.derivatives.length < out.length ? group.derivatives : undefined;
    return this.problem.derivatives(time, this.trial, out, only);
  }

  private place({ states }: Group, time: number): void {
    for (const i of states) this.trial[i] = this.q.value(i, time);
  }
}
