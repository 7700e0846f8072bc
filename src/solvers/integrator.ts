import { RunError } from '../protocol/errors.js';
import { toTick, toTime } from '../protocol/time.js';
import { type Accuracy, Gauge } from './checks/gauge.js';
import { IndicatorAudit } from './checks/indicator-audit.js';
import { NO_PULSES, Spacing } from './checks/spacing.js';
import { StepAudit } from './checks/step-audit.js';
import { EventWatch } from './event-watch.js';
import type { Method } from './method.js';
import { Notices } from './notices.js';
import type { Problem } from './problem.js';
import { Scanner } from './scanner.js';
import { Trajectory } from './trajectory.js';
import type { Ahead, Integrator, SolverContext, SolverStatistics } from './types.js';

const NONE: Ahead['crossings'] = [];
/** Bounds the memory of one look ahead, counted in states times steps. */
const MOST_STATES_KEPT = 200_000;
const LARGEST_INDICATOR = 1e150;
/** Parts of a tick. A crossing this soon after the stop time has missed it by rounding alone. */
const HAIRS = [1e-6, 1e-3, 0.5];

export interface Checks {
  accuracy: Accuracy;
  outputStep: number;
  maxStep: number;
}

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
  private readonly notices: Notices;
  private readonly spacing?: Spacing;
  private callerPulses = NO_PULSES;
  private readonly stepAudit?: StepAudit;
  private readonly indicatorAudit?: IndicatorAudit;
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
    checks?: Checks,
  ) {
    this.statistics = problem.statistics;
    this.notices = new Notices((message) => context.warn(message));
    if (checks) {
      const gauge = new Gauge(problem, checks.accuracy, context);
      const spacing = (this.spacing = new Spacing(gauge, this.notices, checks));
      const stateAt = (tick: number, out: Float64Array) => this.trajectory.stateAt(tick, out);
      this.stepAudit = new StepAudit(gauge, spacing, this.notices);
      if (problem.system.indicatorCount > 0)
        this.indicatorAudit = new IndicatorAudit(gauge, spacing, this.notices, stateAt);
    }
    this.trajectory = new Trajectory(problem, method, context, this.notices, this.stepAudit);
    this.scanner = new Scanner(problem.system.indicatorCount, (tick, out) => this.sample(tick, out));
    this.watch = new EventWatch(context, (index) => problem.indicatorNameOf(index));
    this.state = new Float64Array(problem.size);
    this.stopTick = toTick(context.stop, context.ticksPerUnit);
    this.mostStepsAhead = Math.ceil(MOST_STATES_KEPT / (problem.size + 10));
  }

  restart(tick: number, state: ArrayLike<number>): void {
    if (tick > this.origin) this.earlierUsefulSteps = this.usefulSteps;
    this.origin = this.committed = tick;
    this.usefulSteps = this.stepsAhead = 0;
    this.failure = undefined;
    this.notices.dropAfter(tick);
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
    this.verify(limit);
    while (this.isScanning && !this.crossing && scanner.tick < Math.min(limit, this.failure?.tick ?? Infinity)) {
      if (scanner.tick < (this.failure?.tick ?? trajectory.end)) this.scan(barrier);
      else if (this.mayStep()) this.step(barrier);
      else return this.answer(scanner.tick, 'pause');
      this.verify(limit);
    }
    if (this.crossing && this.crossing.tick <= limit) return this.crossing;
    if (this.failure && this.failure.tick <= limit) {
      return { tick: this.failure.tick, reason: 'pause', crossings: NONE, endsStep: false };
    }
    if (limit === this.stopTick && this.stepAudit) {
      trajectory.stateAt(limit, this.state);
      this.stepAudit.drift.judge(limit, this.state);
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
    if (tick === this.crossing?.tick) {
      this.watch.record(this.crossing, this.scanner.values);
      if (this.stepAudit) this.stepAudit.lastCrossing = tick;
      this.indicatorAudit?.record(this.crossing);
    }
    this.notices.tellUpTo(tick);
  }

  stateAt(tick: number, out: Float64Array): void {
    this.trajectory.stateAt(tick === this.crossing?.tick ? tick + (this.crossing.lateBy ?? 0) : tick, out);
  }

  polynomialAt(tick: number, state: number): number[] {
    return this.trajectory.polynomialAt(tick, state);
  }

  probeGap(tick: number, looks: number): number {
    return this.spacing?.gapAt(tick, this.callerPulses, looks) ?? Infinity;
  }

  noteJump(name: string, tick: number, rising: boolean): void {
    if (this.spacing) this.callerPulses = this.spacing.afterJump(this.callerPulses, name, tick, rising);
    this.notices.tellUpTo(this.committed);
  }

  private answer(tick: number, reason: Ahead['reason']): Ahead {
    const isAhead = tick > this.committed;
    const hasWarning = isAhead && this.notices.areWaiting;
    return { tick, reason, crossings: NONE, endsStep: isAhead && tick === this.trajectory.end, hasWarning };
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
    this.scanFrom(committed, Math.min(this.firstStride, (trajectory.end - committed) / 2));
  }

  private scanFrom(tick: number, stride: number): void {
    this.isScanning = this.scanner.start(tick, stride);
    if (this.isScanning) this.indicatorAudit?.startScan(this.scanner);
    else this.endScan(this.indicatorError);
  }

  /** What the scan has found beyond a step's last sound tick is void. */
  private verify(limit: number): void {
    const { scanner, trajectory } = this;
    const hasScanned = this.isScanning || this.failure?.isOfIndicators;
    if (!hasScanned || !trajectory.verify(Math.min(scanner.tick, limit)) || scanner.tick <= trajectory.end) return;
    this.crossing = this.failure = undefined;
    this.notices.dropAfter(trajectory.end);
    this.scanFrom(trajectory.end, 1);
  }

  private scan(barrier: number): void {
    const { scanner, stepAudit, indicatorAudit } = this;
    const stride = indicatorAudit
      ? Math.min(stepAudit!.gapAt(scanner.tick), indicatorAudit.gapAt(scanner.tick))
      : Infinity;
    if (!scanner.advance(this.failure?.tick ?? this.trajectory.end, stride)) return this.endScan(this.indicatorError);
    const { tick, crossings } = scanner;
    if (crossings.length > 0) {
      this.crossing = { tick, reason: 'crossing', crossings, endsStep: true };
      return indicatorAudit?.foresee(scanner, tick >= barrier);
    }
    indicatorAudit?.follow(scanner);
    const lost = indicatorAudit?.rebounds.findLost(tick);
    const zeno = lost === undefined ? this.watch.inspect(tick, scanner.values, scanner.trial) : this.watch.zeno(lost);
    if (zeno) this.endScan(zeno);
    else if (tick === this.stopTick && indicatorAudit) this.scanAtStop();
  }

  /** A root at the stop time would cross just after it, if its indicator rises from 0 or rounding delays it. */
  private scanAtStop(): void {
    const { scanner, stopTick: tick } = this;
    const later = scanner.values.slice();
    let lateBy = HAIRS.find((hair) => this.sample(tick + hair, later) && scanner.anticipate(later));
    // A system may refuse to read a time past the stop.
    const risen = scanner.values.map((value, i) => (value === 0 && scanner.trial[i] < 0 ? 1 : value));
    if (lateBy === undefined && scanner.anticipate(risen)) lateBy = 0;
    if (lateBy === undefined) this.indicatorAudit?.finish(scanner);
    else this.crossing = { tick, reason: 'crossing', crossings: scanner.crossings, endsStep: true, lateBy };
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
        if (Number.isNaN(out[i])) throw new RunError(`${this.problem.indicatorNameOf(i)} is NaN`);
        out[i] = Math.min(Math.max(out[i], -LARGEST_INDICATOR), LARGEST_INDICATOR);
      }
      return true;
    } catch (error) {
      this.indicatorError = error;
      return false;
    }
  }
}
