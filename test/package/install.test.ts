// Slow, and it needs the npm registry, so it is not part of `npm test`: run `npm run test:package`.
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { builtFmu } from '../support/fmus.js';
import { scratch } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';
import { root } from '../support/tools.js';

// As in a user's shell, not in one of our npm scripts.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_|VITEST)/.test(name)));

async function shell(cwd, program, ...words) {
  const { stdout } = await promisify(execFile)(program, words, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

const project = {
  'package.json': '{ "private": true, "type": "module" }',
  'double.ts': `import { atomic } from 'simgate';
    export default atomic({
      inputs: { x: 'number' },
      outputs: { y: 'number' },
      external(_, { x }, { emit }) {
        emit('y', 2 * x[0]);
        // @ts-expect-error There is no such port.
        if (x.length === 0) emit('z', 0);
      },
    });`,
  'main.ts': `import { run, type RunSummary } from 'simgate';
    export const summary: RunSummary = await run('model.yaml');`,
  'model.yaml': `stop: 2
models:
  source: { plugin: schedule, events: [{ at: 1, port: x, value: 21 }] }
  double: { plugin: ts, module: double.ts, isolate: true }
links: [{ from: source.x, to: double.x }]
record: [double.y]
`,
  'network.yaml': `extends: model.yaml
models:
  net:
    plugin: ns3
    host: own
    links: [{ between: [a, b], rate: 8Mbps, delay: 2ms }]
    flows: { data: { from: a, to: b } }
links: [{ from: double.y, to: net.data }]
record: [net.data]
`,
};

const sources = {
  async 'npm pack'() {
    const folder = scratch();
    await shell(root, 'npm', 'pack', '--pack-destination', folder);
    return join(folder, readdirSync(folder)[0]);
  },
  'a git URL': () => `git+file://${root}`,
};

test.each(Object.keys(sources))(
  'installed from %s, it runs outside the checkout',
  { timeout: 1_200_000 },
  async (source) => {
    const folder = scratch(project);
    const simgate = (...words) => shell(folder, 'node_modules/.bin/simgate', ...words);
    await shell(folder, 'npm', 'install', '--no-audit', '--no-fund', await sources[source]());

    const table = await simgate(
      'run',
      builtFmu('examples/barrel-factory/tank.fmu'),
      '--set',
      'valve=true',
      '--stop',
      '1',
      '--record',
      'q',
    );
    const [time, level] = table.trim().split('\n').at(-1).split(',').map(Number);
    expect([time, level]).toEqual([1, expect.closeTo((7 + 0.025 / 0.3) * Math.exp(-0.3) - 0.025 / 0.3, 6)]);

    expect(await simgate('run', 'model.yaml')).toContain('\n1,1,double,y,42\n');
    const tsc = join(root, 'node_modules/.bin/tsc');
    await shell(
      folder,
      tsc,
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'double.ts',
      'main.ts',
    );

    await simgate('run', 'model.yaml', '--workers', '2', '--out', 'out', '--report');
    expect(readdirSync(join(folder, 'out'))).toEqual(['events.csv', 'report.html', 'run.json']);
    await simgate('new', 'ts', 'mine');
    expect(await simgate('run', 'mine/scenario.yaml')).toContain(',42\n');

    // 2 ms, and 43 bytes at 8 Mbit/s.
    if (!lacksNs3()) expect(await simgate('run', 'network.yaml')).toContain('\n1.002043,0,net,data,42\n');
  },
);
