import { dirname, join } from 'node:path';
import { takesStartValue, type ModelDescription, type Variable } from '../../../fmi/index.js';
import { suggest } from '../../../protocol/errors.js';
import type { Value } from '../../../protocol/values.js';
import { parseValue } from '../bindings.js';
import type { Element } from '../element.js';
import { isFile, readXml, type SspFile } from '../files.js';
import { familyOf, isNumeric } from '../quantity.js';

/** A variable of a simulator. */
export interface Pin {
  simulator: Simulator;
  variable: Variable;
}

/** One <Simulator>, with its FMU's description and the variable groups of its OspModelDescription. */
export class Simulator {
  private groups?: readonly Element[];

  constructor(
    /** The model's name in the scenario. */
    readonly name: string,
    readonly element: Element,
    readonly file: SspFile,
    readonly description: ModelDescription,
  ) {}

  pin(name: string, user: Element): Pin {
    const { variablesByName } = this.description;
    const variable = variablesByName.get(name);
    if (!variable) user.fail(`${this.file.label} has no variable "${name}"`, suggest(name, variablesByName.keys()));
    return { simulator: this, variable };
  }

  /** A group may lie inside another. Where a name is used twice, the outermost is meant. */
  group(user: Element): Element {
    const name = user.required('name');
    const groups = (this.groups ??= this.readGroups(user));
    const names = groups.map((group) => group.required('name'));
    if (!names.includes(name)) user.fail(`"${this.name}" has no variable group "${name}"`, suggest(name, names));
    return groups[names.indexOf(name)];
  }

  /** The variables that lie directly in a group. */
  pinsOf(group: Element): Pin[] {
    return group.all('Variable').map((member) => this.pin(member.required('ref'), member));
  }

  /** Of two values for one variable, the later holds. */
  initialValues(): { name: string; value: Value }[] {
    const values = this.element.all('InitialValues', 'InitialValue').map((initial: Element) => {
      const { variable } = this.pin(initial.required('variable'), initial);
      const { name } = variable;
      if (!takesStartValue(variable.aliasOf ?? variable)) initial.fail(`"${name}" takes no initial value`);
      if (initial.children.length !== 1) initial.fail(`"${name}" needs one value`);
      const [typed] = initial.children;
      const [given, wanted] = [familyOf(typed.tag), familyOf(variable.type)];
      if (given !== wanted && !(isNumeric(given) && isNumeric(wanted))) {
        typed.fail(`the value is of type ${given}, but "${name}" is of type ${wanted}`);
      }
      return [variable.aliasOf ?? variable, { name, value: parseValue(typed.required('value'), typed) }] as const;
    });
    return [...new Map(values).values()];
  }

  /** The file is named after the model, and lies beside the FMU or else beside the system. */
  private readGroups(user: Element): Element[] {
    const name = `${this.description.modelName}_OspModelDescription.xml`;
    const file = [this.file, this.element.file]
      .map(({ path, label }) => ({ path: join(dirname(path), name), label: join(dirname(label), name) }))
      .find(({ path }) => isFile(path));
    if (!file) user.fail(`"${this.name}" has no variable groups`, `Put ${name} beside ${this.file.label}.`);
    const groups = readXml(file).all('VariableGroups').flatMap(subgroupsOf);
    for (const group of groups) groups.push(...subgroupsOf(group));
    return groups;
  }
}

export function subgroupsOf(group: Element): Element[] {
  return group.children.filter(({ tag }) => tag !== 'Variable');
}
