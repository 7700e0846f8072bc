import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inlineFmu } from '../support/fmus.js';
import { scratch, simulate } from '../support/simgate.js';
import { importFiles, tag } from './write-ssp.js';

const NAME = 'OspSystemStructure.xml';
const osp = (...content) => tag('OspSystemStructure', { version: '0.1' }, ...content);
const simulator = (name, attributes = {}, ...values) =>
  tag('Simulator', { name, source: 'part.fmu', ...attributes }, tag('InitialValues', {}, values));
const initial = (variable, type, value) => tag('InitialValue', { variable }, tag(type, { value }));
const simulators = (...list) => tag('Simulators', {}, list);
const pair = simulators(simulator('a'), simulator('b'));

/** An end is OWNER:NAME. */
const end = (kind, text) => {
  const [owner, name] = text.split(':');
  return tag(kind, { [kind.startsWith('Signal') ? 'function' : 'simulator']: owner, name });
};
const connect = (kind, a, b) => tag(`${kind}Connection`, {}, end(kind, a), end(kind.replace('Signal', 'Variable'), b));
const connections = (...list) => tag('Connections', {}, list);
const group = (kind, name, ...members) =>
  tag(
    kind,
    { name },
    members.map((member) => (member.includes('<') ? member : tag('Variable', { ref: member }))),
  );
const GROUPS = tag(
  'OspModelDescription',
  {},
  tag(
    'VariableGroups',
    {},
    group('LinearMechanicalPort', 'left', group('Force', 'push', 'y'), group('LinearVelocity', 'motion', 'u')),
    group('LinearMechanicalPort', 'right', group('Force', 'pull', 'u'), group('LinearVelocity', 'move', 'y')),
    group('Generic', 'outs', 'y', 'celsius'),
    group('Generic', 'ins', 'u', 'volts'),
  ),
);
const importOsp = (...content) =>
  importFiles({ [NAME]: osp(...content), 'part_OspModelDescription.xml': GROUPS }, NAME);
const ends = ({ links }) => links.map(({ from, to }) => `${from} > ${to}`);

test('times, steps and initial values are read', async () => {
  const values = [
    initial('k', 'Real', 2),
    initial('gain', 'Real', '2.5e0'),
    initial('setting', 'Integer', 3),
    initial('enabled', 'Boolean', 1),
    initial('label', 'String', ' 007'),
  ];
  const scenario = await importOsp(
    tag('StartTime', {}, ' 1 '),
    tag('EndTime', {}, '3'),
    tag('BaseStepSize', {}, '1e-2'),
    simulators(
      simulator('a.1', {}, values),
      simulator('b', { stepSize: 0.5, source: 'proxyfmu://localhost?file=part.fmu' }),
    ),
  );
  expect(scenario).toMatchObject({
    start: 1,
    stop: 3,
    models: { a_1: { step: 0.01 }, b: { step: 0.5, sampleInputs: 'implied', isolate: true } },
  });
  expect(scenario.models.a_1.parameters).toEqual({ gain: 2.5, setting: 3, enabled: true, label: ' 007' });
  expect(await importOsp(pair)).toMatchObject({ start: 0, stop: 7, models: { a: { step: 0.1 } } });
});

test('ECCO becomes a coupling tolerance', async () => {
  const ecco = tag('EccoConfiguration', {}, tag('RelativeTolerance', {}, '1e-5'));
  expect((await importOsp(tag('Algorithm', {}, 'ecco'), pair, ecco)).coupling).toEqual({ tolerance: 1e-5 });
  expect((await importOsp(tag('Algorithm', {}, 'fixedStep'), pair, ecco)).coupling).toBeUndefined();
});

test('groups pair their members in order, each in the direction that the FMUs give', async () => {
  const linked = async (a, b) => ends(await importOsp(pair, connections(connect('VariableGroup', a, b))));
  expect(await linked('a:left', 'b:right')).toEqual(['a.y > b.u', 'b.y > a.u']);
  expect(await linked('a:motion', 'b:push')).toEqual(['b.y > a.u']);
});

test('a vector sum adds its groups by element', async () => {
  const scenario = await importOsp(
    pair,
    tag('Functions', {}, tag('VectorSum', { name: 'f', inputCount: 2, dimension: 2 })),
    connections(
      connect('SignalGroup', 'f:in[0]', 'a:outs'),
      connect('SignalGroup', 'f:in[1]', 'b:outs'),
      connect('SignalGroup', 'f:out', 'b:ins'),
    ),
  );
  expect(ends(scenario)).toEqual(['a.y > b.u', 'b.y > b.u', 'a.celsius > b.volts', 'b.celsius > b.volts']);
  expect(scenario.links.map(({ combine }) => combine)).toEqual(Array(4).fill('sum'));
});

