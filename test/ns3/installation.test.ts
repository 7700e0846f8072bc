import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findNs3 } from '../../plugins/ns3/installation.js';
import { cli, scratch } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';

const tree = (prefix, libraries) =>
  scratch({
    [`${prefix}include/ns3/simulator.h`]: '',
    ...Object.fromEntries(libraries.map((name) => [`${prefix}lib/${name}`, ''])),
  });

const scenario = 'stop: 1\nmodels:\n  net: { plugin: ns3, links: [{ between: [a, b] }], flows: {} }\n';
const run = (env) => cli(['run', 'scenario.yaml'], { cwd: scratch({ 'scenario.yaml': scenario }), env });

describe('finding ns-3', () => {
  it("takes one profile's modules from a tree, without its tests", () => {
    const names = ['core-debug', 'core-default', 'core-test-default', 'point-to-point-default', 'wifi-debug'];
    const libraries = names.map((name) => `libns3.42-${name}.so`);
    const home = tree('build/', libraries);
    const found = findNs3(home);
    expect([...found.libraries.keys()]).toEqual(['core', 'point-to-point']);
    expect(found).toMatchObject({ include: join(home, 'build/include'), cppStandard: 20 });
    expect(found.definitions).toContain('NS3_LOG_ENABLE');
  });

  it.each(['minsizerel', 'relwithdebinfo'])('finds a tree built as %s', (profile) => {
    const home = tree('build/', [`libns3.48-core-${profile}.so`, `libns3.48-csma-${profile}.so`]);
    expect([...findNs3(home).libraries.keys()]).toEqual(['core', 'csma']);
  });

  it("reads the release from Debian's names", () => {
    const home = tree('', ['x86_64-linux-gnu/libns3-core.so', 'x86_64-linux-gnu/libns3-core.so.37']);
    expect(findNs3(home).cppStandard).toBe(17);
  });

  it('refuses an old release', () => {
    expect(() => findNs3(tree('build/', ['libns3.35-core-debug.so']))).toThrow('ns-3.35 is too old');
  });

  it('says what to install and what to set', async () => {
    const { status, stderr } = await run({ NS3_HOME: scratch() });
    expect(status).toBe(2);
    expect(stderr).toMatch(/ns-3 was not found in .*libns3-dev.*NS3_HOME/s);
  });

  it.skipIf(lacksNs3())('names a missing build tool', async () => {
    const { status, stderr } = await run({ PATH: scratch() });
    expect(status).toBe(2);
    expect(stderr).toMatch(/not on the PATH.*apt install g\+\+/s);
  });
});
