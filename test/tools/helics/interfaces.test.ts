import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { schedule } from '../../support/models.js';
import { cli, scratch, simulate } from '../../support/simgate.js';
import { toolsPython } from '../../support/tools.js';
import { byValue, every, federations, helics, lacksHelics } from './support.js';

const complex = (re, im) => ({ $type: 'complex', re, im });

/** HELICS's type, the call that reads it, a value, how Python shows that, and what comes back if it differs. */
const TYPES = [
  ['double', 'Double', 0.1, '0.1'],
  ['int', 'Integer', -3, '-3'],
  ['int64', 'Integer', 2n ** 60n + 1n, '1152921504606846977'],
  ['bool', 'Boolean', true, 'True'],
  ['string', 'String', 'Grüße', "'Grüße'"],
  ['time', 'Time', 2.5, '2.5'],
  ['complex', 'Complex', { re: 1, im: -2 }, '(1-2j)', complex(1, -2)],
  ['vector', 'Vector', [1, 2.5], '[1.0, 2.5]'],
  ['complex_vector', 'ComplexVector', [complex(1, 2), complex(3, 4)], '[(1+2j), (3+4j)]'],
  ['named_point', 'NamedPoint', { name: 'tap', value: 2 }, "('tap', 2.0)"],
  ['raw', 'Bytes', new Uint8Array([0, 255]), "b'\\x00\\xff'"],
  ['', 'Vector', [4, 5], '[4.0, 5.0]'],
];

