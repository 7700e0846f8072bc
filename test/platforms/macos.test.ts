// All that can be done without a Mac: zig compiles for it, and a library that it links is read. Nothing is run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readMacLibrary } from '../../src/platform/mach-o.js';
import { scratch } from '../support/simgate.js';
import { root } from '../support/tools.js';
import { execute, zigFromPypi } from './downloads.js';

let zig;
beforeAll(async () => void (zig = await zigFromPypi()));

const run = (cwd, ...words) =>
  execute(zig, words, { cwd, env: { ...process.env, ZIG_GLOBAL_CACHE_DIR: cwd, ZIG_LOCAL_CACHE_DIR: cwd } });

test("the addon's platform code compiles for macOS", async () => {
  const [cwd, source] = [scratch(), `${root}native/platform.cpp`];
  await run(cwd, 'c++', '-target', 'aarch64-macos', '-std=c++17', '-Wall', '-Werror', '-c', source, '-o', 'out.o');
  expect(readFileSync(join(cwd, 'out.o')).includes('reportCrashes')).toBe(true);
});

test('the exports of a library are read, also from a universal one', async () => {
  const cwd = scratch({ 'a.c': 'static int own(void) { return 1; } int fmi2Instantiate(void) { return own(); }' });
  await run(cwd, 'build-lib', '-dynamic', '-fno-compiler-rt', '-OReleaseFast', '-target', 'aarch64-macos', 'a.c');
  const thin = readFileSync(join(cwd, 'liba.dylib'));
  const header = Buffer.alloc(4096);
  [0xcafebabe, 1, 0x0100000c, 0, header.length, thin.length, 12].forEach((word, i) =>
    header.writeUInt32BE(word, 4 * i),
  );
  for (const file of [thin, Buffer.concat([header, thin])]) {
    const names = readMacLibrary(file, 'arm64').symbols.map(({ name }) => name);
    expect(names.filter((name) => !name.startsWith('_'))).toEqual(['fmi2Instantiate']);
    expect(readMacLibrary(file, 'x64')).toBeUndefined();
  }
  expect(readMacLibrary(thin.subarray(0, 40), 'arm64')).toBeUndefined();
});
