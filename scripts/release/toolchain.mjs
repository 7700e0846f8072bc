// The compilers of a release: conda-forge's GCC with the headers and libraries of glibc 2.28, and MinGW-w64.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HOLDER, MINGW } from '../compile-native.mjs';

const folder = fileURLToPath(new URL('../../build/toolchain', import.meta.url));
const PACKAGES = ['64', 'aarch64'].flatMap((name) => [`gxx_impl_linux-${name}=14`, `sysroot_linux-${name}=2.28`]);

function linux(processor, machine) {
  const triple = `${machine}-conda-linux-gnu`;
  return {
    name: `linux-${processor}`,
    system: 'linux',
    processor,
    targets: ['simgate', HOLDER],
    cc: join(folder, `bin/${triple}-gcc`),
    // libgcc stays the system's: an FMU's exception must meet one unwinder on its way through the addon.
    compiler: [join(folder, `bin/${triple}-g++`), '-static-libstdc++'],
    sysroot: join(folder, triple, 'sysroot'),
    fmuFolder: processor === 'x64' ? 'linux64' : `${machine}-linux`,
    wheelTag: `manylinux_2_28_${machine}`,
  };
}

export const PLATFORMS = [
  linux('x64', 'x86_64'),
  linux('arm64', 'aarch64'),
  {
    name: 'win32-x64',
    system: 'win32',
    processor: 'x64',
    targets: ['simgate', 'jobs', HOLDER],
    cc: MINGW.replace('g++', 'gcc'),
    compiler: [MINGW],
    fmuFolder: 'win64',
    wheelTag: 'win_amd64',
  },
];

/** Installs conda-forge's part into build/toolchain, unless it is there. */
export function installToolchain() {
  const lacks = (program) => spawnSync(program, ['--version']).status !== 0;
  if (lacks(MINGW)) throw new Error('A release needs MinGW-w64: apt install g++-mingw-w64-x86-64-posix');
  const stamp = join(folder, 'packages.txt');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === PACKAGES.join('\n')) return;
  if (lacks('micromamba')) throw new Error('A release needs micromamba, to get compilers from conda-forge.');
  rmSync(folder, { recursive: true, force: true });
  execFileSync('micromamba', ['create', '-q', '-y', '-p', folder, '-c', 'conda-forge', ...PACKAGES], {
    stdio: ['ignore', 2, 2],
  });
  for (const { cc } of PLATFORMS.filter(({ system }) => system === 'linux')) {
    // With this file, all that it links would look for libraries in this folder.
    rmSync(execFileSync(cc, ['-print-file-name=specs'], { encoding: 'utf8' }).trim());
  }
  writeFileSync(stamp, PACKAGES.join('\n'));
}
