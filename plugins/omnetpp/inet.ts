import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../../src/protocol/errors.js';

export interface Inet {
  root: string;
  /** libINET, in release mode. */
  library: string;
}

const HINT =
  'Build INET 4 with `make makefiles && make MODE=release`. ' +
  'Then set the key `inet` to its folder, or to true after you source its setenv, which sets INET_ROOT.';

/** The INET in `folder`, else the one at INET_ROOT. */
export function findInet(folder = process.env.INET_ROOT): Inet {
  const details = { hint: HINT, key: ['inet'] };
  if (!folder) throw new InputError('INET was not found', details);
  const root = resolve(folder);
  const library = join(root, 'src/libINET.so');
  if (!existsSync(library)) throw new InputError(`${root} holds no INET that is built in release mode`, details);
  if (!existsSync(join(root, 'src/inet/common/packet/Packet.h'))) {
    throw new InputError(`${root} holds an INET older than 4`, details);
  }
  return { root, library };
}

/** The lines of a file that OMNeT++'s tools keep at a project's root. */
function projectList(root: string, name: string): string[] {
  const file = join(root, name);
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n') : [];
  return lines.map((line) => line.trim()).filter(Boolean);
}

function projectOf(folder: string): string | undefined {
  if (existsSync(join(folder, '.nedfolders'))) return folder;
  return dirname(folder) === folder ? undefined : projectOf(dirname(folder));
}

/** The NED folders of the project that holds the ini file, or else the ini file's own. */
export function nedFoldersAround(ini: string, inet: Inet): string[] {
  const root = projectOf(dirname(ini));
  if (!root) return [dirname(ini)];
  const listed = projectList(root, '.nedfolders').filter((line) => !line.startsWith('-'));
  const folders = listed.map((folder) => resolve(root, folder)).filter(existsSync);
  const holdsIni = (folder: string): boolean => ini.startsWith(folder + sep);
  // An example of INET's own needs none of its showcases, tutorials or tests.
  const needed = root === inet.root ? folders.filter(holdsIni) : folders;
  return needed.some(holdsIni) ? needed : [...needed, dirname(ini)];
}

/** The NED packages of the features that are off, in INET and in the project that holds the ini file. */
export function excludedPackages(ini: string, inet: Inet): string[] {
  const roots = new Set([inet.root, projectOf(dirname(ini)) ?? inet.root]);
  return [...roots].flatMap((root) => projectList(root, '.nedexclusions'));
}
