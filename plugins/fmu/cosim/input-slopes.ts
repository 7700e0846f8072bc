import type { CoSimulation } from '../../../src/fmi/index.js';
import type { ContinuousInputs } from '../model/continuous-inputs.js';

/** Hands polynomial inputs to a co-simulation FMU: as input derivatives, or else as their values in mid-step. */
export class InputSlopes {
  /** The FMU may hold derivatives from before, which must be renewed or cleared. */
  areSet = false;
  private readonly order: number;

  constructor(
    private readonly instance: CoSimulation,
    private readonly inputs: ContinuousInputs,
    outputOrder: number,
  ) {
    // An FMU does not declare the order that it accepts, and may refuse more than it can give itself.
    this.order = Math.max(1, outputOrder);
  }

  /** Before each step, since the standard does not say how long derivatives last. */
  write(time: number, end: number): void {
    const { inputs } = this;
    if (!this.instance.description.coSimulation!.canInterpolateInputs) return inputs.evaluate((time + end) / 2);
    inputs.write(time);
    // Versions that have input derivatives have no arrays, so a variable is one element.
    inputs.variables.forEach((variable, element) => {
      const coefficients = inputs.polynomialAt(element, time);
      for (let order = 1, factorial = 1; order <= this.order; factorial *= ++order) {
        this.instance.setInputDerivative(variable, order, (coefficients[order] ?? 0) * factorial);
      }
    });
    // Never cleared: a rollback may bring old derivatives back.
    this.areSet = true;
  }
}
