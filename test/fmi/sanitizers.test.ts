import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasCommand, lacks, root } from '../support/tools.js';
import { probeFmu } from './fixtures.js';

const ROLLBACKS = 100_000;
const runtimeOf = (name) => execFileSync('c++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim();
const isPossible = hasCommand('cmake') && existsSync(runtimeOf('libasan.so'));
const program = join(root, 'test/build/rollbacks.mjs');

function sanitized(args, options) {
  const env = {
    ...process.env,
    // The sanitizer must find the C++ runtime when it starts, in programs that have none too.
    LD_PRELOAD: `${runtimeOf('libasan.so')} ${runtimeOf('libstdc++.so')}`,
    ASAN_OPTIONS: options,
    SIMGATE_ADDON_FOLDER: join(root, 'build/sanitized/Debug'),
    NO_COLOR: '1',
  };
  return spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
}

function rollBack({ prelude = '', step = '' }) {
  const path = probeFmu({
    prelude: `${prelude}\nsize_t __sanitizer_get_current_allocated_bytes(void);`,
    step: `${step}; *probe = __sanitizer_get_current_allocated_bytes()`,
  });
  const { status, stdout, stderr } = sanitized([program, path, String(ROLLBACKS)], 'detect_leaks=1');
  return { status, stderr, ...JSON.parse(stdout || '{}') };
}

describe.skipIf(lacks(isPossible, 'cmake and libasan'))('under AddressSanitizer', () => {
  beforeAll(() => {
    const build = ['build', '--directory', 'native', '--out', 'build/sanitized', '--debug', '--parallel', '2'];
    execFileSync(join(root, 'node_modules/.bin/cmake-js'), build, { cwd: root, stdio: 'pipe' });
    const entryPoints = [join(root, 'test/fmi/rollbacks.ts')];
    buildSync({ entryPoints, outfile: program, bundle: true, packages: 'external', platform: 'node', format: 'esm' });
  });

  test("the addon's tests pass", { timeout: 600_000 }, () => {
    const args = ['node_modules/vitest/vitest.mjs', 'run', 'test/fmi/addon-', '--maxWorkers=1'];
    const { status, stdout, stderr } = sanitized(args, 'detect_leaks=0');
    expect(status, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/Test Files +2 passed/);
  });

  test('100,000 rollbacks leak nothing', () => {
    const { status, stderr, y, growth } = rollBack({ step: 'LOG(m, fmi2OK, "at %g", m->state.time)' });
    expect({ status, stderr, y }).toEqual({ status: 0, stderr: '', y: ROLLBACKS });
    // Memory that is still reachable at the end escapes the leak check, but costs at least a pointer each time.
    expect(growth).toBeLessThan(ROLLBACKS * 8);
  });

  test('an FMU that never overwrites a saved state loses only one', () => {
    expect(rollBack({ prelude: '#define NEVER_OVERWRITES_STATE' }).stderr).toMatch(/ leaked in 1 allocation/);
  });

  test('a leak would be seen', () => {
    const { status, stderr, growth } = rollBack({ step: 'malloc(8)' });
    expect([status, growth > ROLLBACKS * 8]).toEqual([1, true]);
    expect(stderr).toContain('LeakSanitizer: detected memory leaks');
  });
});
