import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from '../../../../src/protocol/definition.js';
import type { Setup } from '../../../../src/protocol/setup.js';
import { CLEAN_PATH, findInterpreter, type Needs } from './interpreter.js';

export interface PythonBody {
  /** The folder that holds the body's package. */
  folder: string;
  /** `package.module:Class`, a subclass of simgate.Plugin. */
  model: string;
  needs: Needs;
  /** The model's key `python`. */
  python: string | undefined;
  /** The class's one argument, by way of JSON. The model's `parameters` reach `init` as they were written. */
  settings: object;
}

/** Starts a plugin whose body is Python. The host puts the kit on its path, as for any program. */
export async function pythonCommand(body: PythonBody, setup: Setup): Promise<Command> {
  const interpreter = await findInterpreter(body.python, setup, body.needs);
  const settingsFile = join(setup.temporaryFolder(), 'settings.json');
  writeFileSync(settingsFile, JSON.stringify(body.settings));
  const [module, name] = body.model.split(':');
  const start = `${CLEAN_PATH}
import importlib, json, simgate
with open(sys.argv.pop(), "rb") as file: settings = json.load(file)
sys.path.append(sys.argv.pop())
simgate.serve(lambda: importlib.import_module("${module}").${name}(settings))`;
  return { command: [interpreter, '-c', start, body.folder, settingsFile] };
}
