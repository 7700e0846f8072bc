import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import * as z from 'zod';
import { isWindows } from '../../../../src/platform/system.js';
import { InputError } from '../../../../src/protocol/errors.js';
import type { Setup } from '../../../../src/protocol/setup.js';

/** The key `python` of a plugin that runs in Python. */
export const pythonOption = z
  .string()
  .min(1)
  .optional()
  .describe('The interpreter. By default, the one that simgate is installed in.');

/** For each module that must be there, the name that pip knows it by. */
export type Needs = Record<string, string>;

/** `python -c` puts the scenario's folder first on the path, where a file such as random.py hides Python's own. */
export const CLEAN_PATH = 'import sys; sys.path[:] = filter(None, sys.path)';

/** The first Python on the PATH is often not the one that the system's packages are installed for. */
const USUAL_INTERPRETERS = isWindows ? ['python', 'py'] : ['python3', 'python', '/usr/bin/python3'];

/** Finds modules without importing them, which takes seconds for some. */
const LIST_ABSENT = `${CLEAN_PATH}
from importlib.util import find_spec
for name in sys.argv[1:]:
    try: find_spec(name).name
    except (ImportError, AttributeError): print(name)`;

/** The interpreter that `python` names, or else a usual one. It has the kit's needs and the plugin's. */
export async function findInterpreter(python: string | undefined, setup: Setup, ownNeeds: Needs = {}): Promise<string> {
  const needs: Needs = { ...ownNeeds, 'google.protobuf': 'protobuf' };
  const modules = Object.keys(needs);
  const isPath = python !== undefined && /[\\/]/.test(python);
  const chosen = isPath ? setup.resolvePath(python, 'python') : (python ?? process.env.SIMGATE_PYTHON);
  const key = [python === undefined ? 'plugin' : 'python'];
  if (isPath && !existsSync(chosen!)) throw new InputError(`there is no interpreter ${python}`, { key });

  let nearest: { interpreter: string; absent: string[] } | undefined;
  for (const interpreter of chosen ? [chosen] : USUAL_INTERPRETERS) {
    const absent = await setup.shared(`python ${interpreter} ${modules}`, () => absentModules(interpreter, modules));
    if (absent?.length === 0) return interpreter;
    if (absent && (!nearest || absent.length < nearest.absent.length)) nearest = { interpreter, absent };
  }
  if (!nearest) {
    const problem = chosen ? `${python ?? `SIMGATE_PYTHON, ${chosen},`} does not run as Python` : 'there is no Python';
    throw new InputError(problem, { key, hint: 'Name an interpreter of Python 3.9 or later with the key `python`.' });
  }
  const packages = [...new Set(nearest.absent.map((name) => needs[name]))];
  const program = /\s/.test(nearest.interpreter) ? `"${nearest.interpreter}"` : nearest.interpreter;
  throw new InputError(`${nearest.interpreter} lacks ${packages.join(' and ')}`, {
    key,
    hint: `Run \`${program} -m pip install ${packages.join(' ')}\`, or name another interpreter with the key \`python\`.`,
  });
}

/** Undefined if the interpreter does not run. */
async function absentModules(interpreter: string, modules: string[]): Promise<string[] | undefined> {
  try {
    const { stdout } = await promisify(execFile)(interpreter, ['-c', LIST_ABSENT, ...modules]);
    return stdout.split(/\s+/).filter((name) => modules.includes(name));
  } catch {
    return undefined;
  }
}
