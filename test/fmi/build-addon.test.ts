import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { probeFmu } from './fixtures.js';

/** The package as npm leaves it when it runs no install scripts, on a path with a space. */
function unbuiltPackage() {
  const home = scratch();
  const folder = join(home, 'my tools');
  for (const part of ['package.json', 'binding.gyp', 'scripts', 'native', 'dist', 'src/protocol']) {
    cpSync(join(root, part), join(folder, part), { recursive: true });
  }
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const node = (args, env = {}) =>
    spawnSync(process.execPath, args, {
      cwd: folder,
      encoding: 'utf8',
      env: { PATH: process.env.PATH, HOME: home, ...env },
    });
  return { home, folder, node };
}

test("the build uses Node's own headers with no npm configuration, and is not repeated", () => {
  const { home, folder, node } = unbuiltPackage();
  // The real sources would only make this slow.
  for (const name of readdirSync(join(folder, 'native')).filter((file) => file.endsWith('.cpp'))) {
    writeFileSync(join(folder, 'native', name), name === 'addon.cpp' ? '#include <node_api.h>\n' : '');
  }
  expect(node(['scripts/build-addon.mjs'])).toMatchObject({ status: 0, stderr: expect.not.stringContaining('Cannot') });
  expect([existsSync(join(folder, 'build/Release/simgate.node')), readdirSync(home)]).toEqual([true, ['my tools']]);
  expect(node(['scripts/build-addon.mjs'])).toMatchObject({ status: 0, stderr: '' });
});

test('with no compiler, the installation goes on, and the first FMU says what is missing', () => {
  const { node } = unbuiltPackage();
  const CXX = 'no-such-compiler';
  expect(node(['scripts/build-addon.mjs'], { CXX, npm_lifecycle_event: 'install' }).status).toBe(0);
  const { status, stderr } = node(['dist/cli.js', 'run', probeFmu()], { CXX });
  expect(status).toBe(1);
  expect(stderr).toMatch(/cannot build the simgate addon: .*no-such-compiler.*needs a C\+\+ compiler/s);
});
