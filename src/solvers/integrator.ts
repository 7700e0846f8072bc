import { RunError } from '../protocol/errors.js';
import { toTick, toTime } from '../protocol/time.js';
import { EventWatch } from './event-watch.js';
import type { Method } from './method.js';
import type { Problem } from './problem.js';
import { Scanner } from './scanner.js';
import { Trajectory } from './trajectory.js';
import type { Ahead, Integrator, SolverContext, SolverStatistics } from './types.js';

const NONE: Ahead['crossings'] = [];
/** Bounds the memory of one look ahead, counted in states times steps. */
const MOST_STATES_KEPT = 200_000;
const LARGEST_INDICATOR = 1e150;

/**
 * Joins a method's trajectory to the search for crossings.
 *
 * An input discards whatever was computed beyond it. So one look ahead takes only as many steps as have proved
 * useful lately, and then pauses. The waste stays proportional to the useful work, and a model that is left alone
 * soon pauses hardly ever.
 */
export class LookingAhead implements Integrator {
  readonly statistics: SolverStatistics;
  private readonly trajectory: Trajectory;
  private readonly scanner: Scanner;
  private readonly watch: EventWatch;
  private readonly state: Float64Array;
  private readonly stopTick: number;
  private readonly mostStepsAhead: number;
  private origin = NaN;
  private committed = NaN;
  private scanOrigin = NaN;
  private isScanning = false;
  /** Since the last restart, and between the two before. */
  private usefulSteps = 0;
  private earlierUsefulSteps = 0;
  private stepsAhead = 0;
  private firstStride = 1;
  private crossing?: Ahead;
  private failure?: { tick: number; error: unknown; isOfIndicators?: boolean };
  private indicatorError: unknown;

  constructor(
    private readonly problem: Problem,
    method: Method,
    private readonly context: SolverContext,
    private readonly pausesAtEachStep: boolean,
  ) {
    this.statistics = problem.statistics;
    this.trajectory = new Trajectory(problem, method, context);
    this.scanner = new Scanner(problem.system.indicatorCount, (tick, out) => this.sample(tick, out));
    this.watch = new EventWatch(context, (index) => this.nameOf(index));
    this.state = new Float64Array(problem.size);
    this.stopTick = toTick(context.stop, context.ticksPerUnit);
    this.mostStepsAhead = Math.ceil(MOST_STATES_KEPT / (problem.size + 10));
  }

  restart(tick: number, state: ArrayLike<number>): void {
    if (tick > this.origin) this.earlierUsefulSteps = this.usefulSteps;
    this.origin = this.committed = tick;
    this.usefulSteps = this.stepsAhead = 0;
    this.failure = undefined;
    this.trajectory.restart(tick, state);
    this.rescan();
  }

  rescan(): void {
    const { committed, scanOrigin } = this;
    // An indicator that has just crossed may cross back at once, as in a small bounce.
    if (committed > scanOrigin) this.firstStride = committed === this.crossing?.tick ? 1 : (committed - scanOrigin) / 8;
    this.scanOrigin = committed;
    this.isScanning = false;
    this.crossing = undefined;
    if (this.failure?.isOfIndicators) this.failure = undefined;
  }

  lookAhead(limit: number, barrier = Infinity): Ahead {
    const { scanner, trajectory } = this;
    barrier = Math.min(barrier, this.stopTick);
    limit = Math.min(limit, barrier);
    if (limit <= this.committed) return this.answer(limit, 'limit');
    if (!this.isScanning && !this.failure?.isOfIndicators) this.startScan(barrier);
    while (this.isScanning && !this.crossing && scanner.tick < Math.min(limit, this.failure?.tick ?? Infinity)) {
      if (scanner.tick < (this.failure?.tick ?? trajectory.end)) this.scan();
      else if (this.mayStep()) this.step(barrier);
      else return this.answer(scanner.tick, 'pause');
    }
    if (this.crossing && this.crossing.tick <= limit) return this.crossing;
    if (this.failure && this.failure.tick <= limit) {
      return { tick: this.failure.tick, reason: 'pause', crossings: NONE, endsStep: false };
    }
    return this.answer(limit, 'limit');
  }

  commit(tick: number): void {
    if (this.failure && tick >= this.failure.tick && tick !== this.crossing?.tick) throw this.failure.error;
    if (tick === this.committed) return;
    this.committed = tick;
    const passed = this.trajectory.commit(tick);
    this.usefulSteps += passed;
    this.stepsAhead -= passed;
    if (tick === this.crossing?.tick) this.watch.record(this.crossing, this.scanner.values);
  }

  stateAt(tick: number, out: Float64Array): void {
    this.trajectory.stateAt(tick, out);
  }

  polynomialAt(tick: number, state: number): number[] {
    return this.trajectory.polynomialAt(tick, state);
  }

  private answer(tick: number, reason: Ahead['reason']): Ahead {
    return { tick, reason, crossings: NONE, endsStep: tick === this.trajectory.end && tick > this.committed };
  }

  private mayStep(): boolean {
    if (this.trajectory.end === this.committed) return true;
    const allowance = Math.min(4 + 2 * (this.usefulSteps + this.earlierUsefulSteps), this.mostStepsAhead);
    return !this.pausesAtEachStep && this.stepsAhead < allowance;
  }

  private step(barrier: number): void {
    const { end } = this.trajectory;
    try {
      this.trajectory.extend(barrier);
      this.stepsAhead++;
    } catch (error) {
      // The scan goes one tick further: a model may be undefined just past an indicator that would stop it.
      this.failure = { tick: end + 1, error };
    }
  }

  private startScan(barrier: number): void {
    const { trajectory, committed } = this;
    if (trajectory.end <= committed && !this.failure) this.step(barrier);
    if (trajectory.end <= committed) return;
    this.isScanning = this.scanner.start(committed, Math.min(this.firstStride, (trajectory.end - committed) / 2));
    if (!this.isScanning) this.endScan(this.indicatorError);
  }

  private scan(): void {
    const { scanner } = this;
    if (!scanner.advance(this.failure?.tick ?? this.trajectory.end)) return this.endScan(this.indicatorError);
    if (scanner.crossings.length > 0) {
      this.crossing = { tick: scanner.tick, reason: 'crossing', crossings: scanner.crossings, endsStep: true };
      return;
    }
    const zeno = this.watch.inspect(scanner.tick, scanner.values, scanner.trial);
    if (zeno) this.endScan(zeno);
  }

  private endScan(error: unknown): void {
    this.failure = { tick: this.scanner.tick + 1, error, isOfIndicators: true };
    this.isScanning = false;
  }

  private sample(tick: number, out: Float64Array): boolean {
    this.statistics.indicatorCalls++;
    this.trajectory.stateAt(tick, this.state);
    try {
      this.problem.system.indicators(toTime(tick, this.context.ticksPerUnit), this.state, out);
      for (let i = 0; i < out.length; i++) {
        if (Number.isNaN(out[i])) throw new RunError(`${this.nameOf(i)} is NaN`);
        out[i] = Math.min(Math.max(out[i], -LARGEST_INDICATOR), LARGEST_INDICATOR);
      }
      return true;
    } catch (error) {
      this.indicatorError = error;
      return false;
    }
  }

  private nameOf(indicator: number): string {
    return this.problem.system.indicatorNames?.[indicator] ?? `event indicator ${indicator + 1}`;
  }
}
