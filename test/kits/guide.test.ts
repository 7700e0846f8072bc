import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const guide = readFileSync(`${root}docs/plugins.md`, 'utf8');
const [definition, scenario] = ['ts', 'yaml'].map((language) => guide.split(`\`\`\`${language}\n`)[1].split('```')[0]);

function project(plugin, script) {
  const cwd = scratch({
    'python-plugin.ts': definition,
    'node_modules/simgate-python/package.json': '{ "name": "simgate-python", "type": "module", "main": "index.js" }',
    'node_modules/simgate-python/index.js': definition,
    'model.py': readFileSync(`${root}plugins/sdk/python/template/model.py`),
    'scenario.yaml': `${scenario.replace('./python-plugin.ts', plugin).replace('model.py', script)}    python: ${python}
  source: { plugin: schedule, events: [{ at: 1, port: out, value: 7 }] }
links: [{ from: source.out, to: delay.in }]`,
  });
  symlinkSync(`${root}node_modules/zod`, join(cwd, 'node_modules/zod'));
  return cli(['run', 'scenario.yaml'], { cwd });
}

describe.skipIf(lacks(hasPythonPackage('google.protobuf'), "Python's protobuf"))("the guide's definition", () => {
  test.each(['./python-plugin.ts', 'simgate-python'])('runs as %s', async (plugin) => {
    const { stdout, stderr } = await project(plugin, 'model.py');
    expect(stdout, stderr).toContain('\n2,0,delay,out,7\n');
  });

  test('names the line of a missing script', async () => {
    const { status, stderr } = await project('./python-plugin.ts', 'absent.py');
    expect(stderr).toMatch(/scenario\.yaml:5.*there is no file absent\.py/);
    expect(status).toBe(2);
  });
});
