import type { Variable } from '../../fmi/index.js';
import type { BaseUnit } from '../../protocol/plugin.js';
import type { Element } from './element.js';
import { INTEGER_TYPES, REAL_TYPES, TYPES } from './vocabulary.js';

export type Family = 'real' | 'integer' | 'enumeration' | 'boolean' | 'string' | 'binary' | 'clock';

/** What a connector, variable or parameter holds. A system's connector may leave all but its name open. */
export interface Quantity {
  name: string;
  family?: Family;
  unit?: string;
  baseUnit?: BaseUnit;
  /** A difference, to which a unit's offset does not apply. */
  isRelative?: boolean;
  /** An enumeration's values by name. */
  items?: ReadonlyMap<string, number>;
}

export function familyOf(type: string): Family {
  if (REAL_TYPES.includes(type)) return 'real';
  return INTEGER_TYPES.includes(type) ? 'integer' : (type.toLowerCase() as Family);
}

export function isNumeric(family: Family): boolean {
  return family === 'real' || family === 'integer' || family === 'enumeration';
}

export function quantityOfVariable({ name, type, unit, baseUnit, relativeQuantity, items }: Variable): Quantity {
  return { name, family: familyOf(type), unit, baseUnit, isRelative: relativeQuantity, items };
}

export function typeElementOf(element: Element): Element | undefined {
  return element.children.find((child) => TYPES.includes(child.tag));
}

/** Reads a connector, dictionary entry or parameter. */
export function declaredQuantity(element: Element): Quantity {
  const name = element.required('name');
  const type = typeElementOf(element);
  if (!type) return { name };
  const unit = type.optional('unit') || undefined;
  const base = definition(element, 'Unit', unit)?.first('BaseUnit');
  const items = definition(element, 'Enumeration', type.optional('name'))?.all('Item');
  return {
    name,
    family: familyOf(type.tag),
    unit,
    baseUnit: base && Object.fromEntries(exponentsOf(base)),
    items:
      items && new Map(items.map((item) => [item.required('name'), Number(item.toInteger(item.required('value')))])),
  };
}

function exponentsOf(base: Element): [string, number | undefined][] {
  const names = base.attributeNames.filter((name) => !/^(id|description|xmlns)$|:/.test(name));
  return names.map((name) => [name, base.number(name)]);
}

const definitionsByOwner = new WeakMap<Element, Map<string, Element>>();

/** Definitions stand in the nearest parameter set or dictionary, or else at the top of the file. */
function definition(user: Element, tag: 'Unit' | 'Enumeration', name: string | undefined): Element | undefined {
  if (name === undefined) return undefined;
  for (let owner = user.parent; owner; owner = owner.parent) {
    let definitions = definitionsByOwner.get(owner);
    if (!definitions) {
      const all = [...owner.all('Units', 'Unit'), ...owner.all('Enumerations', 'Enumeration')];
      definitions = new Map(all.map((element) => [`${element.tag} ${element.required('name')}`, element]));
      definitionsByOwner.set(owner, definitions);
    }
    const found = definitions.get(`${tag} ${name}`);
    if (found) return found;
  }
  return undefined;
}
