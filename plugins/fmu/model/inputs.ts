import type { Value } from '../../../src/protocol/values.js';
import { toElements, toScalar, type Instance, type Variable } from '../../../src/fmi/index.js';
import { ContinuousInputs } from './continuous-inputs.js';
import { isArray, isClocked, isClose, isContinuous, isSame, lengthOf } from './variables.js';

/** Aliases share one value, unless one negates the other. */
export const baseOf = (variable: Variable): Variable =>
  variable.aliasOf?.causality === variable.causality && variable.negated === variable.aliasOf.negated
    ? variable.aliasOf
    : variable;

/** A scalar takes an array of one element. */
const fitted = (variable: Variable, value: Value): Value =>
  Array.isArray(value) && value.length === 1 && !isArray(variable) ? value[0] : value;

/** The description's start values do not fit an array that has been resized, so the FMU is asked. */
function startOf(variable: Variable, instance: Instance): Value {
  const { start = [0] } = variable;
  if (start.length === 1) return start[0];
  return start.length === lengthOf(variable, instance) ? [...start] : instance.get(variable);
}

/** What links, a table and the discrete parts have set. Continuous inputs wait in a block, the others for an event. */
export class Inputs {
  readonly continuous: ContinuousInputs;
  /** For the next event. A clock or a clocked variable has the list of all its values. */
  readonly pending = new Map<Variable, Value>();
  /** The latest value of each parameter and input outside the block, and the scenario's other start values. */
  private readonly held: Map<Variable, Value>;
  private readonly places = new Map<Variable, number>();

  /** `driven` are the variables that links or a table set. */
  constructor(instance: Instance, driven: readonly Variable[], startValues: ReadonlyMap<Variable, Value>) {
    const variables = [...new Set(driven.map(baseOf))].filter(isContinuous);
    this.continuous = new ContinuousInputs(variables, instance.numbers(variables));
    this.held = new Map([...startValues].map(([variable, value]) => [baseOf(variable), value]));
    variables.forEach((variable, place) => {
      this.places.set(variable, place);
      this.set(variable, this.held.get(variable) ?? startOf(variable, instance), 0);
      this.held.delete(variable);
    });
  }

  /** Where a continuous scalar lies in the block, for `continuous.hold`. */
  elementOf(variable: Variable): number | undefined {
    const place = this.places.get(baseOf(variable));
    return place === undefined || isArray(variable) ? undefined : this.continuous.block.offsets[place];
  }

  /** Whether setting this value would change anything beyond round-off. */
  differs(variable: Variable, given: Value): boolean {
    const base = baseOf(variable);
    const value = fitted(base, given);
    const place = this.places.get(base);
    if (place === undefined)
      return !isClose(this.held.get(base) ?? (isArray(base) ? undefined : base.start?.[0]), value);
    const { values, offsets } = this.continuous.block;
    const present = values.subarray(offsets[place], offsets[place + 1]);
    const numbers = this.numbersOf(base, place, value);
    return present.some((old, i) => !isClose(numbers[i], old));
  }

  /** For a continuous scalar, a list is a polynomial in the time since `time`. */
  set(variable: Variable, given: Value, time: number): void {
    const base = baseOf(variable);
    const place = this.places.get(base);
    const value = fitted(base, given);
    if (place !== undefined) {
      const [first, numbers] = [this.continuous.block.offsets[place], this.numbersOf(base, place, value)];
      if (isArray(base)) numbers.forEach((number, i) => this.continuous.hold(first + i, number));
      else this.continuous.follow(first, numbers, time);
    } else if (isClocked(base)) {
      if (!this.pending.has(base)) this.pending.set(base, []);
      (this.pending.get(base) as Value[]).push(value);
    } else if (!isSame(this.held.get(base), value)) {
      this.held.set(base, value);
      this.pending.set(base, value);
    }
  }

  /** Moves a continuous input along a straight line. */
  ramp(variable: Variable, values: readonly number[], slopes: readonly number[], time: number): void {
    const first = this.continuous.block.offsets[this.places.get(baseOf(variable)) as number];
    values.forEach((value, i) => this.continuous.follow(first + i, [value, slopes[i] ?? slopes[0]], time));
  }

  /** The start values for initialising again. New values of parameters and inputs stay for later restarts. */
  startValuesWith(changes: ReadonlyMap<Variable, Value>, time: number): Map<Variable, Value> {
    const passing = new Map<Variable, Value>();
    for (const [variable, value] of changes) {
      if (variable.causality === 'input' || variable.causality === 'parameter') this.set(variable, value, time);
      else passing.set(baseOf(variable), value);
    }
    for (const variable of this.held.keys()) this.pending.delete(variable);
    this.continuous.unwritten = true;
    return new Map([...this.held, ...passing]);
  }

  /** The elements of an array, or the coefficients of a scalar. */
  private numbersOf(variable: Variable, place: number, value: Value): number[] {
    const { offsets } = this.continuous.block;
    if (isArray(variable)) return toElements(variable, value, offsets[place + 1] - offsets[place]).map(Number);
    return (Array.isArray(value) && value.length > 0 ? value : [value]).map((item) => Number(toScalar(variable, item)));
  }
}
