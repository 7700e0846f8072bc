// Short ways to write SSP files. Each element starts a line, so that tests can check line numbers.
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { importSsp } from '../../src/scenario/ssp/index.js';
import { scratch } from '../support/simgate.js';

export function tag(name, attributes = {}, ...children) {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const text = given.map(([key, value]) => ` ${key}="${value}"`).join('');
  return `\n<${name}${text}>${children.flat().join('')}</${name}>`;
}

export const zip = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([n, c]) => [n, typeof c === 'string' ? strToU8(c) : c])));

export const ssd = (...content) => tag('ssd:SystemStructureDescription', { version: '2.0', name: 'test' }, ...content);

export const connector = (name, kind, type, attributes) =>
  tag('ssd:Connector', { name, kind }, type ? tag(`ssc:${type}`, attributes) : '');

const list = (name, items) => (items?.length ? tag(name, {}, items) : '');

export const system = (name, { connectors, bindings, elements, connections, extra = '', id } = {}) =>
  tag(
    'ssd:System',
    { name, id },
    list('ssd:Connectors', connectors),
    list('ssd:ParameterBindings', bindings),
    list('ssd:Elements', elements),
    list('ssd:Connections', connections),
    extra,
  );

export const component = (name, { connectors, bindings, extra = '', ...attributes } = {}) =>
  tag(
    'ssd:Component',
    { name, source: 'part.fmu', ...attributes },
    list('ssd:Connectors', connectors),
    list('ssd:ParameterBindings', bindings),
    extra,
  );

/** An end is ELEMENT:CONNECTOR, or a connector of the system. */
export function connection(start, end, transformation = '', attributes = {}) {
  const [[startConnector, startElement], [endConnector, endElement]] = [start, end].map((e) => e.split(':').reverse());
  const ends = { startElement, startConnector, endElement, endConnector };
  return tag('ssd:Connection', { ...ends, ...attributes }, transformation);
}

export const linear = (factor, offset) => tag('ssc:LinearTransformation', { factor, offset });

export const mapped = (type, ...pairs) =>
  tag(
    `ssc:${type}MappingTransformation`,
    {},
    pairs.map(([source, target]) => tag('ssc:MapEntry', { source, target })),
  );

export const parameter = (name, value, type = 'Real', attributes = {}, ...extra) =>
  tag('ssv:Parameter', { name }, tag(`ssv:${type}`, { value, ...attributes }), ...extra);

export const parameterSet = (parameters, extra = '') =>
  tag('ssv:ParameterSet', { version: '2.0', name: 'set' }, tag('ssv:Parameters', {}, parameters), extra);

export const entry = (source, target, transformation = '', attributes = {}) =>
  tag('ssm:MappingEntry', { source, target, ...attributes }, transformation);

export const mapping = (...entries) => tag('ssm:ParameterMapping', { version: '2.0' }, entries);

export const binding = (parameters, { entries, units = '', ...attributes } = {}) =>
  tag(
    'ssd:ParameterBinding',
    attributes,
    tag('ssd:ParameterValues', {}, parameterSet(parameters, units)),
    entries ? tag('ssd:ParameterMapping', {}, mapping(...entries)) : '',
  );

const variable = (type, name, causality, attributes = {}, ...children) => {
  const start = /input|parameter/.test(causality) ? { start: type === 'Boolean' ? 'false' : '1' } : {};
  const isText = type === 'String' || type === 'Binary';
  const own = { name, valueReference: variable.count++, causality, ...(isText ? {} : start), ...attributes };
  if (causality === 'parameter') own.variability = 'fixed';
  return tag(type, own, ...children, isText ? tag('Start', { value: '00' }) : '');
};
variable.count = 0;

const items = (name, values) =>
  tag(
    'EnumerationType',
    { name },
    Object.entries(values).map(([item, value]) => tag('Item', { name: item, value })),
  );

/** The description of an FMI 3 FMU with a variable of each sort. Importing needs no binary. */
export const PART = tag(
  'fmiModelDescription',
  { fmiVersion: '3.0', modelName: 'part', instantiationToken: 'part' },
  tag('CoSimulation', { modelIdentifier: 'part' }),
  tag('TypeDefinitions', {}, items('Mode', { off: 1, slow: 2, fast: 3 }), items('Gear', { off: 0, low: 10, fast: 20 })),
  tag('DefaultExperiment', { stopTime: 7 }),
  tag(
    'ModelVariables',
    {},
    variable('Float64', 'time', 'independent'),
    variable('Float64', 'u', 'input'),
    variable('Float64', 'y', 'output'),
    variable('Float64', 'k', 'parameter', {}, tag('Alias', { name: 'gain' })),
    variable('Float64', 'b.k', 'parameter'),
    variable('Float64', 'length', 'parameter', { unit: 'm' }),
    variable('Float64', 'table', 'parameter', {}, tag('Dimension', { start: 2 }), tag('Dimension', { start: 2 })),
    variable('Float64', 'x', 'local', { initial: 'exact', start: 0 }),
    variable('Float64', 'area', 'calculatedParameter', { variability: 'fixed' }),
    variable('Float64', 'g', 'output', { variability: 'constant', initial: 'exact', start: 9.81 }),
    variable('Float64', 'celsius', 'output', { unit: 'degC' }),
    variable('Float64', 'kelvin', 'input', { unit: 'K' }),
    variable('Float64', 'rise', 'input', { unit: 'K', relativeQuantity: true }),
    variable('Float64', 'volts', 'input', { unit: 'V' }),
    variable('Int32', 'count', 'parameter'),
    variable('Int64', 'serial', 'parameter'),
    variable('Boolean', 'enabled', 'parameter'),
    variable('Boolean', 'on', 'output'),
    variable('String', 'label', 'parameter'),
    variable('Binary', 'key', 'parameter'),
    variable('Enumeration', 'setting', 'parameter', { declaredType: 'Mode' }),
    variable('Enumeration', 'mode', 'output', { declaredType: 'Mode' }),
    variable('Enumeration', 'gear', 'input', { declaredType: 'Gear', start: 0 }),
    variable('Clock', 'tick', 'output', { intervalVariability: 'triggered' }),
  ),
  tag('ModelStructure'),
);

export const PART_FMU = zip({ 'modelDescription.xml': PART });

/** Imports `main` from a folder with these files and part.fmu. */
export async function importFiles(files, main = 'system.ssd') {
  const folder = scratch({ 'part.fmu': PART_FMU, ...files });
  const warnings = [];
  const tools = { temporaryFolder: () => scratch(), warn: (message) => warnings.push(message) };
  return { ...(await importSsp(join(folder, main), tools)), warnings, folder };
}

export const importSystem = (content, files = {}) =>
  importFiles({ 'system.ssd': ssd(system('root', content)), ...files });
