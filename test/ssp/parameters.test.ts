import { describe, expect, test } from 'vitest';
import * as x from './write-ssp.js';

const { binding, component, connection, connector, entry, importSystem, linear, parameter, system, tag } = x;

const k = (name, value) => binding([parameter(name, value)]);

async function parametersOf(bindings, files) {
  return (await importSystem({ elements: [component('a', { bindings })] }, files)).models.a.parameters;
}

test('every type of value is read', async () => {
  const dimension = tag('ssc:Dimension', { size: 2 });
  const parameters = [
    parameter('k', ' -1.5E3 ', 'Float32'),
    parameter('x', '-INF'),
    parameter('count', '+7', 'Integer'),
    parameter('serial', '9007199254740993', 'Int64'),
    parameter('enabled', '1', 'Boolean'),
    parameter('label', ' a &amp; b', 'String'),
    parameter('key', '00fF', 'Binary'),
    parameter('setting', 'fast', 'Enumeration'),
    parameter('table', '1 2  3 4', 'Float64', {}, dimension, dimension),
  ];
  expect(await parametersOf([binding(parameters)])).toEqual({
    k: -1500,
    x: -Infinity,
    count: 7,
    serial: 9007199254740993n,
    enabled: true,
    label: ' a & b',
    key: Uint8Array.of(0, 255),
    setting: 3,
    table: [1, 2, 3, 4],
  });
});

test('a later binding wins over an earlier one, also through an alias', async () => {
  expect(await parametersOf([k('k', 1), k('gain', 2), k('u', 3), k('u', 4)])).toEqual({ gain: 2, u: 4 });
});

test('an outer binding wins over an inner one', async () => {
  const inner = component('a', { bindings: [k('k', 1), k('u', 1), k('x', 1)] });
  const middle = system('sub', { bindings: [k('a.k', 2), k('a.u', 2)], elements: [inner] });
  const { models } = await importSystem({ bindings: [k('sub.a.k', 3)], elements: [middle] });
  expect(models['sub/a'].parameters).toEqual({ k: 3, u: 2, x: 1 });
});

test('a name that can mean several variables sets them all', async () => {
  const { models } = await importSystem({ bindings: [k('a.b.k', 5)], elements: [component('a'), component('a.b')] });
  expect([models.a.parameters, models.a_b.parameters]).toEqual([{ 'b.k': 5 }, { k: 5 }]);
});

test('a prefix comes before the mapping, and only what is mapped applies', async () => {
  const entries = [entry('p.size', 'k'), entry('p.size', 'u', linear(2, 1)), entry('', 'x')];
  const parameters = [parameter('size', 3), parameter('x', 9)];
  expect(await parametersOf([binding(parameters, { prefix: 'p.', entries })])).toEqual({ k: 3, u: 7 });
});

test('a unit is converted before the transformation, unless that is suppressed', async () => {
  const units = tag('ssv:Units', {}, tag('ssc:Unit', { name: 'rod' }, tag('ssc:BaseUnit', { m: 1, factor: 5 })));
  const length = async (entries) =>
    (await parametersOf([binding([parameter('length', 3, 'Real', { unit: 'rod' })], { units, entries })])).length;
  expect(await length()).toBe(15);
  expect(await length([entry('length', 'length', linear(2, 1))])).toBe(31);
  expect(await length([entry('length', 'length', linear(2, 1), { suppressUnitConversion: true })])).toBe(7);
});

test('mapping transformations apply to parameters', async () => {
  const parameters = [parameter('b', true, 'Boolean'), parameter('i', 2, 'Int8'), parameter('e', 'eco', 'Enumeration')];
  const entries = [
    entry('b', 'enabled', x.mapped('Boolean', [true, false])),
    entry('i', 'count', x.mapped('Integer', [2, 20])),
    entry('i', 'serial', x.mapped('Integer', [3, 30])),
    entry('e', 'setting', x.mapped('Enumeration', ['eco', 'slow'])),
  ];
  const expected = { enabled: false, count: 20, serial: 2, setting: 2 };
  expect(await parametersOf([binding(parameters, { entries })])).toEqual(expected);
});

