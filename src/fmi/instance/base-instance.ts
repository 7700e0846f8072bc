import { RunError } from '../../protocol/errors.js';
import type { Value } from '../../protocol/values.js';
import type { Capabilities, ModelDescription, Scalar, Variable } from '../description/types.js';
import { elementCount, shapeOf } from '../description/variables.js';
import type * as api from './instance.js';
import { nativeType, type BlockLayout, type NativeInstance } from './native.js';
import { declaredSwitches, rangeWarning, sortStartValues, toStartElements, type Assignment } from './start-values.js';
import { negate, toElements } from './values.js';

export interface InstanceParts {
  native: NativeInstance;
  description: ModelDescription;
  capabilities: Capabilities;
  takesSnapshots: boolean;
  log: api.InstanceOptions['log'];
  /** Removes this instance's copy of the library. */
  dispose(): void;
}

const QUALIFIERS = ['notYetKnown', 'unchanged', 'changed'] as const;
/** 800 MB of doubles. A wrong size must not exhaust the memory. */
const MOST_ELEMENTS = 100_000_000;

/** Its `values` and `variables` are also what the addon needs to know of it. */
export type NativeBlock = api.NumberBlock & BlockLayout;

/** What co-simulation and model exchange have in common. */
export abstract class BaseInstance implements api.Instance {
  readonly description: ModelDescription;
  readonly canSaveState: boolean;
  readonly hasDirectionalDerivatives: boolean;
  protected readonly native: NativeInstance;
  /** The structural parameters that were set. */
  protected readonly sizes = new Map<Variable, number>();
  private readonly switches: readonly Variable[];

  constructor(protected readonly parts: InstanceParts) {
    const { native, description, capabilities } = parts;
    this.native = native;
    this.description = description;
    const exports = (name: string): boolean => native.exports(`fmi${description.fmiVersion}${name}`);
    const state = description.fmiVersion === 3 ? 'FMUState' : 'FMUstate';
    this.canSaveState =
      parts.takesSnapshots || (capabilities.canGetAndSetState && exports(`Get${state}`) && exports(`Set${state}`));
    this.hasDirectionalDerivatives = capabilities.providesDirectionalDerivatives && exports('GetDirectionalDerivative');
    this.switches = description.fmiVersion === 3 && exports('SetBoolean') ? declaredSwitches(description) : [];
  }

  enterInitialization(
    { start, stop, tolerance }: api.Experiment,
    values: ReadonlyMap<Variable, Value> = new Map(),
  ): void {
    const { structural, beforeInitialization, inputs } = sortStartValues(this.description, values);
    const setStart = (assignment: Assignment): void => {
      const [variable] = assignment;
      const elements = toStartElements(assignment, this.countOf(variable));
      const warning = rangeWarning(variable, elements);
      if (warning) this.parts.log('warning', warning);
      this.write(variable, elements);
    };
    this.native.setUpExperiment(start, Number.isFinite(stop) ? stop : undefined, tolerance);
    if (structural.length > 0) {
      this.native.enterConfigurationMode();
      structural.forEach(setStart);
      this.native.exitConfigurationMode();
    }
    this.switches.forEach((variable) => this.write(variable, [variable.start![0]]));
    beforeInitialization.forEach(setStart);
    this.native.enterInitialization();
    inputs.forEach(setStart);
  }

  exitInitialization(): void {
    this.native.exitInitialization();
  }

  shapeOf(variable: Variable): number[] {
    return shapeOf(variable, this.sizes);
  }

  get(variable: Variable): Value {
    let elements = this.native.get(this.typeOf(variable), variable.valueReference, this.countOf(variable));
    if (variable.type === 'Enumeration') elements = elements.map(Number);
    if (variable.negated) elements = elements.map(negate);
    return variable.dimensions.length === 0 ? elements[0] : elements;
  }

  set(variable: Variable, value: Value): void {
    this.write(variable, toElements(variable, value, this.countOf(variable)));
  }

  numbers(variables: readonly Variable[]): NativeBlock {
    const offsets = [0];
    for (const variable of variables) offsets.push(offsets.at(-1)! + this.countOf(variable));
    const layout: BlockLayout = {
      values: new Float64Array(offsets.at(-1)!),
      variables: variables.map((variable, i) => ({
        type: this.typeOf(variable),
        reference: variable.valueReference,
        count: offsets[i + 1] - offsets[i],
        negated: variable.negated,
      })),
    };
    // Spelt out, since a spread would give each block a shape of its own and slow every access.
    return {
      values: layout.values,
      variables: layout.variables,
      offsets,
      read: this.native.prepare('read', layout),
      write: this.native.prepare('write', layout),
    };
  }

  enterEventMode(): void {
    this.native.enterEventMode();
  }

  evaluateDiscreteStates(): void {
    if (this.parts.capabilities.providesEvaluateDiscreteStates) this.native.evaluateDiscreteStates();
  }

  updateDiscreteStates(): api.DiscreteUpdate {
    return this.native.updateDiscreteStates();
  }

  getInterval(clock: Variable): api.ClockInterval {
    const { qualifier, interval } = this.native.getInterval(clock.valueReference);
    return { qualifier: QUALIFIERS[qualifier] ?? 'notYetKnown', interval };
  }

  setInterval(clock: Variable, interval: number): void {
    this.native.setInterval(clock.valueReference, interval);
  }

  getShift(clock: Variable): number {
    return this.native.getShift(clock.valueReference);
  }

  savedState(): api.SavedState {
    const parts = { slot: this.native.addState() };
    return {
      save: this.native.prepare('save', parts),
      restore: this.native.prepare('restore', parts),
    };
  }

  directionalDerivative(unknowns: readonly Variable[], knowns: readonly Variable[]): api.DirectionalDerivative {
    const references = (list: readonly Variable[]): Uint32Array => Uint32Array.from(list, (v) => v.valueReference);
    const vector = (list: readonly Variable[]): Float64Array =>
      new Float64Array(list.reduce((total, variable) => total + this.countOf(variable), 0));
    const vectors = { seed: vector(knowns), result: vector(unknowns) };
    const parts = { unknowns: references(unknowns), knowns: references(knowns), ...vectors };
    return { ...vectors, evaluate: this.native.prepare('differentiate', parts) };
  }

  reset(): void {
    this.native.reset();
    this.sizes.clear();
  }

  close(): void {
    try {
      this.native.close();
    } catch (error) {
      this.parts.log('warning', `the FMU did not close cleanly: ${(error as Error).message}`);
    }
    this.parts.dispose();
  }

  private write(variable: Variable, elements: Scalar[]): void {
    let stored = variable.negated ? elements.map(negate) : elements;
    if (variable.type === 'Enumeration' && this.description.fmiVersion === 3)
      stored = stored.map((n) => BigInt(n as number));
    this.native.set(this.typeOf(variable), variable.valueReference, stored);
    if (variable.causality === 'structuralParameter') this.sizes.set(variable.aliasOf ?? variable, Number(elements[0]));
  }

  private typeOf({ type }: Variable): number {
    return nativeType(type, this.description.fmiVersion);
  }

  private countOf(variable: Variable): number {
    const count = elementCount(variable, this.sizes);
    if (count >= 0 && count <= MOST_ELEMENTS) return count;
    throw new RunError(`"${variable.name}" has ${count} elements, and the limit is ${MOST_ELEMENTS}`);
  }
}
