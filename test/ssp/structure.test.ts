import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as x from './write-ssp.js';

const { binding, component, connection, connector, importFiles, importSystem, linear, parameter, ssd, system, tag } = x;

const pair = [component('a'), component('b')];
const wires = ({ links }) => links.map(({ from, to }) => `${from} > ${to}`);
const operationsOf = async (...args) =>
  (await importSystem({ elements: pair, connections: [connection(...args)] })).links[0].operations;

describe('connections', () => {
  test('the kinds give the direction, not start and end', async () => {
    expect(wires(await importSystem({ elements: pair, connections: [connection('b:u', 'a:y')] }))).toEqual([
      'a.y > b.u',
    ]);
  });

  test('units are converted before a linear transformation, unless that is suppressed', async () => {
    const [conversion, doubling] = [
      { scale: 1, offset: 273.15 },
      { scale: 2, offset: 0 },
    ];
    expect(await operationsOf('a:celsius', 'b:kelvin', linear(2))).toEqual([conversion, doubling]);
    expect(await operationsOf('a:celsius', 'b:kelvin', linear(2), { suppressUnitConversion: 1 })).toEqual([doubling]);
    expect(await operationsOf('a:celsius', 'b:volts', '', { suppressUnitConversion: true })).toEqual([]);
  });

  test('a difference takes no offset', async () => {
    expect(await operationsOf('a:celsius', 'b:rise')).toEqual([{ scale: 1, offset: 0 }]);
  });

  test("a connector's unit serves a variable that has none", async () => {
    const elements = [component('a', { connectors: [connector('y', 'output', 'Real', { unit: 'kV' })] }), pair[1]];
    const { links } = await importSystem({ elements, connections: [connection('a:y', 'b:volts')] });
    expect(links[0].operations).toEqual([{ scale: 1000, offset: 0 }]);
  });

  test("a connector's unit holds against its variable's, with a warning", async () => {
    const elements = [component('a', { connectors: [connector('celsius', 'output', 'Real', { unit: 'K' })] }), pair[1]];
    const { links, warnings } = await importSystem({ elements, connections: [connection('a:celsius', 'b:kelvin')] });
    expect(links[0].operations).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/"celsius" is taken to be in K .*part\.fmu says degC/)]);
  });

  test('a chain through nested systems becomes one link, whose open units come from inside', async () => {
    const side = (name, kind, link) =>
      system(name, { connectors: [connector('t', kind)], elements: [component('a')], connections: [link] });
    const { links } = await importSystem({
      elements: [
        side('left', 'output', connection('a:celsius', 't', linear(2))),
        side('right', 'input', connection('t', 'a:kelvin', linear(4))),
      ],
      connections: [connection('left:t', 'right:t', linear(3))],
    });
    const operations = [2, 1, 3, 4].map((scale) => ({ scale, offset: scale === 1 ? 273.15 : 0 }));
    expect(links).toEqual([{ from: 'left/a.celsius', to: 'right/a.kelvin', convert: false, operations }]);
  });

  test('enumerations are mapped by the names of their items', async () => {
    const [{ parameters }] = await operationsOf('a:mode', 'b:gear', x.mapped('Enumeration', ['slow', 'low']));
    expect(Object.fromEntries(parameters.pairs)).toEqual({ 1: 0, 2: 10, 3: 20 });
  });

  test('a signal dictionary joins its references across levels', async () => {
    const bus = (kind) =>
      tag(
        'ssd:SignalDictionaryReference',
        { name: 'bus', dictionary: 'd' },
        tag('ssd:Connectors', {}, connector('s', kind)),
      );
    const signal = tag('ssb:DictionaryEntry', { name: 's' }, tag('ssc:Real', { unit: 'kV' }));
    const inner = system('sub', { elements: [bus('inout'), pair[1]], connections: [connection('b:volts', 'bus:s')] });
    const imported = await importSystem(
      {
        elements: [pair[0], bus('input'), inner],
        connections: [connection('a:y', 'bus:s')],
        extra: tag('ssd:SignalDictionaries', {}, tag('ssd:SignalDictionary', { name: 'd', source: 'd.ssb' })),
      },
      { 'd.ssb': tag('ssb:SignalDictionary', { version: '1.0' }, signal) },
    );
    expect(wires(imported)).toEqual(['a.y > sub/b.volts']);
    expect(imported.links[0].operations).toEqual([{ scale: 1000, offset: 0 }]);
  });
});

