import type { Evaluator, NumberBlock, Variable } from '../../../src/fmi/index.js';
import { toTime } from '../../../src/protocol/time.js';
import { type Ahead, createIntegrator, type Integrator, type OdeSystem } from '../../../src/solvers/index.js';
import { evaluate } from '../../../src/solvers/polynomial.js';
import { Arrival, type Method, type Motion } from '../model/frame.js';
import type { Equations } from './equations.js';
import { JointEquations, slotsOf, statesOf, type Slot, type Ties } from './joint-equations.js';
import { chooseSolver } from './solver-choice.js';

/** Then the host gets a turn, to see to signals and progress. */
const MOST_STEPS_IN_A_CALL = 10_000;
/** Output derivatives are differences over this share of the communication step. */
const DIFFERENCE_SHARE = 0.01;

interface Settings {
  /** It may have to stop short of a tick that it has looked ahead to. */
  isInterruptible: boolean;
  /** For FMUs that are linked to one another. */
  ties?: Ties;
  couplingTolerance?: number;
}

/**
 * Moves model-exchange FMUs through time, with one solver for them all.
 *
 * Looking ahead only evaluates them, so it can be taken back. Completing a step cannot: an FMU may then fill its
 * delay buffers or ask for an event. So, for FMUs that want their steps completed, the solver waits at the end of
 * each step until time is sure to get there. That is at once if nothing can interrupt it.
 */
export class Integration implements Method {
  private readonly slots: Slot[];
  private readonly ties?: Ties;
  private readonly system: OdeSystem;
  private readonly integrator: Integrator;
  private readonly state: Float64Array;
  private readonly hasConditions: boolean;
  private readonly completesEarly: boolean;
  private readonly probes = new Map<Equations, Map<Variable, { block: NumberBlock; read: Evaluator }>>();
  /** The slots of the FMUs that have not ended. */
  private running: Slot[];
  /** The last `advance` ended where an indicator crosses. */
  hasCrossed = false;
  private restartTick = NaN;
  private ahead?: Ahead;
  /** The tick up to which steps are completed. */
  private completed = NaN;

  constructor(parts: readonly Equations[], { isInterruptible, ties, couplingTolerance }: Settings) {
    const frames = parts.map(({ frame }) => frame);
    const [{ context }] = frames;
    this.running = this.slots = slotsOf(parts);
    this.ties = ties;
    const system = (this.system = ties ? new JointEquations(this.slots, ties) : parts[0]);
    const completesSteps = frames.some(
      ({ instance }) => instance.description.modelExchange?.needsCompletedIntegratorStep ?? true,
    );
    const exploreTicks = frames.reduce((least, frame) => Math.min(least, frame.exploreTicks), Infinity);
    this.integrator = createIntegrator(system, chooseSolver(frames, couplingTolerance), context, {
      pausesAtEachStep: completesSteps,
      outputStep: this.slots.reduce(
        (least, { part, pace }) => Math.min(least, part.frame.timeline.step / pace),
        Infinity,
      ),
      longestStep: toTime(exploreTicks, context.ticksPerUnit),
    });
    this.state = new Float64Array(system.stateCount);
    this.hasConditions = frames.some(({ conditions }) => conditions.count > 0);
    this.completesEarly = completesSteps && !isInterruptible;
  }

  motionOf(part: Equations): Motion {
    const slot = this.slots.find((candidate) => candidate.part === part)!;
    return {
      resume: (resumption) => {
        part.resume(resumption);
        this.restart(part.frame.timeline.now);
      },
      inputsChanged: () => {
        this.restart(part.frame.timeline.now);
        return part.hasChangedSides();
      },
      canRefresh: true,
      refresh: () => {},
      takeArrival: () => {
        const { arrival } = part;
        part.arrival = 0;
        return arrival;
      },
      outputDerivative: (output, order) => this.outputDerivative(slot, output, order),
    };
  }

  /** Begins anew from the FMUs' present states, since their equations or inputs have changed. */
  restart(tick: number): void {
    for (const { part, firstState } of this.slots) this.state.set(part.state, firstState);
    this.running = this.slots.filter(({ part }) => !part.frame.modes.hasEnded);
    this.integrator.restart(tick, this.state);
    this.restartTick = this.completed = tick;
    this.ahead = undefined;
  }

  lookAhead(limit: number, barrier: number): number {
    if (this.running.some(({ part }) => part.frame.modes.hasEnded)) this.restart(this.completed);
    if (this.running.length === 0) return limit;
    // A discrete part may have moved its thresholds without touching the FMU.
    if (this.hasConditions) this.integrator.rescan();
    for (let steps = 1; ; steps++) {
      const { tick, endsStep } = (this.ahead = this.integrator.lookAhead(limit, barrier));
      if (!this.completesEarly || !endsStep || steps === MOST_STEPS_IN_A_CALL || !this.pass(tick)) return tick;
    }
  }