test('units are not converted, and a difference is told', async () => {
  const { links, warnings } = await importOsp(pair, connections(connect('Variable', 'a:celsius', 'b:kelvin')));
  expect(links).toMatchObject([{ convert: false, operations: [] }]);
  expect(warnings).toEqual([expect.stringMatching(/in degC .* in K; values pass unchanged/)]);
});

const sum = tag('Functions', {}, tag('Sum', { name: 'f', inputCount: 2 }));

test.for([
  [[pair, tag('Functions', {}, tag('Product', { name: 'f' }))], '<Product> in <Functions> is not supported'],
  [[simulators(simulator('a', { stepsize: 1 }))], 'the attribute "stepsize"'],
  [[tag('Algorithm', {}, 'guess'), pair], 'the algorithm "guess"'],
  [[tag('BaseStepSize', {}, '0'), pair], 'must be above 0'],
  [[simulators(simulator('a'), simulator('a'))], 'two simulators named "a"'],
  [[simulators(simulator('a', { source: 'proxyfmu://elsewhere:9090?file=part.fmu' }))], 'is not supported'],
  [[simulators(simulator('a', {}, initial('kk', 'Real', 1)))], 'has no variable "kk"'],
  [[simulators(simulator('a', {}, initial('y', 'Real', 1)))], '"y" takes no initial value'],
  [[simulators(simulator('a', {}, initial('k', 'String', 1)))], 'of type string'],
  [[pair, connections(connect('Variable', 'a:y', 'c:u'))], 'no simulator "c"'],
  [[pair, connections(connect('Variable', 'a:y', 'b:y'))], 'cannot feed the output'],
  [[pair, connections(connect('Variable', 'a:on', 'b:u'))], 'of type boolean'],
  [[pair, connections(connect('Variable', 'a:y', 'b:u'), connect('Variable', 'b:u', 'b:y'))], 'second source'],
  [[pair, connections(connect('VariableGroup', 'a:outs', 'b:pull'))], 'differ in size'],
  [[pair, connections(connect('VariableGroup', 'a:out', 'b:ins'))], 'no variable group "out"'],
  [[pair, sum, connections(connect('Signal', 'f:in[2]', 'a:y'))], 'no signal "in[2]"'],
  [[pair, sum, connections(connect('Signal', 'f:in[0]', 'a:y'), connect('Signal', 'f:out', 'b:u'))], '"in[1]" of the'],
])('a fault is refused with its line: %#', async ([content, message]) => {
  const error = await importOsp(...content).catch((thrown) => thrown);
  expect(error.message).toMatch(/OspSystemStructure\.xml:\d+: /);
  expect(error.message).toContain(message);
});

test('a system with a sum and a linear transformation runs', async () => {
  const variables = {
    u: { causality: 'input', start: 0 },
    k: { causality: 'parameter', start: 0 },
    y: { causality: 'output' },
  };
  const fmu = inlineFmu('shift', { variables }, 'void compute(Model *m) { m->y = m->u + m->k; }');
  const folder = scratch({
    [NAME]: osp(
      tag('EndTime', {}, '1'),
      simulators(
        simulator('a', {}, initial('k', 'Real', 3)),
        simulator('b', {}, initial('k', 'Real', 10)),
        simulator('c'),
        simulator('d'),
      ),
      tag(
        'Functions',
        {},
        tag('LinearTransformation', { name: 'g', factor: 2, offset: 1 }),
        tag('Sum', { name: 'f', inputCount: 3 }),
      ),
      connections(
        ...['a', 'b', 'a'].map((name, i) => connect('Signal', `f:in[${i}]`, `${name}:y`)),
        connect('Signal', 'f:out', 'c:u'),
        connect('Signal', 'g:in', 'c:y'),
        connect('Signal', 'g:out', 'd:u'),
      ),
    ),
  });
  copyFileSync(fmu, join(folder, 'part.fmu'));
  const { of } = await simulate(join(folder, NAME));
  expect(of('d.y').at(-1)).toEqual([1, 2 * (3 + 10 + 3) + 1]);
});
