import { isSimgateError, RunError } from '../../../src/protocol/errors.js';
import type { OdeSystem } from '../../../src/solvers/index.js';
import type { Evaluation, Evaluator, ModelExchange, NumberBlock } from '../../../src/fmi/index.js';
import type { Frame } from '../wrapper/continuous-part.js';
import { stateLayout, type StateSlot } from './state-layout.js';

/** Reads a few derivatives as variables, which lets the FMU skip the equations of the others. */
interface Selection {
  evaluate: Evaluator;
  block: NumberBlock;
  /** Where in the block each derivative is. */
  places: number[];
}

/**
 * An FMU in continuous-time mode, as a solver sees it. Its indicators are the FMU's own, and then the user's
 * conditions. No call made here changes the FMU's discrete state.
 */
export class FmuSystem implements OdeSystem {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly dependencies?: (readonly number[] | undefined)[];
  readonly stateNames?: string[];
  readonly indicatorNames: string[];
  nominals?: Float64Array;
  /** The FMU is never shown a time outside these, which a tick may miss by its rounding. */
  earliest = -Infinity;
  latest = Infinity;

  private readonly layout?: StateSlot[];
  private readonly evaluateDerivatives: Evaluator;
  private readonly evaluateIndicators: Evaluator;
  private readonly selections = new Map<readonly number[], Selection>();
  private breakdown?: unknown;

  constructor(
    private readonly instance: ModelExchange,
    private readonly frame: Frame,
  ) {
    const ownCount = instance.indicators.length;
    this.stateCount = instance.states.length;
    this.indicatorCount = ownCount + frame.conditions.count;
    this.layout = stateLayout(instance);
    this.dependencies = this.layout?.map((slot) => slot.dependencies);
    this.stateNames = this.layout?.map((slot) => slot.name);
    const named = instance.description.eventIndicators;
    const nameOf = (i: number) => `event indicator ${named.length === ownCount ? named[i].variable.name : i + 1}`;
    this.indicatorNames = [...Array.from(instance.indicators, (_, i) => nameOf(i)), ...frame.conditions.names];
    this.evaluateDerivatives = this.evaluator({ derivatives: true });
    this.evaluateIndicators = this.evaluator({ indicators: ownCount > 0 });
  }

  derivatives(time: number, state: Float64Array, out: Float64Array, only?: readonly number[]): void {
    if (only && this.layout) {
      const { evaluate, block, places } = this.selections.get(only) ?? this.select(only, this.layout);
      this.visit(evaluate, time, state);
      for (let k = 0; k < only.length; k++) out[only[k]] = block.values[places[k]];
    } else {
      this.visit(this.evaluateDerivatives, time, state);
      out.set(this.instance.derivatives);
    }
  }

  indicators(time: number, state: Float64Array, out: Float64Array): void {
    const { indicators } = this.instance;
    const { conditions } = this.frame;
    this.visit(this.evaluateIndicators, time, state);
    // Exporters compute the indicators of inactive branches too. By the standard's rule, NaN is not > 0.
    for (let i = 0; i < indicators.length; i++) out[i] = indicators[i] || 0;
    if (conditions.count > 0) conditions.read(this.clamp(time), out, indicators.length);
  }

  /** One that sets the inputs and the states, and then reads these. */
  evaluator(reads: Pick<Evaluation, 'derivatives' | 'indicators' | 'outputs'>): Evaluator {
    const { block, variables } = this.frame.inputs;
    const inputs = variables.length > 0 ? block : undefined;
    return this.instance.evaluator({ inputs, states: this.stateCount > 0, ...reads });
  }

  /** Puts the FMU at a point. After an error the standard allows no further call, so the same error is repeated. */
  visit(evaluate: Evaluator, time: number, state: Float64Array): void {
    if (this.breakdown) throw this.breakdown;
    const { inputs } = this.frame;
    time = this.clamp(time);
    inputs.evaluate(time);
    inputs.unwritten = false;
    this.instance.states.set(state);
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

  private clamp(time: number): number {
    return Math.max(Math.min(time, this.latest), this.earliest);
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
