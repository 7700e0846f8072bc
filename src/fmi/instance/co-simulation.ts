import type { Variable } from '../description/types.js';
import { BaseInstance, type NativeBlock } from './base-instance.js';
import type { CoSimulation, NumberBlock, Stepper } from './instance.js';
import type { NativeInstance } from './native.js';

class NativeStepper implements Stepper {
  private readonly control = new Float64Array(7);
  private readonly call: () => void;
  private readonly callAside: () => void;

  constructor(native: NativeInstance, inputs: NativeBlock, outputs: NativeBlock) {
    this.call = native.prepare('step', { control: this.control, inputs, outputs });
    this.callAside = native.prepare('stepAside', { control: this.control, inputs, outputs });
  }

  get reachedTime(): number {
    return this.control[5];
  }

  step(time: number, size: number, inputsChanged: boolean, mayRollBack: boolean): number {
    const { control } = this;
    control[0] = time;
    control[1] = size;
    control[2] = inputsChanged ? 1 : 0;
    control[3] = mayRollBack ? 1 : 0;
    this.call();
    return control[4] | 0;
  }

  start(time: number, size: number, inputsChanged: boolean, mayRollBack: boolean, threads: number): void {
    this.control.set([time, size, +inputsChanged, +mayRollBack, 0, NaN, threads]);
    this.callAside();
  }

  finish(): number {
    this.control[6] = 0;
    this.callAside();
    return this.control[4] | 0;
  }
}

export class CoSimulationInstance extends BaseInstance implements CoSimulation {
  stepper(inputs: NumberBlock, outputs: NumberBlock): Stepper {
    return new NativeStepper(this.native, inputs as NativeBlock, outputs as NativeBlock);
  }

  enterStepMode(): void {
    this.native.enterStepMode();
  }

  setInputDerivative(input: Variable, order: number, value: number): void {
    this.native.setInputDerivative(input.valueReference, order, input.negated ? -value : value);
  }

  getOutputDerivative(output: Variable, order: number): number {
    const value = this.native.getOutputDerivative(output.valueReference, order);
    return output.negated ? -value : value;
  }
}
