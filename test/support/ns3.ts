import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { ns3 } from './simulators.js';
import { root } from './tools.js';

const run = promisify(execFile);
const folder = join(root, 'test/build/ns3');

export const fixture = (name) => join(root, 'test/networks/fixtures', name);

/** Fills the cache with the bridge and the ready program. Test files run side by side, so they take turns at it. */
export async function compileReadyNetwork() {
  mkdirSync(folder, { recursive: true });
  const scenario = join(folder, `ready-${process.pid}.yaml`);
  writeFileSync(scenario, 'stop: 1\nmodels:\n  net: { plugin: ns3, links: [{ between: [a, b] }] }\n');
  await run('flock', [join(folder, 'lock'), process.execPath, join(root, 'dist/cli.js'), 'check', scenario]);
}

/** Compiles a fixture as a plain ns-3 program, with nothing of simgate, and returns its path. */
export async function compileAlone(source) {
  mkdirSync(folder, { recursive: true });
  const program = join(folder, basename(source, '.cc'));
  const libraries = [...ns3.libraries.values()];
  const flags = [`-std=c++${ns3.cppStandard}`, '-w', `-I${ns3.include}`, `-Wl,-rpath,${dirname(libraries[0])}`];
  const definitions = ns3.definitions.map((name) => `-D${name}`);
  await run('c++', [...flags, ...definitions, source, '-Wl,--as-needed', ...libraries, '-o', program]);
  return program;
}

/** The last table of the model `net`. */
export const statisticsOf = (of) => of('net.statistics').at(-1)[1];
