// The tests of all that leans on Node itself, run again with each later Node that has long-term support.
import { delimiter, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/tools.js';
import { execute, nodeFromNpm, userEnvironment } from './downloads.js';

const CORE = [
  'kernel/semantics',
  'modeling/atomic',
  'fmi/process',
  'host/socket',
  'host/results',
  'distribution/workers',
  'stepping/open',
  'sweep/sweep',
].map((name) => `test/${name}.test.ts`);

test.each([22, 24])('the core tests pass on Node %i', { timeout: 1_800_000 }, async (major) => {
  const node = await nodeFromNpm(`linux-${process.arch}`, major);
  expect((await execute(node, ['--version'])).stdout).toMatch(`v${major}.`);
  const env = { ...userEnvironment, NO_COLOR: '1', PATH: `${dirname(node)}${delimiter}${process.env.PATH}` };
  const words = ['node_modules/vitest/vitest.mjs', 'run', ...CORE];
  const { code = 0, stdout, stderr } = await execute(node, words, { cwd: root, env }).catch((error) => error);
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toContain(`Test Files  ${CORE.length} passed`);
});
