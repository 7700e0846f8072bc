// Compiles with GCC or Clang and nothing else: the holder program, all of a release, and the addons on Windows, where
// node-gyp would download. A target is `simgate`, `cvode`, `jobs` or `simgate-holder`; a system is a process.platform.
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const HOLDER = 'simgate-holder';
export const MINGW = 'x86_64-w64-mingw32-g++-posix';

const root = fileURLToPath(new URL('..', import.meta.url));
const folderOf = (name) => dirname(createRequire(import.meta.url).resolve(name));
const run = ([program, ...words], cwd) => promisify(execFile)(program, words, { cwd });

const FLAGS = ['-std=c++17', '-O3', '-fPIC', '-fvisibility=hidden', '-ffp-contract=off'];
const DEFINES = ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'];
const LINK_FLAGS = {
  // A C++ library that is linked in must not stand in for an FMU's.
  linux: ['-Wl,--exclude-libs,ALL', '-Wl,--gc-sections', '-pthread', '-ldl'],
  win32: ['-static', '-Wl,--no-insert-timestamp'],
  darwin: [],
};
const ADDON_LINK_FLAGS = {
  // Its signal handlers must outlive the worker thread that loaded it.
  linux: ['-shared', '-Wl,-z,nodelete'],
  win32: ['-shared', 'node.a'],
  darwin: ['-shared', '-Wl,-undefined,dynamic_lookup'],
};

export function fileNameOf(target, system) {
  return target === HOLDER ? `${target}${system === 'win32' ? '.exe' : ''}` : `${target}.node`;
}

/** Its sources and headers, from the package's root. */
export function sourcesOf(target, system) {
  const list = (folder, isWanted) =>
    readdirSync(join(root, folder))
      .filter((name) => /\.(cpp|h)$/.test(name) && isWanted(name))
      .map((name) => `${folder}/${name}`)
      .sort();
  if (target === 'jobs') return ['native/windows/jobs.cpp'];
  if (target !== HOLDER) return list('native', (name) => name.startsWith('cvode') === (target === 'cvode'));
  const isOwn = (name) => (system === 'win32' ? /^serve|windows|\.h$/.test(name) : !name.includes('windows'));
  return [...list('native', (name) => /^(fmi\d|log|platform)|\.h$/.test(name)), ...list('native/holder', isOwn)];
}

/** `compiler` is a list of words. */
export async function compile(target, file, { compiler, system }) {
  const scratch = mkdtempSync(join(tmpdir(), 'simgate-native-'));
  try {
    const api = folderOf('node-api-headers');
    const includes = [join(api, 'include'), folderOf('node-addon-api')].map((folder) => `-I${folder}`);
    const command = [...compiler, ...FLAGS, ...DEFINES.map((name) => `-D${name}`), ...includes, '-c'];
    const sources = sourcesOf(target, system).filter((name) => name.endsWith('.cpp'));
    const waiting = sources.entries();
    const compileWaiting = async () => {
      for (const [i, name] of waiting) await run([...command, join(root, name), '-o', `${i}.o`], scratch);
    };
    const ends = await Promise.allSettled(Array.from({ length: availableParallelism() }, compileWaiting));
    for (const { status, reason } of ends) if (status === 'rejected') throw reason;
    if (system === 'win32' && target !== HOLDER) {
      const dlltool = (await run([...compiler, '-print-prog-name=dlltool'])).stdout.trim();
      await run([dlltool, '-d', join(api, 'def/node_api.def'), '-l', 'node.a'], scratch);
    }
    const objects = sources.map((_, i) => `${i}.o`);
    const ownFlags = target !== HOLDER ? ADDON_LINK_FLAGS[system] : system === 'linux' ? ['-rdynamic'] : [];
    await run([...compiler, '-s', '-o', file, ...objects, ...ownFlags, ...LINK_FLAGS[system]], scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
