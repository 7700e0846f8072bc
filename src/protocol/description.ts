import { RunError, suggest } from './errors.js';
import type { Family, FamilyPort } from './family.js';
import { PORT_TYPES, toPort, type Description, type Port } from './plugin.js';

export interface CheckedDescription extends Required<Description> {
  inputs: FamilyPort[];
  outputs: FamilyPort[];
  family?: Family;
}

/** What `init` returned, checked and in its long form. */
export function checkDescription(description: (Description & { family?: Family }) | undefined): CheckedDescription {
  if (typeof description !== 'object' || description === null) {
    throw new RunError('init did not describe the ports', { hint: "Return { inputs: ['in'], outputs: ['out'] }." });
  }
  const { lookahead = 0, confluent = false, waitForInputs = false, variables = [] } = description;
  if (typeof lookahead !== 'number' || !(lookahead >= 0)) {
    throw new RunError(`its lookahead is ${String(lookahead)}`, { hint: 'A lookahead is 0 or more, or Infinity.' });
  }
  const inputs = checkPorts(description.inputs, 'inputs');
  return {
    inputs,
    outputs: checkPorts(description.outputs, 'outputs'),
    lookahead,
    confluent,
    waitForInputs,
    variables,
    family: description.family,
  };
}

/** Gives models that describe themselves alike one description, so that thousands of them stay close in memory. */
export class SharedDescriptions {
  private readonly known = new Map<string, CheckedDescription>();

  share(description: CheckedDescription): CheckedDescription {
    if (description.family) return description;
    const { inputs, outputs, lookahead, confluent, waitForInputs, variables } = description;
    const fieldsOf = (port: Port): unknown[] => [
      port.name,
      port.type,
      port.unit,
      port.baseUnit,
      port.continuous,
      port.sampled,
      port.relative,
    ];
    const key = JSON.stringify([
      inputs.map(fieldsOf),
      outputs.map(fieldsOf),
      lookahead,
      confluent,
      waitForInputs,
      variables,
    ]);
    if (!this.known.has(key)) this.known.set(key, description);
    return this.known.get(key)!;
  }
}

function checkPorts(declared: readonly (string | Port)[] = [], side: string): Port[] {
  if (!Array.isArray(declared)) throw new RunError(`its ${side} are not a list`);
  const names = new Set<string>();
  return declared.map(toPort).map((port) => {
    if (typeof port?.name !== 'string' || port.name === '') throw new RunError(`one of its ${side} has no name`);
    if (names.has(port.name)) throw new RunError(`two of its ${side} are named "${port.name}"`);
    if (port.type !== undefined && !PORT_TYPES.includes(port.type)) {
      throw new RunError(`its port "${port.name}" has the unknown type "${port.type}"`, {
        hint: suggest(String(port.type), PORT_TYPES),
      });
    }
    names.add(port.name);
    return port;
  });
}
