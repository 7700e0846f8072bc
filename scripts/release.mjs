// `npm run release`, on Linux x64: writes the npm package and a wheel for each platform to out/release. They hold the
// native files prebuilt, and the examples' FMUs for every platform. See docs/platforms.md.
import { execFile, execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { unzipSync, zipSync } from 'fflate';
import { findFmus } from '../examples/fmu-kit/build-fmu.mjs';
import { fingerprint, isUpToDate } from './build-addon.mjs';
import { compile, fileNameOf, HOLDER } from './compile-native.mjs';
import { installToolchain, PLATFORMS } from './release/toolchain.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const OUT = resolve('out/release');
/** What is compiled stays here, for the next release. */
const WORK = resolve('build/publish');
const STAGE = join(WORK, 'package');
/** Parts of MinGW-w64's runtime are linked into the Windows files. */
const MINGW_LICENCE = '/usr/share/doc/mingw-w64-common/copyright';

const run = (program, words, options) =>
  execFileSync(program, words, { stdio: ['ignore', 'pipe', 2], encoding: 'utf8', maxBuffer: Infinity, ...options });
const copy = (from, to, options) => fs.cpSync(from, to, { recursive: true, ...options });
const remove = (path) => fs.rmSync(path, { recursive: true, force: true });
const writeManifest = (manifest) => fs.writeFileSync(join(STAGE, 'package.json'), JSON.stringify(manifest, null, 2));

async function prebuild(platform) {
  const { name, system, processor } = platform;
  const folder = join(WORK, 'prebuilds', name);
  fs.mkdirSync(folder, { recursive: true });
  for (const target of platform.targets) {
    if (isUpToDate(folder, target, system, processor)) continue;
    console.error(`Compiling ${name}/${fileNameOf(target, system)}`);
    const stamp = fingerprint(target, system, processor);
    await compile(target, join(folder, fileNameOf(target, system)), platform);
    fs.writeFileSync(join(folder, `${target}.stamp`), stamp);
  }
  if (system === 'win32') copy(MINGW_LICENCE, join(folder, 'MinGW-w64-licence.txt'));
}

/** Builds the examples' FMUs in a copy, and returns its folder. */
async function buildFmus({ name, cc }) {
  const folder = join(WORK, 'fmus', name);
  for (const part of ['examples', 'native/include']) {
    copy(join(STAGE, part), join(folder, part), { preserveTimestamps: true });
  }
  const env = { ...process.env, CC: cc };
  await promisify(execFile)(process.execPath, [join(folder, 'examples/fmu-kit/build.mjs')], { env });
  return folder;
}

/** One FMU with each platform's library. FMI 2 has one folder for all of Linux, so arm64 takes FMI 3's. */
function mergeFmu(path, folders) {
  const entries = PLATFORMS.flatMap(({ fmuFolder }, i) =>
    Object.entries(unzipSync(fs.readFileSync(join(folders[i], path)))).map(([name, bytes]) => [
      name.replace('/linux64/', `/${fmuFolder}/`),
      bytes,
    ]),
  );
  fs.writeFileSync(join(STAGE, path), zipSync(Object.fromEntries(entries)));
}

/** Copies the files of the package to STAGE, and returns its manifest. */
function stage() {
  const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  const files = manifest.files.filter((pattern) => !pattern.endsWith('.fmu'));
  const known = run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  const isShipped = (path) => ['README.md', 'LICENSE', ...files].some((part) => `${path}/`.startsWith(`${part}/`));
  remove(STAGE);
  for (const path of ['dist', ...known.filter(isShipped).filter(fs.existsSync)]) {
    copy(path, join(STAGE, path), { preserveTimestamps: true });
  }
  return { ...manifest, files: [...files, 'prebuilds'], scripts: { install: manifest.scripts.install } };
}

/** Every wheel has the holder for Windows, since Linux runs it under Wine. */
function buildWheels() {
  const python = join(WORK, 'python/bin/python');
  if (!fs.existsSync(join(dirname(python), 'hatchling'))) {
    run('python3', ['-m', 'venv', join(WORK, 'python')]);
    run(python, ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', 'hatchling']);
  }
  copy('package-lock.json', join(STAGE, 'package-lock.json'));
  const quietly = ['--ignore-scripts', '--no-bin-links', '--prefer-offline', '--no-audit', '--no-fund'];
  run('npm', ['ci', '--omit=dev', ...quietly], { cwd: STAGE });
  const maps = fs.readdirSync(STAGE, { recursive: true }).filter((path) => path.endsWith('.map'));
  for (const path of ['package-lock.json', ...maps]) remove(join(STAGE, path));
  for (const { name, wheelTag } of PLATFORMS) {
    const isWanted = (path) =>
      path.endsWith('win32-x64') || [HOLDER, 'MinGW'].some((s) => basename(path).startsWith(s));
    remove(join(STAGE, 'prebuilds'));
    copy(join(WORK, 'prebuilds/win32-x64'), join(STAGE, 'prebuilds/win32-x64'), { filter: isWanted });
    copy(join(WORK, 'prebuilds', name), join(STAGE, 'prebuilds', name));
    const env = { ...process.env, SIMGATE_WHEEL_RUNTIME: STAGE, SIMGATE_WHEEL_TAG: wheelTag };
    run(python, ['-m', 'hatchling', 'build', '--target', 'wheel', '--directory', OUT], { env });
  }
}

installToolchain();
for (const platform of PLATFORMS) await prebuild(platform);
writeManifest(stage());
const fmuFolders = await Promise.all(PLATFORMS.map(buildFmus));
for (const fmu of findFmus(join(STAGE, 'examples'))) mergeFmu(relative(STAGE, fmu), fmuFolders);
copy(join(WORK, 'prebuilds'), join(STAGE, 'prebuilds'));
remove(OUT);
fs.mkdirSync(OUT, { recursive: true });
run('npm', ['pack', '--silent', '--pack-destination', OUT], { cwd: STAGE });
buildWheels();
for (const name of fs.readdirSync(OUT)) console.log(relative('', join(OUT, name)));