  /** If the solver has only paused at this tick, completes its step there. True if no FMU then needs to stop. */
  pass(tick: number): boolean {
    if (this.ahead?.tick !== tick || this.ahead.reason !== 'pause') return false;
    this.commit(tick);
    for (const { part } of this.running) part.aim(toTime(tick, part.frame.timeline.ticksPerUnit), part.state);
    this.visit('moveOnly');
    this.completeSteps(tick);
    return this.running.every(({ part }) => part.arrival === 0);
  }

  advance(tick: number): void {
    const { running } = this;
    this.hasCrossed = false;
    if (running.length === 0) return;
    const crossings = this.ahead?.tick === tick ? this.ahead.crossings : [];
    this.hasCrossed = crossings.length > 0;
    const moves = tick !== running[0].part.frame.timeline.now;
    if (moves) this.commit(tick);
    for (const { part } of running) {
      const { timeline } = part.frame;
      const time = timeline.timeOf(tick);
      // The crossing was seen on the tick, and the unrounded time of a communication point may fall just short of it.
      part.aim(crossings.length > 0 ? Math.max(time, toTime(tick, timeline.ticksPerUnit)) : time, part.state);
    }
    this.visit(moves ? 'moveAndRead' : 'moveOnly');
    if (!moves) return;
    if (tick !== this.completed) this.completeSteps(tick);
    for (const { index } of crossings) {
      const { part, firstIndicator } = this.slots.findLast((slot) => slot.firstIndicator <= index)!;
      if (index - firstIndicator < part.frame.instance.indicators.length) part.arrival |= Arrival.Event;
    }
  }

  /** Takes trial steps from the present, each leaving the FMUs at its end. Undefined where they cannot be evaluated. */
  eulerSteps(): (ticks: number) => Float64Array | undefined {
    const { system, slots } = this;
    const { ticksPerUnit } = slots[0].part.frame.timeline;
    const state = Float64Array.from(slots.flatMap(({ part }) => [...part.state]));
    const slopes = new Float64Array(state.length);
    let tick = this.completed;
    return (ticks) => {
      try {
        system.derivatives(tick / ticksPerUnit, state, slopes);
        slopes.forEach((slope, i) => (state[i] += (slope * ticks) / ticksPerUnit));
        system.derivatives((tick += ticks) / ticksPerUnit, state, slopes);
        return state;
      } catch {
        // A true obstacle is the solver's to report.
        return undefined;
      }
    };
  }

  private commit(tick: number): void {
    const { integrator, state } = this;
    integrator.commit(tick);
    integrator.stateAt(tick, state);
    for (const slot of this.running) slot.part.state.set(this.ties ? statesOf(slot, state) : state);
  }

  private visit(evaluator: 'moveOnly' | 'moveAndRead'): void {
    this.ties?.settle();
    for (const { part } of this.running) {
      this.ties?.turnTo(part);
      part.visit(part[evaluator]);
    }
  }

  private completeSteps(tick: number): void {
    this.completed = tick;
    for (const { part } of this.running) {
      this.ties?.turnTo(part);
      part.completeStep();
    }
  }

  /** By differences along the states' polynomials. */
  private outputDerivative({ part, pace }: Slot, output: Variable, order: number): number {
    const { time, step, now: tick } = part.frame.timeline;
    const gap = Math.min(DIFFERENCE_SHARE * step, (part.latest - time) / 2);
    if (!(gap > 0)) return 0;
    const { block, read } = this.probeOf(part, output);
    const polynomials = this.polynomials(tick);
    // The last visit brings the FMUs back to the present.
    const [later, soon, now] = [2 * gap, gap, 0].map((d) => {
      const state = d === 0 ? this.state : this.state.map((_, i) => evaluate(polynomials[i], d / pace));
      for (const slot of this.running) slot.part.aim(((time + d) / pace) * slot.pace, statesOf(slot, state));
      if (this.ties) this.visit('moveOnly');
      part.visit(read);
      return block.values[0];
    });
    const bend = later - soon - (soon - now);
    return order === 1 ? (soon - now - bend / 2) / gap : bend / (gap * gap);
  }

  /** The states from the present on, as far as their second derivatives. */
  private polynomials(now: number): number[][] {
    // A restart leaves no step to take them from. One is taken on trial, since the true barrier is not known yet.
    const needsStep = now === this.restartTick;
    const barrier = this.running.reduce((least, { part }) => Math.min(least, part.frame.timeline.eventTick), Infinity);
    if (needsStep) this.integrator.lookAhead(now + 1, barrier);
    const polynomials = Array.from(this.state, (_, i) => this.integrator.polynomialAt(now, i).slice(0, 3));
    if (needsStep) this.restart(now);
    return polynomials;
  }

  private probeOf(part: Equations, output: Variable): { block: NumberBlock; read: Evaluator } {
    if (!this.probes.has(part)) this.probes.set(part, new Map());
    const probes = this.probes.get(part)!;
    if (!probes.has(output)) {
      const block = part.frame.instance.numbers([output]);
      probes.set(output, { block, read: part.evaluator({ outputs: block }) });
    }
    return probes.get(output)!;
  }
}
