import type { BaseUnit } from '../../protocol/plugin.js';
import type { Reader } from './reader.js';
import { childNamed, childrenNamed, type XmlElement } from './xml.js';

/** What a variable inherits from its declared type. */
export interface TypeDefinition {
  element: XmlElement;
  items?: ReadonlyMap<string, number>;
}

const BASE_UNIT_PARTS = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad', 'factor', 'offset'] as const;

/** FMI 1 has none: its <BaseUnit> is only a name. */
export function readUnits(root: XmlElement, reader: Reader): Map<string, BaseUnit> {
  const units = new Map<string, BaseUnit>();
  for (const unit of childrenNamed(childNamed(root, 'UnitDefinitions'), 'Unit')) {
    const base = childNamed(unit, 'BaseUnit');
    if (!base) continue;
    const parts = BASE_UNIT_PARTS.map((part) => [part, reader.number(base, part)] as const);
    units.set(unit.attributes.name ?? '', Object.fromEntries(parts.filter(([, value]) => value !== undefined)));
  }
  return units;
}

export function readTypes(root: XmlElement, reader: Reader): Map<string, TypeDefinition> {
  const types = new Map<string, TypeDefinition>();
  for (const definition of childNamed(root, 'TypeDefinitions')?.children ?? []) {
    const element = reader.version === 3 ? definition : (definition.children[0] ?? definition);
    // FMI 1 numbers its items from 1.
    const items = childrenNamed(element, 'Item').map(
      (item, i) => [item.attributes.name ?? '', reader.number(item, 'value') ?? i + 1] as const,
    );
    types.set(definition.attributes.name ?? '', { element, items: items.length > 0 ? new Map(items) : undefined });
  }
  return types;
}
