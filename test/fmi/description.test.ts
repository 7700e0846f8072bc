import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { parseDescription } from '../../src/fmi/description/parse.js';
import { parseXml } from '../../src/fmi/description/xml.js';
import { toElements, toScalar } from '../../src/fmi/instance/values.js';
import { decayXml, fixture } from './fixtures.js';

const [PROBE, VECTOR] = [fixture('probe2.xml'), fixture('vector3.xml')];
const parse = (text) => parseDescription(Buffer.from(text));
const variablesOf = (text) => Object.fromEntries(parse(text).variablesByName);
const names = (unknowns) =>
  unknowns.map(({ variable, dependencies }) => [variable.name, dependencies?.map((v) => v.name)]);

describe('FMI 1', () => {
  test('has its words translated', () => {
    const { k, x, minusX, phase, count, a } = variablesOf(decayXml('cs'));
    expect(k).toMatchObject({ causality: 'parameter', variability: 'fixed', start: [1], unit: '1/s', min: 0 });
    expect(minusX).toMatchObject({ aliasOf: x, negated: true });
    expect(phase).toMatchObject({
      causality: 'local',
      aliasOf: count,
      items: new Map(Object.entries({ early: 1, late: 2 })),
    });
    expect(a).toMatchObject({ type: 'Boolean', causality: 'input', start: [false] });
  });

  test('has one interface, and dependencies only for co-simulation', () => {
    const [cs, me] = [parse(decayXml('cs')), parse(decayXml('me'))];
    expect([cs.coSimulation.canHandleVariableStepSize, cs.modelExchange]).toEqual([true, undefined]);
    expect([me.modelExchange.needsCompletedIntegratorStep, me.coSimulation, me.stateCount]).toEqual([
      true,
      undefined,
      1,
    ]);
    expect(names(cs.outputs)).toEqual([
      ['minusX', undefined],
      ['x', []],
      ['count', undefined],
      ['notB', ['b']],
    ]);
    expect(me.outputs.every(({ dependencies }) => dependencies === undefined)).toBe(true);
  });
});

describe('FMI 3', () => {
  test('has arrays, aliases, units, clocks and a structure', () => {
    const model = parse(VECTOR);
    const v = Object.fromEntries(model.variablesByName);
    expect(v.rate).toMatchObject({ start: [1, 2], dimensions: [v.n], initial: 'exact' });
    expect(v.x).toMatchObject({ unit: 'km', baseUnit: { m: 1, factor: 1000 }, nominal: 5 });
    expect(v.position).toMatchObject({ aliasOf: v.x, dimensions: [v.n], description: 'Where it is' });
    expect(v.pulse.clock).toEqual({ intervalVariability: 'tunable', interval: 0.5, shift: 0.125 });
    expect(v.pulses).toMatchObject({ clocks: [v.pulse], variability: 'discrete', initial: 'calculated' });
    expect([v.n.start, v.Binary.start, v.String.start, v.time.start]).toEqual([
      [2n],
      [Uint8Array.of(0, 255)],
      ['a b', ''],
      undefined,
    ]);
    expect([names(model.outputs), names(model.derivatives)]).toEqual([[['x', undefined]], [['der(x)', ['rate']]]]);
    expect(model).toMatchObject({ stateCount: 2, eventIndicatorCount: 1, warnings: [] });
    expect(v['der(x)'].derivativeOf).toBe(v.x);
  });
});

