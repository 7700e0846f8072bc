import { isDeepStrictEqual } from 'node:util';
import { readTypes, readUnits } from './definitions.js';
import { readVariable, type Declaration } from './read-variable.js';
import { words, type Reader } from './reader.js';
import type { Dimension, Variable } from './types.js';
import { elementCount, takesStartValue } from './variables.js';
import { childNamed, childrenNamed, type XmlElement } from './xml.js';

/** FMI 1 gives it to variables that cannot be read. */
const UNDEFINED_REFERENCE = 2 ** 32 - 1;

/** The variables of a description, with their references to each other resolved. */
export class VariableTable {
  readonly declarations: readonly Declaration[];
  readonly variables: Variable[] = [];
  readonly byName = new Map<string, Variable>();
  private readonly byReference = new Map<number, Variable>();

  constructor(
    root: XmlElement,
    private readonly reader: Reader,
  ) {
    const context = { reader, units: readUnits(root, reader), types: readTypes(root, reader) };
    const elements = childNamed(root, 'ModelVariables')?.children ?? [];
    this.declarations = elements.map((element) => readVariable(element, context));
    this.linkAliases();
    for (const { variable } of this.declarations) {
      if (!variable.aliasOf) this.byReference.set(variable.valueReference, variable);
    }
    for (const declaration of this.declarations) this.resolve(declaration);
    for (const { variable, element } of this.declarations) {
      this.add(variable, element);
      for (const alias of childrenNamed(element, 'Alias')) {
        const description = alias.attributes.description ?? variable.description;
        this.add({ ...variable, name: reader.required(alias, 'name'), description, aliasOf: variable }, alias);
      }
    }
  }

  /** FMI 2 refers to a variable by its place, from 1, and FMI 3 by its value reference. */
  find(key: string, element: XmlElement): Variable | undefined {
    const variable =
      this.reader.version === 3 ? this.byReference.get(Number(key)) : this.declarations[Number(key) - 1]?.variable;
    if (!variable)
      this.reader.warn(element, 'reference', `<${element.name}> refers to variable ${key}, which does not exist`);
    return variable;
  }

  private add(variable: Variable, element: XmlElement): void {
    if (this.byName.has(variable.name)) {
      return this.reader.warn(element, 'name', `"${variable.name}" is declared again, and only the first counts`);
    }
    this.byName.set(variable.name, variable);
    this.variables.push(variable);
  }

  private resolve({ variable, element, typed }: Declaration): void {
    const { derivative, clocks } = typed.attributes;
    if (derivative !== undefined) variable.derivativeOf = this.find(derivative, element);
    if (clocks) variable.clocks = words(clocks).flatMap((key) => this.find(key, element) ?? []);
    const dimensions = childrenNamed(element, 'Dimension');
    if (dimensions.length > 0) variable.dimensions = dimensions.map((dimension) => this.dimension(dimension));
    const given = variable.start?.length ?? 1;
    if (given !== 1 && given !== elementCount(variable)) {
      this.reader.warn(
        element,
        'count',
        `"${variable.name}" has ${given} start values for ${elementCount(variable)} elements`,
      );
    }
  }

  private dimension(element: XmlElement): Dimension {
    const { valueReference } = element.attributes;
    const dimension =
      valueReference === undefined ? this.reader.number(element, 'start') : this.find(valueReference, element);
    const size = typeof dimension === 'object' ? Number(dimension.start?.[0] ?? 0) : dimension;
    return Number.isInteger(size) && size! >= 0 ? dimension! : this.reader.fail(element, '<Dimension> gives no size');
  }

  private linkAliases(): void {
    const groups = new Map<string, Declaration[]>();
    for (const declaration of this.declarations) {
      const { type, valueReference } = declaration.variable;
      if (this.reader.version === 1 && valueReference === UNDEFINED_REFERENCE) continue;
      const key = `${type === 'Enumeration' ? 'Int32' : type} ${valueReference}`;
      const group = groups.get(key);
      if (group) group.push(declaration);
      else groups.set(key, [declaration]);
    }
    for (const group of groups.values()) if (group.length > 1) this.linkGroup(group);
  }

  /** The original is the one that FMI 1 does not mark as an alias, or else the one that can be set. */
  private linkGroup(group: readonly Declaration[]): void {
    const rank = ({ variable, element }: Declaration): number =>
      (/^(alias|negatedAlias)$/.test(element.attributes.alias ?? '') ? 0 : 4) +
      (variable.causality === 'input' ? 2 : 0) +
      Number(takesStartValue(variable));
    const original = group.reduce((best, next) => (rank(next) > rank(best) ? next : best)).variable;
    for (const { variable, element } of group) {
      if (variable === original) continue;
      variable.aliasOf = original;
      const areComparable = variable.start && original.start && !variable.negated;
      if (areComparable && !isDeepStrictEqual(variable.start, original.start)) {
        this.reader.warn(
          element,
          'alias',
          `"${variable.name}" is an alias of "${original.name}" but has another start value`,
        );
      }
    }
  }
}
