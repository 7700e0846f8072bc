import type { Evaluation, Evaluator, ModelExchange, NumberBlock } from '../../../src/fmi/index.js';
import { isSimgateError, RunError } from '../../../src/protocol/errors.js';
import { toTime } from '../../../src/protocol/time.js';
import type { OdeSystem } from '../../../src/solvers/index.js';
import { Arrival, type Frame, type Resumption } from '../model/frame.js';
import { stateLayout, type StateSlot } from './state-layout.js';

/** Reads a few derivatives as variables, which lets the FMU skip the equations of the others. */
interface Selection {
  evaluate: Evaluator;
  block: NumberBlock;
  /** Where in the block each derivative is. */
  places: number[];
}

/**
 * One FMU in continuous-time mode, as a solver sees it. Its indicators are the FMU's own, and then the user's
 * conditions. Only `resume` and `completeStep` change the FMU's discrete state.
 */
export class Equations implements OdeSystem {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly layout?: StateSlot[];
  readonly dependencies?: (readonly number[] | undefined)[];
  readonly stateNames?: string[];
  readonly indicatorNames: string[];
  nominals?: Float64Array;
  /** At the present time. */
  readonly state: Float64Array;
  /** What the FMU has asked for on completing a step, and whether one of its own indicators has crossed. */
  arrival = 0;
  /** Why no further call may be made. */
  private breakdown?: unknown;
  /** From then on it may only be read. */
  private hasAskedToEnd = false;
  /** Evaluators that read nothing, and what the kernel takes. */
  readonly moveOnly: Evaluator;
  readonly moveAndRead: Evaluator;

  private readonly instance: ModelExchange;
  private readonly evaluateDerivatives: Evaluator;
  private readonly evaluateIndicators: Evaluator;
  private readonly selections = new Map<readonly number[], Selection>();
  /** The FMU is never shown a time outside these, which a tick may miss by its rounding. */
  private earliest = -Infinity;
  latest = Infinity;
  /** Of the point that it was last aimed at. */
  private time = NaN;
  /** Which of the FMU's own indicators were > 0 after its last event. */
  private sides: boolean[] = [];

  constructor(readonly frame: Frame<ModelExchange>) {
    const instance = (this.instance = frame.instance);
    const ownCount = instance.indicators.length;
    this.stateCount = instance.states.length;
    this.state = new Float64Array(this.stateCount);
    this.indicatorCount = ownCount + frame.conditions.count;
    this.layout = stateLayout(instance);
    this.dependencies = this.layout?.map((slot) => slot.dependencies);
    this.stateNames = this.layout?.map((slot) => slot.name);
    const named = instance.description.eventIndicators;
    const nameOf = (i: number) => `event indicator ${named.length === ownCount ? named[i].variable.name : i + 1}`;
    this.indicatorNames = [...Array.from(instance.indicators, (_, i) => nameOf(i)), ...frame.conditions.names];
    this.evaluateDerivatives = this.evaluator({ derivatives: true });
    this.evaluateIndicators = this.evaluator({ indicators: ownCount > 0 });
    this.moveOnly = this.evaluator({});
    this.moveAndRead = this.evaluator({ outputs: frame.observed });
  }

  derivatives(time: number, state: Float64Array, out: Float64Array, only?: readonly number[]): void {
    this.aim(time, state);
    if (only && this.layout) {
      const { evaluate, block, places } = this.selections.get(only) ?? this.select(only, this.layout);
      this.visit(evaluate);
      for (let k = 0; k < only.length; k++) out[only[k]] = block.values[places[k]];
    } else {
      this.visit(this.evaluateDerivatives);
      out.set(this.instance.derivatives);
    }
  }

  indicators(time: number, state: Float64Array, out: Float64Array): void {
    const { indicators } = this.instance;
    const { conditions } = this.frame;
    this.aim(time, state);
    this.visit(this.evaluateIndicators);
    // Exporters compute the indicators of inactive branches too. By the standard's rule, NaN is not > 0.
    for (let i = 0; i < indicators.length; i++) out[i] = indicators[i] || 0;
    if (conditions.count > 0) conditions.read(this.time, out, indicators.length);
  }

  /** One that sets the inputs and the states, and then reads these. */
  evaluator(reads: Pick<Evaluation, 'derivatives' | 'indicators' | 'outputs'>): Evaluator {
    const { block, variables } = this.frame.inputs.continuous;
    const inputs = variables.length > 0 ? block : undefined;
    return this.instance.evaluator({ inputs, states: this.stateCount > 0, ...reads });
  }

  /** Chooses the point of the next visits. */
  aim(time: number, state: Float64Array): void {
    this.time = Math.max(Math.min(time, this.latest), this.earliest);
    this.instance.states.set(state);
  }

  /** Puts the FMU at that point. After an error the standard allows no further call, so the same error is repeated. */
  visit(evaluate: Evaluator): void {
    if (this.breakdown) throw this.breakdown;
    if (this.hasAskedToEnd || this.frame.modes.hasEnded) return;
    const { time } = this;
    const inputs = this.frame.inputs.continuous;
    inputs.evaluate(time);
    inputs.unwritten = false;
    try {
      if (evaluate(time)) return;
    } catch (error) {
      this.breakdown = isSimgateError(error)
        ? new RunError(`${error.message} (when evaluated for time ${time})`, { hint: error.hint })
        : error;
      throw this.breakdown;
    }
    throw new RunError('the FMU cannot evaluate its equations here: it answers Discard, however short the step');
  }

  /** From event mode. */
  resume({ initialized, nominalsChanged }: Resumption): void {
    const { instance } = this;
    const { timeline } = this.frame;
    if (this.stateCount > 0) {
      // Not every exporter reports that it changed its states.
      instance.readStates();
      this.state.set(instance.states);
      if (initialized || nominalsChanged) this.nominals = instance.readNominals();
    }
    instance.enterContinuousTimeMode();
    this.earliest = Math.max(this.earliest, timeline.time);
    this.latest = Math.min(timeline.timeOf(timeline.eventTick), timeline.stop);
    this.aim(timeline.time, this.state);
    this.sides = this.readSides();
  }

  /** Whether new inputs have taken one of the FMU's own indicators across. */
  hasChangedSides(): boolean {
    return this.readSides().some((side, i) => side !== this.sides[i]);
  }

  /** Time is sure to reach the point last visited. */
  completeStep(): void {
    this.earliest = this.time;
    const { enterEventMode, terminate } = this.instance.completedIntegratorStep(false);
    this.hasAskedToEnd = terminate;
    this.arrival |= (enterEventMode ? Arrival.Event : 0) | (terminate ? Arrival.Terminate : 0);
  }

  /** At the very point where the integrator will begin its search, so that no crossing falls between the two. */
  private readSides(): boolean[] {
    const { now, ticksPerUnit } = this.frame.timeline;
    if (this.instance.indicators.length === 0) return [];
    this.indicators(toTime(now, ticksPerUnit), this.state, new Float64Array(this.indicatorCount));
    return Array.from(this.instance.indicators, (value) => value > 0);
  }

  private select(only: readonly number[], layout: StateSlot[]): Selection {
    const variables = [...new Set(only.map((state) => layout[state].derivative))];
    const block = this.instance.numbers(variables);
    const offsets = new Map(variables.map((variable, i) => [variable, block.offsets[i]]));
    const places = only.map((state) => offsets.get(layout[state].derivative)! + layout[state].element);
    const selection = { evaluate: this.evaluator({ outputs: block }), block, places };
    this.selections.set(only, selection);
    return selection;
  }
}
