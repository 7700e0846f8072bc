import { words, type Reader } from './reader.js';
import type { ModelDescription, Unknown, Variable } from './types.js';
import type { VariableTable } from './variable-table.js';
import { elementCount } from './variables.js';
import { childNamed, childrenNamed, type XmlElement } from './xml.js';

type Structure = Pick<
  ModelDescription,
  'outputs' | 'derivatives' | 'eventIndicators' | 'stateCount' | 'eventIndicatorCount'
>;

export function readStructure(root: XmlElement, table: VariableTable, reader: Reader): Structure {
  const count = (attribute: string): number => {
    const value = reader.number(root, attribute) ?? 0;
    return Number.isInteger(value) && value >= 0 ? value : reader.fail(root, `${attribute} is not a count`);
  };
  if (reader.version === 1) {
    return {
      outputs: fmi1Outputs(root, table),
      derivatives: [],
      eventIndicators: [],
      stateCount: count('numberOfContinuousStates'),
      eventIndicatorCount: count('numberOfEventIndicators'),
    };
  }

  const structure = childNamed(root, 'ModelStructure');
  const unknowns = (fmi2List: string, fmi3Name: string): Unknown[] =>
    reader.version === 2
      ? childrenNamed(childNamed(structure, fmi2List), 'Unknown').flatMap((element) =>
          readUnknown(element, 'index', table),
        )
      : childrenNamed(structure, fmi3Name).flatMap((element) => readUnknown(element, 'valueReference', table));
  const derivatives = unknowns('Derivatives', 'ContinuousStateDerivative');
  const eventIndicators = unknowns('', 'EventIndicator');
  return {
    outputs: unknowns('Outputs', 'Output'),
    derivatives,
    eventIndicators,
    stateCount: totalElements(derivatives),
    eventIndicatorCount: reader.version === 2 ? count('numberOfEventIndicators') : totalElements(eventIndicators),
  };
}

export function totalElements(unknowns: readonly Unknown[], sizes?: ReadonlyMap<Variable, number>): number {
  return unknowns.reduce((total, { variable }) => total + elementCount(variable, sizes), 0);
}

function readUnknown(element: XmlElement, key: string, table: VariableTable): Unknown[] {
  const variable = table.find(element.attributes[key] ?? '(none)', element);
  const listed = element.attributes.dependencies;
  const dependencies = listed === undefined ? undefined : words(listed).map((word) => table.find(word, element));
  // A list with a wrong entry cannot be trusted.
  return variable
    ? [dependencies?.every((known) => known !== undefined) ? { variable, dependencies } : { variable }]
    : [];
}

/** FMI 1 lists only inputs, which is the whole truth for co-simulation but leaves out the states of model exchange. */
function fmi1Outputs(root: XmlElement, table: VariableTable): Unknown[] {
  const isCoSimulation = childNamed(root, 'Implementation') !== undefined;
  return table.declarations
    .filter(({ variable }) => variable.causality === 'output')
    .map(({ variable, element }) => {
      const inputs = childNamed(element, 'DirectDependency')?.children.map(({ text }) => table.byName.get(text.trim()));
      return isCoSimulation && inputs?.every((input) => input !== undefined)
        ? { variable, dependencies: inputs }
        : { variable };
    });
}
