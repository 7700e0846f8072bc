// The FMUs that run in a holder program (native/holder) and not in this process, and how that is started.
import { basename, join } from 'node:path';
import { nativeProgram } from '../../platform/addon.js';
import { InputError } from '../../protocol/errors.js';
import type { FmuFile } from '../archive/fmu-file.js';
import type { FmuHost } from '../instance/instance.js';
import type { HolderCommand } from '../instance/native.js';
import { findPython, isPythonFmu, startScript, type Python } from './python.js';
import { openWine } from './wine.js';

export interface HolderNeeds {
  /** Its library is for Windows, and this machine is not. */
  wine: boolean;
  snapshots: boolean;
  /** The model's key. */
  python?: string;
}

export interface Holder {
  command: HolderCommand;
  python?: Python;
}

/** `root` is the unpacked FMU. Undefined for one that runs in this process. */
export async function chooseHolder(
  file: FmuFile,
  root: string,
  needs: HolderNeeds,
  host: FmuHost,
): Promise<Holder | undefined> {
  const hasHolder = process.platform === 'linux';
  if (needs.snapshots && (needs.wine || !hasHolder)) {
    const reason = needs.wine ? `${basename(file.path)} runs under Wine` : 'this machine does not run Linux';
    throw new InputError(`snapshots are only for Linux binaries, and ${reason}`, {
      key: ['rollback'],
      hint: 'Remove the key. "exploreStep" bounds how late a state event comes.',
    });
  }
  const isPython = isPythonFmu(file);
  const getsPython = isPython && hasHolder && !needs.wine;
  if (needs.python !== undefined && !getsPython) {
    host.warn(`python has no effect, as ${isPython ? 'the FMU loads Python itself here' : 'this is no Python FMU'}`);
  }
  if (isPython && !hasHolder) await refuseSecondPythonFmu(file, host);
  if (!getsPython && !needs.wine && !needs.snapshots) return undefined;

  const python = getsPython ? await findPython(needs.python, host) : undefined;
  const wine = needs.wine ? await host.shared('wine', () => openWine(host)) : undefined;
  const program = (system: 'linux' | 'win32'): Promise<string> =>
    host.shared(`holder ${system}`, () => nativeProgram('simgate-holder', system, (message) => host.inform(message)));
  const words = [await program('linux')];
  if (wine) words.push('--run', wine.program, await program('win32'));
  if (needs.snapshots) words.push('--snapshots');
  if (python) words.push('--python', python.library, python.executable, startScript(join(root, 'resources')));
  const variables = { ...process.env, ...python?.environment, ...wine?.environment };
  const environment = Object.entries(variables).map(([name, value]) => `${name}=${value}`);
  return { command: { words, environment }, python };
}

/** In one interpreter, the second would get the first one's modules wherever their names are equal. */
async function refuseSecondPythonFmu({ path }: FmuFile, host: FmuHost): Promise<void> {
  const first = await host.shared('first python fmu', async () => path);
  if (first === path) return;
  throw new InputError(`${basename(path)} would share its Python with ${basename(first)}`, {
    hint: 'Give one of the models "isolate: true".',
  });
}
