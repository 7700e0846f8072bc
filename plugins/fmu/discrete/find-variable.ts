import { suggest } from '../../../src/protocol/errors.js';
import type { ModelDescription, Variable } from '../../../src/fmi/index.js';
import { isClocked, isRestartable, isSettable } from '../model/variables.js';

export type Refuse = (message: string, hint?: string) => Error;

const USES = {
  get: {
    allows: (variable: Variable): boolean => !isClocked(variable),
    refusal: 'can be read only while its clock ticks',
    hint: 'Link it to an input of the discrete part instead.',
  },
  set: {
    allows: isSettable,
    refusal: 'cannot be set while the FMU runs',
    hint: 'Only inputs and tunable parameters can. Use restart to give a state or a fixed parameter a new value.',
  },
  restart: {
    allows: isRestartable,
    refusal: 'takes no new start value',
    hint: 'Restart with the parameter from which the FMU computes it. Structural parameters cannot change.',
  },
};

/** The variable that a discrete part names, if it may be used so. */
export function findVariable(
  { variables, variablesByName }: ModelDescription,
  name: string,
  use: keyof typeof USES,
  refuse: Refuse,
): Variable {
  const variable = variablesByName.get(name);
  const { allows, refusal, hint } = USES[use];
  if (variable && allows(variable)) return variable;
  if (variable) throw refuse(`"${name}" ${refusal}`, hint);
  const names = variables.filter(allows).map((candidate) => candidate.name);
  throw refuse(`the FMU has no variable "${name}"`, suggest(name, names));
}
