import { InputError, suggest } from '../../protocol/errors.js';
import type { ModelDescription, Unknown, Variable } from './types.js';
import { isFloat } from './variables.js';

const originalOf = (variable: Variable): Variable => variable.aliasOf ?? variable;

/**
 * A copy of a description in which the named real inputs and outputs are continuous, and so are their aliases.
 * `true` names all that can be. Many exporters declare physical ports as discrete.
 */
export function withContinuous(description: ModelDescription, names?: true | readonly string[]): ModelDescription {
  if (names === undefined) return description;
  const ports = description.variables.filter(({ causality }) => causality === 'input' || causality === 'output');
  const originals = new Set(ports.map(originalOf));
  const obstacle = (variable: Variable): string | undefined => {
    if (!originals.has(originalOf(variable))) return 'it is no input or output';
    if (!isFloat(variable.type)) return `its type is ${variable.type}`;
    if (variable.clocks?.length) return 'it belongs to a clock';
    return ['discrete', 'continuous'].includes(variable.variability) ? undefined : `it is ${variable.variability}`;
  };
  const suitable = ports.filter((port) => !obstacle(port));
  const find = (name: string, index: number): Variable => {
    const variable = description.variablesByName.get(name);
    if (variable && !obstacle(variable)) return variable;
    throw new InputError(
      variable ? `"${name}" cannot be continuous: ${obstacle(variable)}` : `the FMU has no variable "${name}"`,
      {
        key: ['continuous', index],
        hint: suggest(
          name,
          suitable.map((port) => port.name),
        ),
      },
    );
  };
  const chosen = new Set((names === true ? suitable : names.map(find)).map(originalOf));
  return copyOf(description, (variable) => (chosen.has(originalOf(variable)) ? { variability: 'continuous' } : {}));
}

/** Variables are known by their identity, so every reference to one must lead to its copy. */
function copyOf(description: ModelDescription, changes: (variable: Variable) => Partial<Variable>): ModelDescription {
  const copies = new Map<Variable, Variable>();
  const copy = (variable: Variable): Variable => {
    let own = copies.get(variable);
    if (own) return own;
    copies.set(variable, (own = { ...variable, ...changes(variable) }));
    own.aliasOf &&= copy(own.aliasOf);
    own.derivativeOf &&= copy(own.derivativeOf);
    own.clocks &&= own.clocks.map(copy);
    own.dimensions = own.dimensions.map((size) => (typeof size === 'number' ? size : copy(size)));
    return own;
  };
  const copyUnknown = ({ variable, dependencies }: Unknown): Unknown =>
    dependencies ? { variable: copy(variable), dependencies: dependencies.map(copy) } : { variable: copy(variable) };
  const variables = description.variables.map(copy);
  return {
    ...description,
    variables,
    variablesByName: new Map(variables.map((variable) => [variable.name, variable])),
    outputs: description.outputs.map(copyUnknown),
    derivatives: description.derivatives.map(copyUnknown),
    eventIndicators: description.eventIndicators.map(copyUnknown),
  };
}
