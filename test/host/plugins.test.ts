import { expect, test } from 'vitest';
import { sources, Ticker } from '../support/models.js';
import { scratch, simulate } from '../support/simgate.js';
import { root } from '../support/tools.js';

const definition = `import { definePlugin, InputError } from 'simgate';
${Ticker}
export default definePlugin({
  create({ factor }) {
    if (typeof factor !== 'number') throw new InputError('factor must be a number', { key: ['factor'] });
    return new (class extends Ticker { getOutputEvent() { return factor * this.sent; } })();
  },
});`;

const files = {
  'node_modules/simgate-scaled/package.json':
    '{ "name": "simgate-scaled", "type": "module", "exports": { ".": { "import": "./main.js" } } }',
  'node_modules/simgate-scaled/main.js': definition,
  'folder/package.json': '{ "type": "module", "main": "main.js" }',
  'folder/main.js': definition,
  'scaled.ts': definition,
};

const scenario = (plugin, more = '') => `stop: 1\nmodels:\n  m:\n    plugin: ${plugin}\n${more}`;

test.each([
  ['simgate-scaled', false],
  ['simgate-scaled', true],
  ['./folder', false],
  ['./scaled.ts', false],
])('a third party’s plugin loads as %s (isolated: %s)', async (plugin, isolate) => {
  const directory = scratch({
    ...files,
    'deep/s.yaml': scenario(plugin.replace('./', '../'), `    factor: 10\n    isolate: ${isolate}\n`),
  });
  const { of } = await simulate('deep/s.yaml', { directory });
  expect(of('m.out')).toEqual([
    [0, 10],
    [1, 20],
  ]);
});

test.each([false, true])('its errors get the file and line of their key (isolated: %s)', async (isolate) => {
  const directory = scratch({
    ...files,
    's.yaml': scenario('./scaled.ts', `    isolate: ${isolate}\n    factor: ten\n`),
  });
  await expect(simulate('s.yaml', { directory })).rejects.toThrow(/s\.yaml:6: model "m": factor must be a number$/);
});

test('a class that implements Plugin is a plugin too, in TypeScript, ES or CommonJS', async () => {
  const directory = scratch({
    ...sources,
    'ticker.mjs': sources['ticker.ts'],
    'ticker.cjs': `module.exports = ${Ticker}`,
  });
  const models = {
    a: { plugin: './ticker.ts' },
    b: { plugin: 'ts', module: 'ticker.mjs' },
    c: { plugin: 'ts', module: 'ticker.cjs' },
  };
  const { events } = await simulate({ stop: 0, models }, { directory });
  expect(events.map(({ model }) => model)).toEqual(['a', 'b', 'c']);
});

test.each([false, true])('`process` runs a command written from devs.proto alone (isolated: %s)', async (isolate) => {
  const program = `
    const messages = require('${root}node_modules/protobufjs').loadSync('${root}src/protocol/devs.proto');
    const [Request, Response] = ['Request', 'Response'].map((name) => messages.lookupType(name));
    const socket = require('net').connect(process.env.SIMGATE_SOCKET);
    let next = 0.5;
    socket.on('data', (frame) => {
      console.log('chatter on standard output');
      const response = {};
      for (const { call } of Request.decodeDelimited(frame).calls) {
        if (call === 'init') response.description = { version: 1, outputs: [{ name: 'word' }] };
        if (call === 'getNextInternalEventTime') response.nextTime = next;
        if (call === 'processInternalEvent') next += 1;
        if (call === 'getOutputEvent') response.outputs = [{ port: 0, value: { text: process.argv[2] + process.env.MORE } }];
      }
      socket.write(Response.encodeDelimited(response).finish());
    });`;
  const model = { plugin: 'process', command: [process.execPath, 'p.cjs', '$(a b);'], env: { MORE: 1 }, isolate };
  const { of } = await simulate(
    { stop: 2, models: { m: model } },
    { directory: scratch({ 'p.cjs': program }), onLog: () => {} },
  );
  expect(of('m.word')).toEqual([
    [0.5, '$(a b);1'],
    [1.5, '$(a b);1'],
  ]);
});
