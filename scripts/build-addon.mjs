// Builds the addons into build/Release, unless they are up to date. Nothing is downloaded: node-gyp comes with npm,
// and the headers with Node. src/platform/addon.ts imports this file to build an addon on first use.
import { execFile, spawnSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const script = fileURLToPath(import.meta.url);
const root = dirname(dirname(script));
const nodePrefix = dirname(dirname(fs.realpathSync(process.execPath)));
const COMPILER_HINT = 'It needs a C++ compiler, make and Python 3. On Debian or Ubuntu: apt install g++ make python3';

export const releaseFolder = join(root, 'build/Release');

function sourcesOf(target) {
  return fs
    .readdirSync(join(root, 'native'))
    .filter((name) => /\.(cpp|h)$/.test(name) && name.startsWith('cvode') === (target === 'cvode'))
    .map((name) => `native/${name}`)
    .sort();
}

/** Changes whenever the addon must be built again. Node-API makes it independent of Node's version. */
export function fingerprint(target) {
  const hash = createHash('sha256').update(`${target} ${process.platform} ${process.arch}`);
  for (const file of ['binding.gyp', ...sourcesOf(target)]) hash.update(fs.readFileSync(join(root, file)));
  return hash.digest('hex');
}

export function isUpToDate(target) {
  const stamp = join(releaseFolder, `${target}.stamp`);
  return (
    fs.existsSync(join(releaseFolder, `${target}.node`)) &&
    fs.existsSync(stamp) &&
    fs.readFileSync(stamp, 'utf8') === fingerprint(target)
  );
}

/** The cvode addon is built only where SUNDIALS is installed. */
export function isBuildable(target) {
  if (target !== 'cvode') return true;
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

/** Builds TARGET.node into a folder. Throws an error whose `hint` says what to install. */
export async function build(target, folder) {
  if (!fs.existsSync(join(nodePrefix, 'include/node/node_api.h'))) {
    throw Object.assign(new Error(`Node's headers are not in ${join(nodePrefix, 'include/node')}`), {
      hint: 'Install them (on Debian or Ubuntu: apt install libnode-dev), or use a Node from nodejs.org.',
    });
  }
  // A copy, because the package may be read-only, or lie on a path with spaces, which make cannot take.
  const scratch = fs.mkdtempSync(join(tmpdir(), 'simgate-addon-'));
  try {
    for (const file of ['binding.gyp', ...sourcesOf(target)]) fs.cpSync(join(root, file), join(scratch, file));
    const api = dirname(createRequire(script).resolve('node-addon-api'));
    fs.mkdirSync(join(scratch, 'node_modules'));
    fs.symlinkSync(api, join(scratch, 'node_modules/node-addon-api'));
    await runNodeGyp(scratch, ['configure', '--', `-Dwith_cvode=${Number(target === 'cvode')}`]);
    await runNodeGyp(scratch, ['build', '--jobs=max', target]);
    // Renamed into place, since another process may be loading the old one.
    const draft = join(folder, randomUUID());
    fs.mkdirSync(folder, { recursive: true });
    fs.copyFileSync(join(scratch, `build/Release/${target}.node`), draft);
    fs.renameSync(draft, join(folder, `${target}.node`));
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
    const lines = `${error.stderr || error.message}`.split('\n');
    const causes = lines.filter((line) => /error|Error|not found|No such file|ENOENT/.test(line)).slice(0, 5);
    throw Object.assign(new Error(causes.join('\n') || lines[0]), { hint: COMPILER_HINT });
  }
}

async function buildAll() {
  for (const target of ['simgate', 'cvode']) {
    if (isUpToDate(target) || !isBuildable(target)) continue;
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
