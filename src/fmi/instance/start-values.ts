import { InputError, isSimgateError } from '../../protocol/errors.js';
import type { Value } from '../../protocol/values.js';
import type { ModelDescription, Scalar, Variable } from '../description/types.js';
import { takesStartValue } from '../description/variables.js';
import { toElements } from './values.js';

export type Assignment = readonly [Variable, Value];

/** By the mode in which each is set, and in the order of the description. */
export interface StartValues {
  structural: Assignment[];
  beforeInitialization: Assignment[];
  inputs: Assignment[];
}

export function sortStartValues(description: ModelDescription, values: ReadonlyMap<Variable, Value>): StartValues {
  const sorted: StartValues = { structural: [], beforeInitialization: [], inputs: [] };
  const namesUsed = new Map<Variable, string>();
  for (const variable of values.size > 0 ? description.variables : []) {
    if (!values.has(variable)) continue;
    const original = variable.aliasOf ?? variable;
    const key = ['parameters', variable.name];
    if (!takesStartValue(original) && !takesStartValue(variable)) {
      throw new InputError(`"${variable.name}" cannot be set: ${whyNotSettable(original)}`, {
        key,
        hint: '"simgate inspect" lists the parameters and the other variables that have a start value.',
      });
    }
    if (namesUsed.has(original)) {
      throw new InputError(`"${variable.name}" and "${namesUsed.get(original)}" are two names of one variable`, {
        key,
        hint: 'Set only one of them.',
      });
    }
    namesUsed.set(original, variable.name);
    const { causality } = original;
    const group =
      causality === 'structuralParameter' ? 'structural' : causality === 'input' ? 'inputs' : 'beforeInitialization';
    sorted[group].push([variable, values.get(variable)!]);
  }
  return sorted;
}

/**
 * The Boolean parameters, which are set to their declared values. Variants of some FMI 3 FMUs share their code, differ
 * only in these, and count on the importer for that. Unlike a number, a Boolean loses nothing in a description.
 */
export function declaredSwitches({ variables }: ModelDescription): Variable[] {
  return variables.filter(
    (v) => v.type === 'Boolean' && v.causality === 'parameter' && v.start && v.dimensions.length === 0 && !v.aliasOf,
  );
}

function whyNotSettable({ variability, causality, type }: Variable): string {
  if (variability === 'constant') return 'it is a constant';
  if (type === 'Clock') return 'it is a clock';
  return causality === 'independent' ? 'it is the time' : 'the FMU calculates it';
}

/** As `toElements`, but a value that does not fit is the scenario's fault. */
export function toStartElements([variable, value]: Assignment, count: number): Scalar[] {
  try {
    return toElements(variable, value, count);
  } catch (error) {
    if (!isSimgateError(error)) throw error;
    throw new InputError(error.message, { key: ['parameters', variable.name], hint: error.hint });
  }
}

/** Says so if a value lies outside the range that the description gives. */
export function rangeWarning({ name, min, max }: Variable, elements: readonly Scalar[]): string | undefined {
  const numbers = elements.filter((element) => typeof element === 'number' || typeof element === 'bigint');
  if (min !== undefined && numbers.some((n) => n < min)) return `"${name}" is set below its minimum of ${min}`;
  if (max !== undefined && numbers.some((n) => n > max)) return `"${name}" is set above its maximum of ${max}`;
  return undefined;
}
