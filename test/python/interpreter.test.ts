import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, scratch } from '../support/simgate.js';
import { hasPythonPackage, lacks, python, root } from '../support/tools.js';

const files = (needs, keys) => ({
  'my body/greeter/__init__.py': `import os, simgate
assert "SIMGATE_SOCKET" not in os.environ, "imported before connecting, which has a time limit"
class Greeter(simgate.Plugin):
    def __init__(self, settings): self.settings = settings
    def init(self, context):
        context.warn(f"{self.settings} {isinstance(context.parameters['gain'], float)}")
        return simgate.Description()`,
  'random.py': 'raise SystemExit("the scenario\'s folder is on the path")',
  'plugin.ts': `import { pythonCommand } from '${join(root, 'plugins/sdk/python/host/command.ts')}';
    export default { create: ({ python }, setup) => pythonCommand({
      folder: setup.resolvePath('my body'), model: 'greeter:Greeter', needs: ${needs}, python,
      settings: { word: 'hello', absent: undefined } }, setup) };`,
  's.yaml': `stop: 1\nmodels:\n  m:\n    plugin: ./plugin.ts\n    ${keys}`,
});
const run = (needs, keys = '') =>
  cli(['run', 's.yaml'], { cwd: scratch(files(needs, keys)), env: { SIMGATE_PYTHON: python } });

describe.skipIf(lacks(hasPythonPackage('google.protobuf'), 'protobuf'))('a plugin whose body is Python', () => {
  test('starts with its settings', async () => {
    const { status, stderr } = await run('{ json: "json" }', 'parameters: { gain: 2.0 }');
    expect(stderr).toContain("{'word': 'hello'} True");
    expect(status).toBe(0);
  });

  test.each([
    ['{ "no_such.part": "No-Such" }', '', /lacks No-Such[^]*python -m pip install No-Such`/],
    ['{}', 'python: env/python', /s.yaml:5[^]*there is no interpreter env\/python/],
    ['{}', 'python: python0', /s.yaml:5[^]*python0 does not run as Python/],
  ])('with the needs %s and "%s" is refused', async (needs, keys, message) => {
    const { status, stderr } = await run(needs, keys);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
