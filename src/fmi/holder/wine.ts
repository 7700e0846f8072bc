import { existsSync } from 'node:fs';
import { dirname, join, win32 } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findProgram } from '../../platform/find-program.js';
import type { LibraryFiles } from '../../platform/shared-library.js';
import { messageOf, RunError } from '../../protocol/errors.js';
import type { FmuHost } from '../instance/instance.js';

export interface Wine {
  program: string;
  environment: Record<string, string>;
}

export const WINE_HINT = 'Its Windows binary runs once Wine is installed. On Debian or Ubuntu: apt install wine wine64';

/** With these off, Wine neither offers to download Mono and Gecko nor adds to the desktop's menus. */
const UNWANTED_LIBRARIES = 'mscoree,mshtml,winemenubuilder.exe=';

export const canHaveWine = process.platform === 'linux' && process.arch === 'x64';

export const findWine = (): string | undefined =>
  canHaveWine ? (findProgram('wine64') ?? findProgram('wine')) : undefined;

/** Wine with the prefix that WINEPREFIX names, or else with one of simgate's own. */
export async function openWine(host: FmuHost): Promise<Wine> {
  const program = findWine()!;
  const { WINEPREFIX, WINEDLLOVERRIDES, WINEDEBUG = '-all', LC_ALL, LC_CTYPE, LANG } = process.env;
  const settings = {
    WINEDEBUG,
    // The later of two settings holds.
    WINEDLLOVERRIDES: [UNWANTED_LIBRARIES, WINEDLLOVERRIDES].filter(Boolean).join(';'),
    // A window that nobody closes would stop the run.
    DISPLAY: '',
    WAYLAND_DISPLAY: '',
    // Wine reads file names in the locale's encoding.
    ...(!/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '') && { LC_ALL: 'C.UTF-8' }),
  };
  const prefix = WINEPREFIX || (await ownPrefix(program, settings, host));
  return { program, environment: { ...settings, WINEPREFIX: prefix } };
}

async function ownPrefix(program: string, settings: Record<string, string>, host: FmuHost): Promise<string> {
  try {
    const version = await host.runTool([program, '--version'], { env: settings });
    return await host.cachedFolder(['wine prefix', version], async (folder) => {
      host.inform('setting up Wine, which is needed only once');
      const env = { ...settings, WINEPREFIX: folder };
      await host.runTool([program, 'wineboot', '--init'], { env });
      // The server writes the registry as it ends, and the folder moves after that.
      const beside = join(dirname(program), 'wineserver');
      await host.runTool([existsSync(beside) ? beside : 'wineserver', '--wait'], { env });
    });
  } catch (error) {
    throw new RunError(`cannot set up Wine: ${messageOf(error)}`, {
      hint: 'It must run 64-bit programs. On Debian or Ubuntu: apt install wine64',
    });
  }
}

/** Wine shows the whole file system as drive Z. */
export const winePath = (path: string): string => `Z:${win32.normalize(path)}`;
export const wineUri = (path: string): string => `file:///Z:${pathToFileURL(path).pathname}`;
export const wineFiles = (files: LibraryFiles): LibraryFiles => ({
  ...files,
  path: winePath(files.path),
  helpers: files.helpers.map(winePath),
});
