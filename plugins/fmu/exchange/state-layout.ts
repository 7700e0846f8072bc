import type { ModelExchange, Variable } from '../../../src/fmi/index.js';

/** One place in the state vector. */
export interface StateSlot {
  name: string;
  state: Variable;
  derivative: Variable;
  /** Its index in an array variable. */
  element: number;
  /** The places that its derivative reads, if the FMU says. */
  dependencies?: readonly number[];
}

/** What the description tells of the state vector. Nothing where, as in FMI 1, it does not name every state. */
export function stateLayout(instance: ModelExchange): StateSlot[] | undefined {
  const { derivatives } = instance.description;
  const placesOf = new Map<Variable, number[]>();
  let count = 0;
  for (const { variable } of derivatives) {
    const state = variable.derivativeOf && original(variable.derivativeOf);
    if (!state || placesOf.has(state)) return undefined;
    const length = instance.shapeOf(state).reduce((product, size) => product * size, 1);
    placesOf.set(
      state,
      Array.from({ length }, () => count++),
    );
  }
  if (count !== instance.states.length) return undefined;

  return [...placesOf].flatMap(([state, places], index) => {
    const { variable: derivative, dependencies: knowns } = derivatives[index];
    const dependencies = knowns?.flatMap((known) => placesOf.get(original(known)) ?? []);
    const nameOf = (element: number) => (state.dimensions.length > 0 ? `${state.name}[${element + 1}]` : state.name);
    return places.map((_, element) => ({ name: nameOf(element), state, derivative, element, dependencies }));
  });
}

function original(variable: Variable): Variable {
  return variable.aliasOf ?? variable;
}
