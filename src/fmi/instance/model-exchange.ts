import type { Value } from '../../protocol/values.js';
import { totalElements } from '../description/structure.js';
import type { Variable } from '../description/types.js';
import { BaseInstance, type InstanceParts, type NativeBlock } from './base-instance.js';
import type { CompletedStep, Evaluation, Evaluator, Experiment, ModelExchange } from './instance.js';

export class ModelExchangeInstance extends BaseInstance implements ModelExchange {
  states = new Float64Array();
  derivatives = new Float64Array();
  indicators = new Float64Array();
  /** Shared by all evaluators. */
  private readonly control = new Float64Array(2);
  private readonly completion = new Float64Array(3);
  private readonly completed: CompletedStep = { enterEventMode: false, terminate: false };
  private readonly complete?: () => void;

  constructor(parts: InstanceParts) {
    super(parts);
    if (parts.capabilities.needsCompletedIntegratorStep) {
      this.complete = this.native.prepare('completeStep', { control: this.completion });
    }
  }

  override enterInitialization(experiment: Experiment, values?: ReadonlyMap<Variable, Value>): void {
    super.enterInitialization(experiment, values);
    this.resize();
  }

  evaluator({ inputs, states, derivatives, indicators, outputs }: Evaluation): Evaluator {
    const { control } = this;
    const call = this.native.prepare('evaluate', {
      control,
      inputs: inputs as NativeBlock | undefined,
      states: states ? this.states : undefined,
      derivatives: derivatives ? this.derivatives : undefined,
      indicators: indicators ? this.indicators : undefined,
      outputs: outputs as NativeBlock | undefined,
    });
    return (time) => {
      control[0] = time;
      call();
      return control[1] !== 0;
    };
  }

  readStates(): void {
    this.native.getStates(this.states);
  }

  readNominals(): Float64Array {
    const nominals = new Float64Array(this.states.length);
    this.native.getNominals(nominals);
    return nominals.map((nominal) => (Number.isFinite(nominal) && nominal !== 0 ? Math.abs(nominal) : 1));
  }

  enterContinuousTimeMode(): void {
    this.native.enterContinuousTimeMode();
  }

  completedIntegratorStep(mayRollBack: boolean): CompletedStep {
    const { completion, completed } = this;
    completion[0] = mayRollBack ? 1 : 0;
    this.complete?.();
    completed.enterEventMode = completion[1] !== 0;
    completed.terminate = completion[2] !== 0;
    return completed;
  }

  /** An array whose length stays is kept, so that evaluators outlive a reset. */
  private resize(): void {
    const { description, sizes } = this;
    const isSized = description.fmiVersion === 3;
    const states = isSized ? totalElements(description.derivatives, sizes) : description.stateCount;
    const indicators = isSized ? totalElements(description.eventIndicators, sizes) : description.eventIndicatorCount;
    if (states !== this.states.length) {
      this.states = new Float64Array(states);
      this.derivatives = new Float64Array(states);
    }
    if (indicators !== this.indicators.length) this.indicators = new Float64Array(indicators);
  }
}
