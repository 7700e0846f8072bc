// Brings a fresh clone, or a changed one, to where it can run. With --tests, also makes the tests' Python,
// and with --tools a second one that holds the simulators from PyPI.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output is left to the example.
const run = (program, ...words) => execFileSync(program, words, { stdio: ['ignore', 2, 2] });
const changed = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function makePython(folder, requirements) {
  const stamp = `${folder}/requirements.txt`;
  const wanted = readFileSync(requirements, 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  try {
    run('python3', '-m', 'venv', folder);
    run(`${folder}/bin/pip`, 'install', '--quiet', '--disable-pip-version-check', '-r', requirements);
    writeFileSync(stamp, wanted);
  } catch (error) {
    if (process.env.CI) throw error;
    console.error(`Cannot make a Python environment in ${folder}, so the tests that need it will be skipped.`);
  }
}

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  run('npm', 'ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund');
}
const forTests = process.argv.includes('--tests');
run(process.execPath, 'scripts/build-addon.mjs');
run(process.execPath, 'scripts/build.mjs', ...(forTests ? ['--types'] : []));
if (forTests) makePython('.venv', 'requirements-dev.txt');
if (process.argv.includes('--tools')) makePython('.venv/tools', 'requirements-tools.txt');