describe('references', () => {
  const unit = (k, id) =>
    system('unit', {
      id,
      connectors: [connector('out', 'output')],
      bindings: [binding([parameter('a.k', k), parameter('a.x', k)])],
      elements: [component('a')],
      connections: [connection('a:y', 'out')],
    });
  const files = {
    'unit.ssd': ssd(unit(1)),
    'unit.ssp': x.zip({ 'SystemStructure.ssd': ssd(unit(2)), 'B.ssd': ssd(unit(3)), 'part.fmu': x.PART_FMU }),
  };

  test.each([
    ['unit.ssd', 'application/x-ssp-definition', 1],
    ['unit.ssp', 'application/x-ssp-package', 2],
    ['unit.ssp#B.ssd', 'application/x-ssp-package', 3],
    ['#here', 'application/x-ssp-definition', 4],
  ])("a component may be %s, and its own bindings win over that system's", async (source, type, k) => {
    const user = component('c', { source, type, bindings: [binding([parameter('a.x', 9)])] });
    const elements = [user, pair[1], unit(4, 'here')];
    const imported = await importSystem({ elements, connections: [connection('c:out', 'b:u')] }, files);
    expect(imported.models['c/a'].parameters).toEqual({ k, x: 9 });
    expect(wires(imported)).toEqual(['c/a.y > b.u']);
  });

  test.each([
    ['resources\\my part.fmu', 'resources/my part.fmu'],
    ['./r%C3%A9s/p.fmu', 'rés/p.fmu'],
    ['100% #1.fmu', '100% #1.fmu'],
  ])('the source %s is found', async (source, path) => {
    const { models, folder } = await importSystem({ elements: [component('a', { source })] }, { [path]: x.PART_FMU });
    expect(models.a.file).toBe(join(folder, path));
  });

  test('a package that was zipped with its folder, and saved as UTF-16, is read', async () => {
    const text = Buffer.from(`\ufeff${ssd(system('root', { elements: [component('pompe à eau')] }))}`, 'utf16le');
    const ssp = x.zip({ 'plant/SystemStructure.ssd': text, 'plant/part.fmu': x.PART_FMU });
    expect(Object.keys((await importFiles({ 'p.SSP': ssp }, 'p.SSP')).models)).toEqual(['pompe à eau']);
  });

  test('names that would clash or mean something else in a scenario are kept apart', async () => {
    const { models } = await importSystem({ elements: ['a.b', 'a_b', 'r{1..3}'].map((name) => component(name)) });
    expect(Object.keys(models)).toEqual(['a_b', 'a_b_', 'r{1__3}']);
  });
});

describe('the experiment', () => {
  const annotation = (content) => tag('ssd:Annotations', {}, tag('ssc:Annotation', { type: 'vendor' }, content));

  test("the stop time is the system's, or else its FMUs'", async () => {
    const experiment = tag('ssd:DefaultExperiment', { startTime: 1, stopTime: 2 });
    const own = await importFiles({ 'system.ssd': ssd(system('root', { elements: pair }), experiment) });
    expect(own).toMatchObject({ start: 1, stop: 2 });
    expect(await importSystem({ elements: pair })).toMatchObject({ start: 0, stop: 7 });
  });

  test('the nearest annotated step size holds', async () => {
    const elements = [
      component('a'),
      component('b', { extra: annotation(tag('osp:StepSizeHint', { value: 0.2 })) }),
      system('sub', { elements: [component('c')], extra: annotation(tag('oms:FixedStepMaster', { stepSize: 0.3 })) }),
    ];
    const algorithm = tag('osp:Algorithm', {}, tag('osp:FixedStepAlgorithm', { baseStepSize: 0.1 }));
    const experiment = tag('ssd:DefaultExperiment', {}, annotation(algorithm));
    const { models } = await importFiles({ 'system.ssd': ssd(system('root', { elements }), experiment) });
    expect(Object.values(models).map(({ step }) => step)).toEqual([0.1, 0.2, 0.3]);
    expect(Object.values(models).map(({ sampleInputs }) => sampleInputs)).toEqual([undefined, 'implied', undefined]);
  });

  const withExperiment = (content) =>
    importFiles({
      'system.ssd': ssd(system('root', { elements: pair }), tag('ssd:DefaultExperiment', {}, annotation(content))),
    });

  test("Vico's master gives the step, and one that gives none is refused", async () => {
    const master = (attributes) => tag('vico:MasterAlgorithm', {}, tag('vico:FixedStepMaster', attributes));
    expect((await withExperiment(master({ baseStepSize: '1e-2' }))).models.a.step).toBe(0.01);
    await expect(withExperiment(master({ size: 1 }))).rejects.toThrow('<FixedStepMaster> gives no step size');
  });

  test("OMSimulator's variable step becomes a coupling tolerance", async () => {
    const extra = annotation(tag('oms:VariableStepMaster', { relativeTolerance: '0.001000' }));
    expect((await importSystem({ elements: pair, extra })).coupling).toEqual({ tolerance: 0.001 });
  });

  test('an Ecos scenario is not passed over in silence', async () => {
    const { warnings } = await withExperiment(tag('ecos:Scenario', {}, tag('ecos:action', { t: 5 })));
    expect(warnings).toEqual([expect.stringContaining('are not played')]);
  });
});
