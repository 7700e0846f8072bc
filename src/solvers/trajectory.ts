import { toTick, toTime } from '../protocol/time.js';
import { type Lessons, NO_LESSONS, type StepAudit } from './checks/step-audit.js';
import { DenseStep, type Method, type Piece, type Step } from './method.js';
import type { Notices } from './notices.js';
import { type Problem, Standstill } from './problem.js';
import type { SolverContext } from './types.js';

const STEPS_BETWEEN_PACE_CHECKS = 100_000;
const STEPS_A_BRIEF_BOUNCE = 256;

/** A piece, with what was known as it began. */
interface Entry extends Piece {
  lessons: Lessons;
  steps: number;
}

/**
 * A method's steps from the committed tick on, addressed by tick. Where the audit finds a step wrong, the method
 * is launched anew from the last tick that is right.
 */
export class Trajectory {
  /** The last tick that the steps reach. */
  end = 0;
  private origin = 0;
  private readonly initial: Float64Array;
  private readonly state: Float64Array;
  private pieces: Entry[] = [];
  private committed?: Entry;
  /** The tick from which the method counts its time, and how far it has got. */
  private launchTick = 0;
  private methodTime = 0;
  private needsLaunch = true;
  /** A tick at which a step must end. Before a jump, the method is launched again on its other side. */
  private fence?: { tick: number; isBeforeJump: boolean };
  /** How long a bounce lasts that the method's own steps would lose. */
  private bounce = 0;
  private readonly slowestPace: number;
  private readonly lap = { steps: 0, start: 0 };

  constructor(
    private readonly problem: Problem,
    private readonly method: Method,
    private readonly context: SolverContext,
    private readonly notices: Notices,
    private readonly audit?: StepAudit,
  ) {
    this.initial = new Float64Array(problem.size);
    this.state = new Float64Array(problem.size);
    this.slowestPace = Math.min(10 / context.ticksPerUnit, 1e-9 * (context.stop - context.start));
  }

  restart(tick: number, state: ArrayLike<number>): void {
    this.origin = this.end = tick;
    this.initial.set(state);
    this.pieces = [];
    this.needsLaunch = true;
    this.fence = undefined;
    this.audit?.restart(tick, this.committed?.lessons ?? NO_LESSONS, this.committed?.steps ?? 0);
  }

  /** Steps on until at least one more tick is covered. Throws what the method throws. */
  extend(barrier: number): void {
    try {
      while (!this.tryStep(barrier));
    } catch (error) {
      if (!(error instanceof Standstill)) throw error;
      if (!this.passJump(barrier)) throw this.audit?.sliding.explain(this.end, this.endState()) ?? error;
    }
  }

  /** Has the steps probed up to this tick. True if the last one was cut short, so that `end` has moved back. */
  verify(tick: number): boolean {
    const piece = this.pieces[this.pieces.length - 1];
    const fault = piece && this.audit?.probe(piece, tick);
    if (!fault) return false;
    this.end = piece.lastTick = fault.from;
    this.needsLaunch = true;
    this.fence = fault.through > fault.from ? { tick: fault.through, isBeforeJump: false } : undefined;
    this.audit!.sliding.hasten();
    return true;
  }

  /** Forgets the steps that end before this tick, and says how many they were. */
  commit(tick: number): number {
    if (tick === this.origin || this.pieces.length === 0) return 0;
    const current = this.indexAt(tick);
    this.committed = this.pieces[current];
    if (current > 0) this.pieces.splice(0, current);
    return current;
  }

  /** Past `end`, the last step is extrapolated. */
  stateAt(tick: number, out: Float64Array): void {
    if (tick === this.origin || this.pieces.length === 0) return out.set(this.initial);
    const { step, origin } = this.pieces[this.indexAt(tick)];
    step.stateAt(toTime(tick - origin, this.context.ticksPerUnit), out);
  }

  polynomialAt(tick: number, state: number): number[] {
    if (this.pieces.length === 0) return [this.initial[state]];
    const { step, origin } = this.pieces[this.indexAt(tick)];
    return step.polynomialAt(toTime(tick - origin, this.context.ticksPerUnit), state);
  }

