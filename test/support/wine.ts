import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { hasCommand, root } from './tools.js';

/** Debian's `wine` is a script that complains of the lack of 32-bit Wine. */
export const wine = existsSync('/usr/lib/wine/wine64') ? '/usr/lib/wine/wine64' : 'wine';

export const hasWine = hasCommand(wine);

const prefix = join(root, 'test/build/wine');

/** For a Wine that is set to Windows 10 and fetches nothing. Its prefix is made once, and kept between runs. */
export function wineEnvironment() {
  const variables = {
    WINEPREFIX: prefix,
    WINEDLLOVERRIDES: 'mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d',
    WINEDEBUG: '-all',
    LC_ALL: 'C.UTF-8',
  };
  if (!existsSync(join(prefix, 'ready'))) {
    mkdirSync(prefix, { recursive: true });
    const once = '[ -e "$WINEPREFIX/ready" ] || { "$0" winecfg -v win10 && touch "$WINEPREFIX/ready"; }';
    const env = { ...process.env, ...variables, DISPLAY: '', WAYLAND_DISPLAY: '' };
    execFileSync('flock', ['--close', prefix, 'sh', '-c', once, wine], { env, stdio: 'ignore' });
  }
  return variables;
}