describe('encodings', () => {
  const declaring = (encoding) => PROBE.replace('UTF-8', encoding);

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${PROBE}`)],
    ['Latin-1', Buffer.from(declaring('ISO-8859-1'), 'latin1')],
    ['Latin-1 that claims to be UTF-8', Buffer.from(PROBE, 'latin1')],
    ['UTF-8 that claims to be Latin-1', Buffer.from(declaring('ISO-8859-1'))],
    ['UTF-16LE', iconv.encode(declaring('UTF-16'), 'utf-16le', { addBOM: true })],
    ['UTF-16BE', iconv.encode(declaring('UTF-16'), 'utf-16be', { addBOM: true })],
    ['UTF-16LE with no mark', iconv.encode(declaring('UTF-16'), 'utf-16le')],
    ['UTF-16BE with no mark', iconv.encode(declaring('UTF-16'), 'utf-16be')],
    ['a declared code page', iconv.encode(declaring('macintosh'), 'macintosh')],
    [
      'Windows line ends, blank lines before and zeros after',
      Buffer.from(`\n \n${PROBE}\0\0`.replaceAll('\n', '\r\n')),
    ],
  ])('%s gives the same description', (_, bytes) => {
    expect(parseDescription(bytes)).toEqual(parse(PROBE));
  });
});

describe('a file that breaks the standard', () => {
  test.each([
    [
      PROBE,
      '"fixed"><Real/>',
      '"fixed"><Real start="2"/>',
      ':11: "block.k" is an alias of "gain" but has another start value',
    ],
    [PROBE, 'name="x0"', 'name="u"', ':9: "u" is declared again'],
    [PROBE, 'start="1"', 'start="1,5"', ':8: the start value of "gain" is not of its type'],
    [PROBE, 'index="5"', 'index="50"', 'refers to variable 50, which does not exist'],
    [PROBE, /"discrete"/g, '"rarely"', ':13: variability="rarely" is not in the standard (and 1 more like it)'],
    [VECTOR, '"3.0"', '"3.0-beta.3"', 'FMI 3.0-beta.3 is a draft'],
    [VECTOR, 'start="1 2"', 'start="1 2 3"', '"rate" has 3 start values for 2 elements'],
  ])('loads with a warning, %#', (text, from, to, warning) => {
    expect(parse(text.replace(from, to)).warnings).toEqual([expect.stringContaining(warning)]);
  });

  test('has its doubtful dependencies taken as unknown', () => {
    expect(names(parse(VECTOR.replace('dependencies="2"', 'dependencies="2 99"')).derivatives)).toEqual([
      ['der(x)', undefined],
    ]);
  });

  test.each([
    ['</ModelVariables>', '', /^modelDescription.xml:\d+: /],
    ['fmiVersion="2.0"', 'fmiVersion="4.0"', 'FMI version "4.0" is not supported'],
    ['valueReference="4"', '', 'modelDescription.xml:10: <ScalarVariable> has no valueReference'],
    ['<Real unit="m"/>', '', 'variable "y" has no known type'],
    [/fmiModelDescription/g, 'html', 'is not an FMI model description'],
    [/.*/s, '', 'must contain a root element'],
  ])('is refused when %s becomes "%s"', (from, to, message) => {
    expect(() => parse(PROBE.replace(from, to))).toThrow(message);
  });

  test('never gives anything but a description or an InputError', () => {
    const values = fc.constantFrom('', '-1', '0', '3', '1e99', 'NaN', 'x', '1 2', 'true', '__proto__');
    const damage = fc.property(
      fc.constantFrom(PROBE, VECTOR, decayXml('cs')),
      fc.nat(),
      values,
      (text, place, value) => {
        const attributes = [...text.matchAll(/="[^"]*"/g)];
        const { index, 0: old } = attributes[place % attributes.length];
        try {
          expect(
            parse(`${text.slice(0, index)}="${value}"${text.slice(index + old.length)}`).stateCount,
          ).toBeGreaterThanOrEqual(0);
        } catch (error) {
          expect(error.name, error.stack).toBe('InputError');
        }
      },
    );
    fc.assert(damage, { seed: 1, numRuns: 1000 });
  });
});

describe('XML', () => {
  test.each(['"ha"', 'SYSTEM "other.txt"'])('never expands an entity defined as %s', (definition) => {
    const text = `<!DOCTYPE a [<!ENTITY e ${definition}>]>\n<a>&e;</a>`;
    expect(() => parseXml(Buffer.from(text), 'a.xml')).toThrow(
      expect.objectContaining({ message: 'a.xml:2: undefined entity', hint: expect.stringContaining('not expanded') }),
    );
  });

  test('keeps standard entities, and the line on which an element starts', () => {
    const { children } = parseXml(Buffer.from('\n<a>\n<b\n c="&lt;&#228;">x<![CDATA[&]]></b></a>'), 'a.xml');
    expect(children).toEqual([{ name: 'b', attributes: { c: '<ä' }, children: [], text: 'x&', line: 3 }]);
  });
});

test('100,000 variables load, with their aliases and dependencies', () => {
  const pairs = Array.from({ length: 25_000 }, (_, i) => i);
  const variable = (name, reference, real = '') =>
    `<ScalarVariable name="${name}" valueReference="${reference}"><Real ${real}/></ScalarVariable>`;
  const variables = pairs.flatMap((i) => [
    variable(`x${i}`, 2 * i + 1, 'start="1"'),
    variable(`der(x${i})`, 2 * i + 2, `derivative="${4 * i + 1}"`),
    variable(`same${i}`, 0),
    variable(`also${i}`, 2 * i + 1),
  ]);
  const unknowns = pairs.map((i) => `<Unknown index="${4 * i + 2}" dependencies="${4 * i + 1}"/>`);
  const model =
    parse(`<fmiModelDescription fmiVersion="2.0" guid=""><ModelVariables>${variables.join('\n')}</ModelVariables>
    <ModelStructure><Derivatives>${unknowns.join('\n')}</Derivatives></ModelStructure></fmiModelDescription>`);
  expect([model.variables.length, model.stateCount, model.variables.at(-1).aliasOf.name]).toEqual([
    100_000,
    25_000,
    'x24999',
  ]);
  expect(names(model.derivatives.slice(-1))).toEqual([['der(x24999)', ['x24999']]]);
});

describe('values', () => {
  const v = variablesOf(VECTOR);

  test.each([
    ['Boolean', 1, true],
    ['Float64', true, 1],
    ['Int8', 5n, 5],
    ['Int64', 5, 5n],
    ['UInt64', '18446744073709551615', 2n ** 64n - 1n],
    ['Enumeration', 'very high', 7],
    ['Binary', '0aFF', Uint8Array.of(10, 255)],
    ['String', 12, '12'],
  ])('a %s takes %s', (type, value, expected) => {
    expect(toScalar(v[type], value)).toEqual(expected);
  });

  test.each([
    ['Boolean', 2, 'true or false'],
    ['Int8', 128, 'a whole number from -128 to 127'],
    ['UInt32', 1.5, 'a whole number from 0 to 4294967295'],
    ['Int64', 2 ** 63, 'a whole number'],
    ['Float32', 1e39, 'a 32-bit number'],
    ['Float64', [1], 'a number'],
    ['Float64', '', 'a number'],
    ['Enumeration', 3, 'one of low (-1), very high (7)'],
    ['String', 'a\0b', 'text'],
  ])('a %s refuses %j', (type, value, expectation) => {
    expect(() => toScalar(v[type], value)).toThrow(`"${type}" takes ${expectation}`);
  });

  test('an array takes nested lists, words, or one value for all', () => {
    expect([[[1], [2]], '1 2', 3].map((value) => toElements(v.rate, value, 2))).toEqual([
      [1, 2],
      [1, 2],
      [3, 3],
    ]);
    expect(() => toElements(v.rate, [1], 2)).toThrow('"rate" takes 2 values, not 1');
  });
});
