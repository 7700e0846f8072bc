// Brings a fresh clone, or a changed one, to where it can run. With --tests, also makes the tests' Python.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output is left to the example.
const run = (program, ...words) => execFileSync(program, words, { stdio: ['ignore', 2, 2] });
const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function makePython() {
  const stamp = '.venv/requirements.txt';
  const wanted = readFileSync('requirements-dev.txt', 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  try {
    run('python3', '-m', 'venv', '.venv');
    run('.venv/bin/pip', 'install', '--quiet', '--disable-pip-version-check', '-r', 'requirements-dev.txt');
    writeFileSync(stamp, wanted);
  } catch (error) {
    if (process.env.CI) throw error;
    console.error('Cannot make a Python environment in .venv, so the tests that need it will be skipped.');
  }
}

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
const forTests = process.argv.includes('--tests');
run(process.execPath, 'scripts/build-addon.mjs');
run(process.execPath, 'scripts/build.mjs', ...(forTests ? ['--types'] : []));
if (forTests) makePython();
