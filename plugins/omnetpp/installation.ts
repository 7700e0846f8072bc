import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findProgram } from '../../src/platform/find-program.js';
import { InputError } from '../../src/protocol/errors.js';

export interface Installation {
  root: string;
  /** opp_run, in release mode. */
  runner: string;
}

const HINT =
  'Install OMNeT++ 6 from omnetpp.org and build it with `make MODE=release`. ' +
  'Then set OMNETPP_ROOT or the key `home` to its folder, or source its setenv.';

/** The OMNeT++ at `home`, else at OMNETPP_ROOT, else the one whose opp_run is on the PATH. */
export function findOmnetpp(home?: string): Installation {
  const onPath = findProgram('opp_run');
  const chosen = home ?? (process.env.OMNETPP_ROOT || (onPath && dirname(dirname(onPath))));
  if (!chosen) throw new InputError('OMNeT++ was not found', { hint: HINT });

  const root = resolve(chosen);
  const details = { hint: HINT, key: home === undefined ? undefined : ['home'] };
  const runner = ['opp_run_release', 'opp_run'].map((name) => join(root, 'bin', name)).find(existsSync);
  if (!runner || !existsSync(join(root, 'include/omnetpp.h'))) {
    throw new InputError(`${root} holds no built OMNeT++`, details);
  }
  const versionFile = join(root, 'Version');
  const major = existsSync(versionFile) ? /\d+/.exec(readFileSync(versionFile, 'utf8'))?.[0] : undefined;
  if (major && major !== '6') throw new InputError(`${root} holds OMNeT++ ${major}, not 6`, details);
  return { root, runner };
}
