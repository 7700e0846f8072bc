import type { ModelDescription, Unknown, Variable } from '../../../src/fmi/index.js';

/** `possible` is what the standard has one assume where the description is silent. */
export type Dependence = 'none' | 'possible' | 'declared';

const original = (variable: Variable): Variable => variable.aliasOf ?? variable;

/** What an FMU's description says of the variables that follow its inputs and states at once. */
export class Feedthrough {
  private static readonly known = new WeakMap<ModelDescription, Feedthrough>();
  private readonly unknowns: Map<Variable, Unknown>;
  private readonly states: Set<Variable>;

  static of(description: ModelDescription): Feedthrough {
    if (!this.known.has(description)) this.known.set(description, new Feedthrough(description));
    return this.known.get(description)!;
  }

  private constructor({ outputs, derivatives }: ModelDescription) {
    this.unknowns = new Map([...derivatives, ...outputs].map((unknown) => [original(unknown.variable), unknown]));
    this.states = new Set(derivatives.flatMap(({ variable }) => variable.derivativeOf ?? []).map(original));
  }

  /** The inputs and states that a variable reads, or undefined if it may read them all. */
  knownsOf(variable: Variable): readonly Variable[] | undefined {
    const base = original(variable);
    const isComputed = base.variability === 'continuous' || base.variability === 'discrete';
    if (!isComputed || base.causality === 'input' || base.causality === 'independent') return [base];
    return this.unknowns.get(base)?.dependencies?.map(original) ?? (this.states.has(base) ? [base] : undefined);
  }

  between(input: Variable, variable: Variable): Dependence {
    const knowns = this.knownsOf(variable);
    return knowns === undefined ? 'possible' : knowns.includes(original(input)) ? 'declared' : 'none';
  }
}