test('sets and mappings come from files, also from inside the FMU', async () => {
  const files = {
    'part.fmu': x.zip({ 'modelDescription.xml': x.PART, 'extra/a.ssv': x.parameterSet([parameter('size', 4)]) }),
    'my maps/a.ssm': x.mapping(entry('size', 'k')),
  };
  const reference = tag('ssd:ParameterMapping', { source: 'my%20maps/a.ssm' });
  const bindings = [tag('ssd:ParameterBinding', { source: 'extra/a.ssv', sourceBase: 'component' }, reference)];
  expect(await parametersOf(bindings, files)).toEqual({ k: 4 });
});

test("a value on a system's connector reaches the components behind it, in their units", async () => {
  const sub = system('sub', {
    connectors: [connector('size', 'parameter'), connector('feed', 'input')],
    bindings: [k('size', 1), k('feed', 8)],
    elements: [component('a')],
    connections: [connection('size', 'a:length'), connection('feed', 'a:u', linear(2))],
  });
  const { models, links } = await importSystem({
    connectors: [connector('size', 'parameter', 'Real', { unit: 'cm' })],
    bindings: [binding([parameter('size', 2, 'Real', { unit: 'km' })])],
    elements: [sub],
    connections: [connection('size', 'sub:size')],
  });
  expect(models['sub/a'].parameters).toEqual({ length: 2000, u: 16 });
  expect(links).toEqual([]);
});

test("a component's constant sets another's parameter", async () => {
  const elements = [component('a'), component('b')];
  const { models } = await importSystem({ elements, connections: [connection('a:g', 'b:k', linear(-1))] });
  expect(models.b.parameters).toEqual({ k: -9.81 });
});

test('parameters that match nothing settable are left out, with a warning', async () => {
  const bindings = [binding(['a.k', 'a.kk', 'a.y', 'a.g'].map((name) => parameter(name, 2)))];
  const { models, warnings } = await importSystem({ bindings, elements: [component('a')] });
  expect(models.a.parameters).toEqual({ k: 2 });
  expect(warnings).toEqual([expect.stringMatching(/system\.ssd:5: not applied.*: a\.kk, a\.y, a\.g$/)]);
});

describe("a binding on a variable, against one on a system's connector that feeds it", () => {
  async function lengthWith({ root = [], sub = [], own = [] }) {
    const inner = system('sub', {
      connectors: [connector('size', 'parameter')],
      bindings: sub,
      elements: [component('a', { bindings: own })],
      connections: [connection('size', 'a:length')],
    });
    const { models, warnings } = await importSystem({
      connectors: [connector('size', 'parameter')],
      bindings: root,
      elements: [inner],
      connections: [connection('size', 'sub:size')],
    });
    return [models['sub/a'].parameters.length, ...warnings];
  }

  test('the outer one wins, whichever it is', async () => {
    expect(await lengthWith({ root: [k('sub.a.length', 9)], sub: [k('size', 4)] })).toEqual([9]);
    expect(await lengthWith({ root: [k('size', 9)], sub: [k('a.length', 4)] })).toEqual([9]);
    expect(await lengthWith({ sub: [k('size', 9)], own: [k('length', 4)] })).toEqual([9]);
  });

  test('at one level the later wins, also between two connectors', async () => {
    expect(await lengthWith({ sub: [k('size', 4), k('a.length', 9)] })).toEqual([9]);
    expect(await lengthWith({ root: [k('size', 4), k('sub.size', 9)] })).toEqual([9]);
  });

  test('within one binding the connection wins, and that is told', async () => {
    const sub = [binding([parameter('size', 4), parameter('a.length', 9)])];
    expect(await lengthWith({ sub })).toEqual([4, expect.stringContaining('not applied to sub.a.length')]);
  });
});

test('a mapping that picks nothing and a parameter that is given twice are told', async () => {
  const warningsOf = async (...bindings) => (await importSystem({ elements: [component('a', { bindings })] })).warnings;
  expect(await warningsOf(binding([parameter('size', 3)], { prefix: 'p.', entries: [entry('size', 'k')] }))).toEqual([
    expect.stringMatching(/not applied.*: p\.size$/),
  ]);
  expect(await warningsOf(binding([parameter('k', 1), parameter('k', 2)]))).toEqual([
    expect.stringContaining('has "k" twice'),
  ]);
});
