import { expect, test } from 'vitest';
import * as x from './write-ssp.js';

const { binding, component, connection, connector, entry, importFiles, linear, parameter, ssd, system, tag } = x;

const only = (attributes) => ({ elements: [component('a', attributes)] });
const linked = (...connections) => ({ elements: [component('a'), component('b')], connections });
const bound = (...args) => only({ bindings: [binding(...args)] });

/** The system, the message, and a text on the last line that has it, which the message must name. */
const CASES = [
  [only({ type: 'text/x-modelica; path=A.B' }), 'type text/x-modelica; path=A.B are not supported', 'Component'],
  [only({ source: undefined }), '"a" has no source', 'Component'],
  [only({ source: 'urn:plm:1234' }), 'the source urn:plm:1234 is not supported', 'Component'],
  [only({ source: 'Part.fmu' }), 'there is no file', 'Component'],
  [only({ source: 'system.ssd' }), 'is not a ZIP archive', 'Component'],
  [only({ source: 'system.ssd', type: 'application/x-ssp-definition' }), 'contain themselves', 'Component'],
  [only({ source: '#none' }), 'no system with the id "none"', 'Component'],
  [only({ implementation: 'ScheduledExecution' }), '"ScheduledExecution" is not supported', 'Component'],
  [only({ implementation: 'ModelExchange' }), 'does not implement ModelExchange', 'Component'],
  [{ elements: [component('a'), component('a')] }, 'two elements named "a"', 'Component'],
  [{}, 'the system has no components', 'System '],
  [linked(connection('a:y', 'b:u', tag('ssc:TableTransformation'))), '<TableTransformation> in <Connection>', 'Table'],
  [linked(connection('a:y', 'b:u', tag('ssc:LinearTransformation', { factr: 2 }))), 'attribute "factr"', 'Linear'],
  [linked(connection('a:y', 'b:u', linear('1,5'))), '"1,5" is not a number', 'Linear'],
  [linked(connection('a:y', 'b:u', linear(2) + linear(3))), 'more than one transformation', 'Linear'],
  [linked(connection('a:mode', 'b:gear', linear(2))), 'does not apply to "mode"', 'Linear'],
  [linked(connection('a:mode', 'b:gear', x.mapped('Integer', [1, 0], [1, 10]))), 'mapped twice', 'MapEntry'],
  [linked(connection('a:mode', 'b:gear', x.mapped('Enumeration', ['slow', 'lo']))), 'no item "lo"', 'Enumeration'],
  [linked(connection('a:y', 'b:u', '', { startIndices: 1 })), 'startIndices is not supported', 'Connection '],
  [linked(connection('a:tick', 'b:u')), 'connecting clocks is not supported', 'Connection '],
  [linked(connection('a:area', 'b:k')), 'calculatedParameter "area" to the parameter "k" is not', 'Connection '],
  [linked(connection('a:y', 'c:u')), 'no element "c"', 'Connection '],
  [linked(connection('a:y', 'b:uu')), '"b" has no connector "uu"', 'Connection '],
  [linked(connection('a:y', 'b:y')), 'both are sources', 'Connection '],
  [linked(connection('a:y', 'b:u'), connection('b:y', 'b:u')), 'has a second source', 'Connection '],
  [linked(connection('a:on', 'b:u')), '"on" is of type boolean, but "u" is of type real', 'Connection '],
  [linked(connection('a:celsius', 'b:volts')), 'units of different quantities', 'Connection '],
  [bound([parameter('length', 1, 'Real', { unit: 'kg' })]), 'units of different quantities', 'Parameter '],
  [bound([parameter('k', 'a', 'String')]), 'is of type string', 'Parameter '],
  [bound([parameter('count', 1.5)]), 'takes a whole number, not 1.5', 'Parameter '],
  [bound([parameter('k', '1 2')]), 'has 2 values, but its size is 1', 'Real'],
  [bound([parameter('k', '')]), 'has 0 values', 'Real'],
  [bound([parameter('k', 1), parameter('u', 1)], { entries: [entry('k', 'k'), entry('u', 'k')] }), 'two', 'MappingE'],
  [bound([], { type: 'application/x-cdf' }), 'of type application/x-cdf is not supported', 'ParameterBinding '],
  [bound([], { source: 'a.ssv' }), 'has both a source and', 'ParameterBinding '],
  [
    {
      elements: [
        component('a'),
        system('sub', {
          connectors: [connector('in', 'input'), connector('out', 'output')],
          connections: [connection('in', 'out')],
        }),
      ],
      connections: [connection('sub:out', 'a:u'), connection('sub:out', 'sub:in')],
    },
    'is its own source',
    'Connection ',
  ],
];

test.each(CASES.map(([content, message, place]) => [message, content, place]))(
  '%s',
  async (message, content, place) => {
    const text = ssd(system('root', content));
    const line = text.split('\n').findLastIndex((row) => new RegExp(`^<\\w+:${place}`).test(row)) + 1;
    const error = await importFiles({ 'system.ssd': text }).catch((thrown) => thrown);
    expect(error.name).toBe('InputError');
    expect(error.message).toContain(message);
    expect(error.message).toContain(`system.ssd:${line}: `);
  },
);

test.each([
  [{ 'Other.ssd': ssd() }, /p\.ssp has no SystemStructure\.ssd/],
  [{ 'SystemStructure.ssd': ssd().replace('2.0', '3.0') }, /p\.ssp\/SystemStructure\.ssd:2: SSP version 3\.0 is not/],
  [{ 'SystemStructure.ssd': x.parameterSet([]) }, /expected <SystemStructureDescription>/],
  [{ 'SystemStructure.ssd': ssd(system('r', only({ source: '../part.fmu' }))) }, /lies outside the package/],
  [{ 'SystemStructure.ssd': ssd(system('r', only({ source: '%2e%2e/part.fmu' }))) }, /lies outside the package/],
  [{ 'SystemStructure.ssd': '<a>'.repeat(1e5) + '</a>'.repeat(1e5) }, /nest more than 200 deep/],
])('a package is refused: %#', async (files, message) => {
  await expect(importFiles({ 'p.ssp': x.zip(files) }, 'p.ssp')).rejects.toThrow(message);
});

test('references that multiply are stopped', async () => {
  const level = (i) => {
    const next = i < 9 ? { source: `${i + 1}.ssd`, type: 'application/x-ssp-definition' } : {};
    return ssd(system('s', { elements: [...'abcdefghij'].map((name) => component(name, next)) }));
  };
  const files = Object.fromEntries(Array.from({ length: 10 }, (_, i) => [`${i}.ssd`, level(i)]));
  await expect(importFiles(files, '0.ssd')).rejects.toThrow('more than 10000 elements');
});