  /** False if the step covers no new tick, or has to be taken again. */
  private tryStep(barrier: number): boolean {
    const { audit, end } = this;
    if (audit?.sliding.isDue && this.pieces.length > 0) audit.sliding.look(end, this.endState());
    const goal = Math.min(barrier, this.fence?.tick ?? Infinity);
    const step = this.needsLaunch ? this.launch(goal) : this.method.step(this.timeLimit(goal));
    this.methodTime = step.end;
    this.checkPace(step.end);
    const nearest = this.launchTick + toTick(step.end, this.context.ticksPerUnit);
    const reached = this.elapsed(nearest) <= step.end ? nearest : nearest - 1;
    const lastTick = step.end >= this.elapsed(goal) ? goal : Math.min(reached, goal - 1);
    if (lastTick <= end) return false;
    const [lessons, steps] = audit ? [audit.lessons, audit.steps + 1] : [NO_LESSONS, 0];
    const piece = { step, origin: this.launchTick, firstTick: end, lastTick, lessons, steps };
    // A jump next to a restart or a barrier is that of an event.
    const jump = audit?.jumpIn(piece, Math.max(end, this.origin + 1), Math.min(lastTick, barrier - 1));
    if (jump !== undefined) {
      this.fence = { tick: jump - 1, isBeforeJump: true };
      this.needsLaunch = true;
      if (jump - 1 > end) return false;
      piece.lastTick = end;
    }
    this.keep(piece, barrier);
    return true;
  }

  /** Late in a run, no step may be short enough for a large jump. The state is then held for the tick across it. */
  private passJump(barrier: number): boolean {
    const { audit, end } = this;
    const state = this.endState();
    const jump = audit?.jumpNear(end, state, barrier);
    if (!audit || jump === undefined || jump <= this.launchTick) return false;
    const lastTick = Math.max(jump, end + 1);
    const step = new DenseStep(0, 1, state.slice(), 1, this.memory());
    this.fence = undefined;
    this.needsLaunch = true;
    this.keep({ step, origin: end, firstTick: end, lastTick, lessons: audit.lessons, steps: audit.steps + 1 }, barrier);
    return true;
  }

  private keep(piece: Entry, barrier: number): void {
    const { fence, audit } = this;
    if (piece.lastTick === fence?.tick) {
      this.fence = undefined;
      if (fence.isBeforeJump && fence.tick < barrier) {
        piece.lastTick++;
        this.needsLaunch = true;
      }
    }
    if (audit) audit.steps++;
    const { notice } = piece.step;
    if (notice !== undefined) this.notices.add(notice, piece.firstTick + 1, notice);
    this.pieces.push(piece);
    this.end = piece.lastTick;
  }

  /** Starts the method from the state at `end`, and takes its first step. */
  private launch(goal: number): Step {
    const { method, end } = this;
    const state = this.endState();
    const memory = this.memory();
    this.launchTick = end;
    this.needsLaunch = false;
    this.methodTime = this.bounce = this.lap.steps = this.lap.start = 0;
    this.problem.restart(toTime(end, this.context.ticksPerUnit), state);
    this.audit?.drift.noteState(end, state);
    method.start(state, memory, this.timeLimit(goal));
    const step = method.step(this.timeLimit(goal));
    this.bounce = this.audit?.lostBounce(end, state, step.end) ?? 0;
    if (this.bounce === 0) return step;
    method.start(state, memory, this.timeLimit(goal), 2 * this.bounce);
    return method.step(this.timeLimit(goal));
  }

  /** The method's time at which its next step must end at the latest. */
  private timeLimit(goal: number): number {
    const { methodTime, bounce } = this;
    const goalTime = this.elapsed(goal);
    const inBounce = methodTime < 2 * bounce ? bounce / STEPS_A_BRIEF_BOUNCE : Infinity;
    const longest = Math.min(inBounce, this.audit?.longestStepAt(this.end) ?? Infinity);
    // Stretch a little rather than leave a sliver.
    return methodTime + 1.05 * longest < goalTime ? methodTime + longest : goalTime;
  }

  private memory(): unknown {
    return (this.pieces[this.pieces.length - 1] ?? this.committed)?.step.memory;
  }

  private endState(): Float64Array {
    this.stateAt(this.end, this.state);
    return this.state;
  }

  private indexAt(tick: number): number {
    let low = 0;
    let high = this.pieces.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.pieces[middle].lastTick >= tick) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private elapsed(tick: number): number {
    return toTime(tick - this.launchTick, this.context.ticksPerUnit);
  }

  private checkPace(time: number): void {
    const { lap } = this;
    if (++lap.steps < STEPS_BETWEEN_PACE_CHECKS) return;
    const pace = (time - lap.start) / lap.steps;
    if (pace < this.slowestPace) {
      throw new Standstill(`the solver's steps have shrunk to ${pace.toPrecision(2)} s, so the run would never end`, {
        hint: 'A state may be growing without bound, or a derivative may jump where the model declares no event. If the model is stiff, try solver cvode.',
      });
    }
    [lap.steps, lap.start] = [0, time];
  }
}
