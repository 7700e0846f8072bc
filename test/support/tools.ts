import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The Python that `npm test` sets up, with the packages of requirements-dev.txt. */
export const python = `${root}.venv/bin/python`;

/** The Python that `npm run test:tools` sets up, with the simulators of requirements-tools.txt. */
export const toolsPython = `${root}.venv/tools/bin/python`;

export const hasCommand = (name) => spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0;

export const hasPythonPackage = (name, interpreter = python) =>
  existsSync(interpreter) && spawnSync(interpreter, ['-c', `import ${name}`]).status === 0;

/**
 * For `describe.skipIf(lacks(...))`: prints why tests are skipped.
 * In CI, only a tool that no registry supplies may be absent.
 */
export function lacks(present, what, { inRegistry = true } = {}) {
  if (present) return false;
  if (inRegistry && process.env.CI) throw new Error(`CI must install ${what}`);
  process.stderr.write(`SKIPPED: tests that need ${what}\n`);
  return true;
}
