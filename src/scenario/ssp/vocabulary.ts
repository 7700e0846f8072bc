// The elements and attributes of SSP 1.0 and 2.0. Anything else might change a result, so it is refused.
import { suggest } from '../../protocol/errors.js';
import type { Element } from './element.js';

export const REAL_TYPES = ['Real', 'Float64', 'Float32'];
export const INTEGER_TYPES = ['Integer', ...[8, 16, 32, 64].flatMap((bits) => [`Int${bits}`, `UInt${bits}`])];
export const TYPES = [...REAL_TYPES, ...INTEGER_TYPES, 'Boolean', 'String', 'Enumeration', 'Binary', 'Clock'];

const MAPPINGS = ['Boolean', 'Integer', 'Enumeration'].map((type) => `${type}MappingTransformation`);
export const TRANSFORMATIONS = ['LinearTransformation', ...MAPPINGS];

/** These say nothing about what a system computes, and may hold anything. */
const DESCRIPTIVE = /^(Annotations|MetaData|Signature|GraphicalElements|\w+Geometry)$/;

const OF_EVERY_ELEMENT = ['Connectors', 'ParameterBindings'];
const DEFINITIONS = ['Units', 'Enumerations'];
const ENDS = ['start', 'end'].flatMap((end) => [`${end}Element`, `${end}Connector`, `${end}Indices`]);

/** Attributes are listed for the elements where one that is misspelt would silently take its default. */
export type Vocabulary = ReadonlyMap<string, { children?: string[]; attributes?: string[] }>;

const SSP: Vocabulary = new Map(
  Object.entries({
    SystemStructureDescription: { children: ['System', 'DefaultExperiment', ...DEFINITIONS] },
    DefaultExperiment: { attributes: ['startTime', 'stopTime'] },
    System: { children: [...OF_EVERY_ELEMENT, 'Elements', 'Connections', 'SignalDictionaries'] },
    Elements: { children: ['Component', 'System', 'SignalDictionaryReference'] },
    Component: { children: OF_EVERY_ELEMENT, attributes: ['name', 'type', 'source', 'implementation'] },
    Connectors: { children: ['Connector'] },
    Connector: { children: [...TYPES, 'Dimension'] },
    Connections: { children: ['Connection'] },
    Connection: { children: TRANSFORMATIONS, attributes: [...ENDS, 'suppressUnitConversion'] },
    LinearTransformation: { attributes: ['factor', 'offset'] },
    ...Object.fromEntries(MAPPINGS.map((tag) => [tag, { children: ['MapEntry'] }])),
    SignalDictionaryReference: { children: ['Connectors'] },
    SignalDictionaries: { children: ['SignalDictionary'] },
    SignalDictionary: { children: ['SignalDictionary', 'DictionaryEntry', ...DEFINITIONS] },
    DictionaryEntry: { children: [...TYPES, 'Dimension'] },
    ParameterBindings: { children: ['ParameterBinding'] },
    ParameterBinding: {
      children: ['ParameterValues', 'ParameterMapping'],
      attributes: ['type', 'source', 'sourceBase', 'prefix'],
    },
    ParameterValues: { children: ['ParameterSet'] },
    ParameterSet: { children: ['Parameters', ...DEFINITIONS] },
    Parameters: { children: ['Parameter'] },
    Parameter: { children: [...TYPES, 'Dimension'] },
    ...Object.fromEntries(REAL_TYPES.map((tag) => [tag, { attributes: ['value', 'unit'] }])),
    ...Object.fromEntries(['String', 'Enumeration', 'Binary'].map((tag) => [tag, { children: ['Value'] }])),
    ParameterMapping: { children: ['ParameterMapping', 'MappingEntry'] },
    MappingEntry: { children: TRANSFORMATIONS, attributes: ['source', 'target', 'suppressUnitConversion'] },
    Units: { children: ['Unit'] },
    Unit: { children: ['BaseUnit'] },
    BaseUnit: { attributes: ['kg', 'm', 's', 'A', 'K', 'mol', 'cd', 'rad', 'factor', 'offset'] },
    Enumerations: { children: ['Enumeration'] },
  }),
);

export function checkDocument(root: Element, expectedTag: string): void {
  if (root.tag !== expectedTag) root.fail(`expected <${expectedTag}>, but the file holds <${root.tag}>`);
  const version = root.optional('version') ?? '1.0';
  if (!/^[12]\.0\b/.test(version)) root.fail(`SSP version ${version} is not supported`, 'simgate reads 1.0 and 2.0.');
  checkVocabulary(root, SSP);
}

export function checkVocabulary(element: Element, vocabulary: Vocabulary): void {
  const isDefinition = element.parent?.tag === 'Enumerations';
  const { children = [], attributes } = isDefinition ? { children: ['Item'] } : (vocabulary.get(element.tag) ?? {});
  for (const name of element.attributeNames) {
    if (!attributes || attributes.includes(name) || /^(id|description|xmlns)$|:/.test(name)) continue;
    element.fail(`the attribute "${name}" of <${element.tag}> is not supported`, suggest(name, attributes));
  }
  // A source of another type may hold any XML. Whoever reads it refuses the type.
  if (!/^application\/x-(ssp|fmu)-/.test(element.optional('type') ?? 'application/x-ssp-')) return;
  for (const child of element.children) {
    if (DESCRIPTIVE.test(child.tag)) continue;
    if (!children.includes(child.tag)) child.fail(`<${child.tag}> in <${element.tag}> is not supported`);
    checkVocabulary(child, vocabulary);
  }
}
