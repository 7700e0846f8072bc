// Builds the addons into build/Release, unless they are up to date or came prebuilt. Nothing is downloaded: node-gyp
// comes with npm, and the headers with Node. src/platform/addon.ts imports this file to build on first use.
import { execFile, spawnSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { compile, fileNameOf, HOLDER, MINGW, sourcesOf } from './compile-native.mjs';

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(script));
const nodePrefix = dirname(dirname(fs.realpathSync(process.execPath)));
const host = process.platform;
const COMPILER_HINTS = {
  linux: 'It needs a C++ compiler, make and Python 3. On Debian or Ubuntu: apt install g++ make python3',
  darwin: "It needs Apple's command line tools: xcode-select --install",
  win32: "It needs MinGW-w64's g++ on the PATH. A released package has it prebuilt.",
};
const MINGW_HINT = 'It needs MinGW-w64. On Debian or Ubuntu: apt install g++-mingw-w64-x86-64-posix';

export const releaseFolder = join(root, 'build/Release');
export { fileNameOf };

/** Windows programs are always for x64. */
const processorOf = (system) => (system === host ? process.arch : 'x64');

/** Changes whenever the target must be built again. Node-API makes an addon independent of Node's version. */
export function fingerprint(target, system = host, processor = processorOf(system)) {
  const hash = createHash('sha256').update(`${target} ${system} ${processor}`);
  for (const file of ['binding.gyp', 'scripts/compile-native.mjs', ...sourcesOf(target, system)])
    hash.update(fs.readFileSync(join(root, file)));
  return hash.digest('hex');
}

export function isUpToDate(folder, target, system, processor) {
  const stamp = join(folder, `${target}.stamp`);
  return (
    fs.existsSync(join(folder, fileNameOf(target, system))) &&
    fs.existsSync(stamp) &&
    fs.readFileSync(stamp, 'utf8') === fingerprint(target, system, processor)
  );
}

/** The folder that has the target for the present sources, from an earlier build or from the release. */
export function builtFolder(target, system = host) {
  if (isUpToDate(releaseFolder, target, system)) return releaseFolder;
  const prebuilt = join(root, 'prebuilds', `${system}-${processorOf(system)}`);
  if (!isUpToDate(prebuilt, target, system)) return undefined;
  if (system !== host) return prebuilt;
  try {
    // It does not load with musl or an older glibc, and then nor does the rest of its folder.
    createRequire(script)(join(prebuilt, target === HOLDER ? 'simgate.node' : `${target}.node`));
    return prebuilt;
  } catch {
    return undefined;
  }
}

/** The cvode addon is built only where SUNDIALS is installed. */
export function isBuildable(target) {
  if (target !== 'cvode') return true;
  if (host === 'win32') return false;
  const probe = spawnSync('sh', ['-c', '${CXX:-c++} $CPPFLAGS $CXXFLAGS -E -x c++ -'], {
    input: '#include <cvode/cvode.h>\n',
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return probe.status === 0 && sourcesOf(target).length > 0;
}

function nodeGyp() {
  const bundled = ['lib/node_modules/npm/node_modules', 'share/nodejs', 'lib/node_modules'].map((folder) =>
    join(nodePrefix, folder, 'node-gyp/bin/node-gyp.js'),
  );
  const path = [process.env.npm_config_node_gyp, ...bundled].find((file) => file && fs.existsSync(file));
  return path ? [process.execPath, path] : ['node-gyp'];
}

/** Builds the target into a folder. Throws an error whose `hint` says what to install. */
export async function build(target, folder, system = host) {
  // Renamed into place, since another process may be loading the old one.
  const draft = join(folder, `${randomUUID()}.new`);
  fs.mkdirSync(folder, { recursive: true });
  if (target === HOLDER || system === 'win32') await buildDirectly(target, draft, system);
  else await buildWithNodeGyp(target, draft);
  fs.renameSync(draft, join(folder, fileNameOf(target, system)));
}

async function buildDirectly(target, file, system) {
  const compiler = system === host ? process.env.CXX || (host === 'win32' ? 'g++' : 'c++') : MINGW;
  try {
    await compile(target, file, { compiler: compiler.trim().split(/\s+/), system });
  } catch (error) {
    throw explained(error, system === host ? COMPILER_HINTS[host] : MINGW_HINT);
  }
}

async function buildWithNodeGyp(target, file) {
  if (!fs.existsSync(join(nodePrefix, 'include/node/node_api.h'))) {
    throw Object.assign(new Error(`Node's headers are not in ${join(nodePrefix, 'include/node')}`), {
      hint: 'Install them (on Debian or Ubuntu: apt install libnode-dev), or use a Node from nodejs.org.',
    });
  }
  // A copy, because the package may be read-only, or lie on a path with spaces, which make cannot take.
  const scratch = fs.mkdtempSync(join(tmpdir(), 'simgate-addon-'));
  try {
    for (const name of ['binding.gyp', ...sourcesOf(target)]) fs.cpSync(join(root, name), join(scratch, name));
    const api = dirname(createRequire(script).resolve('node-addon-api'));
    fs.mkdirSync(join(scratch, 'node_modules'));
    fs.symlinkSync(api, join(scratch, 'node_modules/node-addon-api'));
    await runNodeGyp(scratch, ['configure', '--', `-Dwith_cvode=${Number(target === 'cvode')}`]);
    await runNodeGyp(scratch, ['build', '--jobs=max', target]);
    fs.copyFileSync(join(scratch, `build/Release/${target}.node`), file);
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

async function runNodeGyp(cwd, words) {
  const [program, ...first] = nodeGyp();
  const env = {
    ...process.env,
    PATH: `${dirname(process.execPath)}${delimiter}${process.env.PATH ?? ''}`,
    NODE_PRESERVE_SYMLINKS: '1',
    npm_config_nodedir: nodePrefix,
  };
  try {
    await promisify(execFile)(program, [...first, '--loglevel=error', `--nodedir=${nodePrefix}`, ...words], {
      cwd,
      env,
    });
  } catch (error) {
    throw explained(error, COMPILER_HINTS[host]);
  }
}

function explained(error, hint) {
  const lines = `${error.stderr || error.message}`.split('\n');
  const causes = lines.filter((line) => /error|Error|not found|No such file|ENOENT/.test(line)).slice(0, 5);
  return Object.assign(new Error(causes.join('\n') || lines[0]), { hint });
}

async function buildAll() {
  for (const target of ['simgate', host === 'win32' ? 'jobs' : 'cvode']) {
    if (builtFolder(target) || !isBuildable(target)) continue;
    console.error(`Compiling the ${target} addon`);
    try {
      const stamp = fingerprint(target);
      await build(target, releaseFolder);
      fs.writeFileSync(join(releaseFolder, `${target}.stamp`), stamp);
    } catch (error) {
      console.error(`Cannot build the ${target} addon: ${error.message}\n${error.hint ?? ''}`);
      // All but FMUs runs without it, so an installation goes on. It is tried again on first use.
      if (target === 'simgate' && process.env.npm_lifecycle_event !== 'install') process.exitCode = 1;
    }
  }
}

if (process.argv[1] && fs.existsSync(process.argv[1]) && fs.realpathSync(process.argv[1]) === script) await buildAll();
