import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../src/protocol/errors.js';

export interface Installation {
  version: string;
  /** NetLogo's own jar. The libraries that it needs are beside it. */
  jar: string;
  extensions: string;
  models: string;
}

/** Where the jars are in the Linux distribution, in those for macOS and Windows, and in a folder of jars. */
const JAR_FOLDERS = ['lib/app', 'app', '.'];
const MAIN_JAR = /^netlogo(?:headless)?-(\d+\.\d+.*?)\.jar$/i;
const NOT_THE_PROGRAM = /-(?:tests|sources|javadoc)\.jar$/;
const OLDEST_VERSION = '6.2';

const INSTALL =
  "Install NetLogo 6.2 or later from netlogo.org. Then set NETLOGO_HOME, or the model's key `home`, " +
  'to the folder that holds netlogo-headless.sh.';

/** The NetLogo in this folder, or else in NETLOGO_HOME. */
export function findNetLogo(setting: string | undefined): Installation {
  const key = [setting === undefined ? 'plugin' : 'home'];
  const given = setting ?? process.env.NETLOGO_HOME;
  if (!given) throw new InputError('NetLogo was not found: NETLOGO_HOME is not set', { key, hint: INSTALL });

  const home = resolve(given);
  const jar = JAR_FOLDERS.flatMap((folder) => mainJarsIn(join(home, folder))).at(0);
  if (jar === undefined) {
    const origin = setting === undefined ? ' (NETLOGO_HOME)' : '';
    throw new InputError(`NetLogo was not found in ${home}${origin}`, { key, hint: INSTALL });
  }
  const version = MAIN_JAR.exec(basename(jar))![1];
  if (isOlder(version, OLDEST_VERSION)) {
    throw new InputError(`NetLogo ${version} in ${home} is too old`, { key, hint: INSTALL });
  }
  // They are beside the jars in NetLogo 6.2, and since then one or two folders above.
  const near = (name: string): string =>
    [home, ...['.', '..', '../..'].map((up) => join(dirname(jar), up))]
      .map((folder) => join(folder, name))
      .find(existsSync) ?? join(home, name);
  return { version, jar, extensions: near('extensions'), models: near('models') };
}

/** Refuses what this NetLogo cannot open, before a compiler or a JVM is started for it. */
export function checkModelFile(file: string, { version }: Installation): void {
  const key = ['file'];
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(`there is no model file ${file}`, { key, hint: 'Paths are relative to the scenario file.' });
  }
  if (!/\.nlogox?(?:3d)?$/.test(file)) {
    throw new InputError(`${basename(file)} is not named like a NetLogo model`, {
      key,
      hint: 'NetLogo opens files that end in .nlogo, .nlogox, .nlogo3d or .nlogox3d.',
    });
  }
  if (/x(?:3d)?$/.test(file) && isOlder(version, '7')) {
    throw new InputError(`${basename(file)} is in the format of NetLogo 7, which NetLogo ${version} cannot open`, {
      key,
      hint: "Set NETLOGO_HOME, or the model's key `home`, to NetLogo 7.",
    });
  }
  if (readFileSync(file, 'utf8').startsWith('\uFEFF')) {
    throw new InputError(`${basename(file)} begins with a byte-order mark, which NetLogo cannot read`, {
      key,
      hint: 'A text editor has added it. Save the file as UTF-8 without one.',
    });
  }
}

function mainJarsIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => MAIN_JAR.test(name) && !NOT_THE_PROGRAM.test(name));
    return names.map((name) => join(folder, name));
  } catch {
    return [];
  }
}

function isOlder(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) < 0;
}
