import { toTime } from '../../../src/protocol/time.js';
import { type Ahead, createIntegrator, type Integrator, type SolverOptions } from '../../../src/solvers/index.js';
import { evaluate } from '../../../src/solvers/polynomial.js';
import type { Evaluator, ModelExchange, NumberBlock, Variable } from '../../../src/fmi/index.js';
import { Arrival, type ContinuousPart, type Frame, type Resumption } from '../wrapper/continuous-part.js';
import { FmuSystem } from './fmu-system.js';

/** Then the host gets a turn, to see to signals and progress. */
const MOST_STEPS_IN_A_CALL = 10_000;
/** Output derivatives are differences over this share of the communication step. */
const DIFFERENCE_SHARE = 0.01;

/**
 * Moves a model-exchange FMU through time with a solver.
 *
 * Looking ahead only evaluates the FMU, so it can be taken back. Completing a step cannot: the FMU may then fill its
 * delay buffers or ask for an event. So, for an FMU that wants its steps completed, the solver waits at the end of
 * each step until time is sure to get there. That is at once if no input is linked.
 */
export class ExchangePart implements ContinuousPart {
  readonly usesEventMode = true;
  readonly hasFixedStep = false;
  readonly takesSignals = true;
  readonly outputOrder = 2;

  private frame!: Frame;
  private system!: FmuSystem;
  private integrator!: Integrator;
  private moveOnly!: Evaluator;
  private moveAndRead!: Evaluator;
  private state!: Float64Array;
  private indicators!: Float64Array;
  /** Which of the FMU's own indicators were > 0 after its last event. */
  private sides: boolean[] = [];
  private restartTick = NaN;
  private ahead?: Ahead;
  /** What the FMU asked for when the step to `ahead` was completed early. */
  private request = 0;
  private readonly completesSteps: boolean;
  private readonly probes = new Map<Variable, { block: NumberBlock; read: Evaluator }>();

  constructor(
    readonly instance: ModelExchange,
    private readonly options: SolverOptions,
  ) {
    this.completesSteps = instance.description.modelExchange?.needsCompletedIntegratorStep ?? true;
  }

  attach(frame: Frame): void {
    const { context, exploreTicks } = frame;
    const system = new FmuSystem(this.instance, frame);
    const longestStep = toTime(exploreTicks, context.ticksPerUnit);
    const maxStep = this.options.maxStep && this.options.maxStep / context.timeUnit;
    this.frame = frame;
    this.system = system;
    this.integrator = createIntegrator(system, { ...this.options, maxStep }, context, {
      pausesAtEachStep: this.completesSteps,
      longestStep,
    });
    this.moveOnly = system.evaluator({});
    this.moveAndRead = system.evaluator({ outputs: frame.outputs });
    this.state = new Float64Array(system.stateCount);
    this.indicators = new Float64Array(system.indicatorCount);
  }

  resume({ initialized, nominalsChanged }: Resumption): void {
    const { instance, system } = this;
    const { timeline } = this.frame;
    if (system.stateCount > 0) {
      // Not every exporter reports that it changed its states.
      instance.readStates();
      this.state.set(instance.states);
      if (initialized || nominalsChanged) system.nominals = instance.readNominals();
    }
    instance.enterContinuousTimeMode();
    system.earliest = Math.max(system.earliest, timeline.time);
    system.latest = Math.min(timeline.timeOf(timeline.eventTick), timeline.stop);
    this.sides = this.readSides();
    this.restart(timeline.now);
  }

  lookAhead(limit: number, barrier: number): number {
    // A discrete part may have moved its thresholds without touching the FMU.
    if (this.frame.conditions.count > 0) this.integrator.rescan();
    const mayCompleteEarly = this.completesSteps && this.frame.context.linkedInputs.length === 0;
    for (let steps = 1; ; steps++) {
      const { tick, reason, endsStep } = (this.ahead = this.integrator.lookAhead(limit, barrier));
      if (!mayCompleteEarly || reason !== 'pause' || !endsStep || steps === MOST_STEPS_IN_A_CALL) return tick;
      this.moveTo(tick, toTime(tick, this.frame.timeline.ticksPerUnit), this.moveOnly);
      this.request = this.completeStep();
      if (this.request) return tick;
    }
  }