describe.skipIf(lacksHelics)("a federate's interfaces", () => {
  test('carry every type both ways, with or without a type on the subscription', async () => {
    const publications = TYPES.map(([type], i) => ({ key: `v${i}`, type }));
    const subscriptions = TYPES.map(([, info], i) => ({ key: `ours/v${i}`, info }));
    const partner = { config: { name: 'theirs', period: 1, publications, subscriptions }, mirrors: true, stop: 2 };
    const others = federations({ federates: [partner], guests: 1 });
    const config = {
      name: 'ours',
      period: 1,
      publications,
      subscriptions: TYPES.map((_, i) => ({ key: `theirs/v${i}` })),
      inputs: TYPES.map(([type], i) => ({ key: `typed${i}`, type, targets: [`theirs/v${i}`] })),
    };
    class Source {
      next = 0;
      init = () => ({ inputs: [], outputs: TYPES.map((_, i) => `${i}`) });
      getNextInternalEventTime = () => this.next;
      processInternalEvent = () => void (this.next = Infinity);
      getOutputEvent = (port) => TYPES[port][2];
      processExternalEvent() {}
    }
    const { of, summary } = await simulate({
      stop: 2,
      models: { fed: helics(config, await others.address()), source: { plugin: Source } },
      links: TYPES.map((_, i) => ({ from: `source.${i}`, to: `fed.ours/v${i}` })),
    });
    expect((await others.logs()).theirs).toEqual(TYPES.map((row) => row[3]));
    TYPES.forEach(([, , value, , back = value], i) => {
      expect(of(`fed.theirs/v${i}`)).toEqual([[2, back]]);
      expect(of(`fed.ours/typed${i}`)).toEqual([[2, back]]);
    });
    expect(summary.warnings).toEqual([]);
  });

  test('come from a file as users save it, with units, defaults and addressed messages', async () => {
    const theirs = {
      name: 'theirs',
      period: 60,
      publications: [{ key: 'x', type: 'double', unit: 'kV' }],
      subscriptions: [{ key: 'ours/p', type: 'double', unit: 'W' }],
      endpoints: [{ name: 'EV1.soc', destination: 'ours/box' }],
    };
    const others = federations({ federates: [{ config: theirs, times: [60, 120], stop: 120 }], guests: 1 });
    const config = `\uFEFF{ // A comment\r\n "name": "ours", "period": "1min", "brokerAddress": "tcp://127.0.0.1:0",\r
      "publications": [{ "key": "p", "type": "double", "unit": "kW" }], "endpoints": [{ "name": "box" }],\r
      "subscriptions": [{ "key": "theirs/x", "unit": "V", "default": "230" }, { "key": "nobody/y" }] }`;
    const folder = scratch({
      'réseau a/fed 1.json': config,
      'mw.mjs': `import { stepped } from 'simgate';
        export default stepped({ outputs: { p: { type: 'number', unit: 'MW' } }, period: 1e3, step: (_, __, { emit }) => emit('p', 0.5) });`,
    });
    const { of, summary } = await simulate({
      stop: 120,
      models: {
        fed: helics(join(folder, 'réseau a/fed 1.json'), await others.address()),
        plant: { plugin: 'ts', module: join(folder, 'mw.mjs') },
        orders: schedule([10, { to: 'theirs/EV1.soc', value: 7 }], [10, { to: 'nobody/z', value: 'lost' }]),
      },
      links: [
        { from: 'plant.p', to: 'fed.ours/p' },
        { from: 'orders.out', to: 'fed.ours/box' },
      ],
    });
    expect((await others.logs()).theirs).toEqual([
      [60, 500_000],
      [120, 7],
    ]);
    const answer = ((3 + 500_000) % 1009) + 1;
    expect(of('fed.theirs/x')).toEqual([
      [0, 230],
      [120, answer * 1000],
    ]);
    expect(of('fed.ours/box')).toEqual([
      [120, { from: 'theirs/EV1.soc', to: 'ours/box', value: `${answer}.0`, time: 60 }],
    ]);
    expect(summary.warnings.map(({ message }) => message)).toEqual([
      expect.stringContaining('nobody/y'),
      expect.stringContaining('nobody/z'),
    ]);
  });

  test('count from the start, in the time unit of the model and with the ticks of a long run', async () => {
    const [day, stop] = [86_400, 86_400 * 365];
    const partner = { config: byValue('theirs', 'ours'), times: every(100 * day, stop, 0.1), stop };
    const others = federations({ federates: [partner], guests: 1 });
    const { of } = await simulate({
      start: 50,
      stop: stop + 50,
      models: {
        fed: helics(byValue('ours', 'theirs'), await others.address(), { timeUnit: '1h' }),
        source: schedule([250 * day + 50.3, 5]),
      },
      links: [{ from: 'source.out', to: 'fed.ours/x' }],
    });
    expect(of('fed.theirs/x').map(([time]) => time)).toEqual(partner.times.map((time) => time + 50));
    expect((await others.logs()).theirs).toEqual([[expect.closeTo(250 * day + 0.3, 7), 5]]);
  });

  test('are checked with no federation', async () => {
    const check = (config, keys = {}, to = 'ours/x') => {
      const scenario = {
        stop: 1,
        models: { fed: { plugin: 'helics', python: toolsPython, config: 'fed.json', ...keys }, s: schedule([0, 1]) },
        links: [{ from: 's.out', to: `fed.${to}` }],
      };
      const text = typeof config === 'string' ? config : JSON.stringify(config);
      return cli(['check', 's.yaml'], { cwd: scratch({ 'fed.json': text, 's.yaml': JSON.stringify(scenario) }) });
    };
    const good = byValue('ours', 'theirs', { core_type: 'zmq', core_init_string: '--federates=1' });
    expect(await check(good)).toMatchObject({ status: 0 });
    for (const [told, ...given] of [
      ['"ours/x"', good, {}, 'x'],
      ['line 2', '{\n,}'],
      ['declares no publications', { federates: [] }],
      ['Add period', { ...good, uninterruptible: true }],
      ['takes a number', good, { initial: { 'ours/x': 'high' } }],
    ]) {
      expect(await check(...given)).toMatchObject({ status: 2, stderr: expect.stringContaining(told) });
    }
  });
});