  advance(tick: number): number {
    const { timeline } = this.frame;
    const crossings = this.ahead?.tick === tick ? this.ahead.crossings : [];
    let time = timeline.timeOf(tick);
    // The crossing was seen on the tick, and the unrounded time of a communication point may fall just short of it.
    if (crossings.length > 0) time = Math.max(time, toTime(tick, timeline.ticksPerUnit));
    if (tick === timeline.now) {
      this.system.visit(this.moveOnly, time, this.state);
      return 0;
    }
    this.moveTo(tick, time, this.moveAndRead);
    const arrival = this.request || this.completeStep();
    this.request = 0;
    return crossings.some(({ index }) => index < this.sides.length) ? arrival | Arrival.Event : arrival;
  }

  inputsChanged(): boolean {
    this.restart(this.frame.timeline.now);
    return this.readSides().some((side, i) => side !== this.sides[i]);
  }

  /** By differences along the states' polynomials. */
  outputDerivative(output: Variable, order: number): number {
    const { system, state } = this;
    const { time, step } = this.frame.timeline;
    const gap = Math.min(DIFFERENCE_SHARE * step, (system.latest - time) / 2);
    if (!(gap > 0)) return 0;
    const { block, read } = this.probeOf(output);
    const polynomials = this.polynomials();
    // The last visit brings the FMU back to the present.
    const [later, soon, now] = [2 * gap, gap, 0].map((d) => {
      system.visit(read, time + d, d === 0 ? state : state.map((_, i) => evaluate(polynomials[i], d)));
      return block.values[0];
    });
    const bend = later - soon - (soon - now);
    return order === 1 ? (soon - now - bend / 2) / gap : bend / (gap * gap);
  }

  private restart(tick: number): void {
    this.integrator.restart(tick, this.state);
    this.restartTick = tick;
    this.ahead = undefined;
  }

  private moveTo(tick: number, time: number, evaluator: Evaluator): void {
    this.integrator.commit(tick);
    this.integrator.stateAt(tick, this.state);
    this.system.visit(evaluator, time, this.state);
    this.system.earliest = Math.max(this.system.earliest, time);
  }

  private completeStep(): number {
    const { enterEventMode, terminate } = this.instance.completedIntegratorStep(false);
    return (enterEventMode ? Arrival.Event : 0) | (terminate ? Arrival.Terminate : 0);
  }

  /** At the very point where the integrator will begin its search, so that no crossing falls between the two. */
  private readSides(): boolean[] {
    const { now, ticksPerUnit } = this.frame.timeline;
    if (this.instance.indicators.length === 0) return [];
    this.system.indicators(toTime(now, ticksPerUnit), this.state, this.indicators);
    return Array.from(this.instance.indicators, (value) => value > 0);
  }

  /** The states from the present on, as far as their second derivatives. */
  private polynomials(): number[][] {
    const { now, eventTick } = this.frame.timeline;
    // A restart leaves no step to take them from. One is taken on trial, since the true barrier is not known yet.
    const needsStep = now === this.restartTick;
    if (needsStep) this.integrator.lookAhead(now + 1, eventTick);
    const polynomials = Array.from(this.state, (_, i) => this.integrator.polynomialAt(now, i).slice(0, 3));
    if (needsStep) this.restart(now);
    return polynomials;
  }

  private probeOf(output: Variable): { block: NumberBlock; read: Evaluator } {
    let probe = this.probes.get(output);
    if (!probe) {
      const block = this.instance.numbers([output]);
      this.probes.set(output, (probe = { block, read: this.system.evaluator({ outputs: block }) }));
    }
    return probe;
  }
}
