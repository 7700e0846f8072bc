import { execFileSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { zipSync } from 'fflate';
import { readModel } from './model.mjs';
import { modelHeader, tablesHeader } from './write-c.mjs';
import { modelDescription } from './write-xml.mjs';

const kit = dirname(fileURLToPath(import.meta.url));
const kitFiles = readdirSync(kit)
  .filter((name) => /\.(c|h|mjs)$/.test(name))
  .map((name) => join(kit, name));

const compiler = process.env.CC ?? 'cc';

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;

let target;

/** What the compiler builds for: the folders of FMI 2 and FMI 3 under binaries/, and the suffix of a library. */
function targetOfCompiler() {
  const machine = execFileSync(compiler, ['-dumpmachine'], { encoding: 'utf8' });
  const processor = /^(aarch64|arm64)/.test(machine) ? 'aarch64' : 'x86_64';
  if (/mingw|windows/.test(machine)) return { fmi2: 'win64', fmi3: `${processor}-windows`, suffix: '.dll' };
  if (/darwin/.test(machine)) return { fmi2: 'darwin64', fmi3: `${processor}-darwin`, suffix: '.dylib' };
  return { fmi2: 'linux64', fmi3: `${processor}-linux`, suffix: '.so' };
}

function libraryEntry(version, name) {
  target ??= targetOfCompiler();
  return `binaries/${target[version]}/${name.replace(/\W/g, '_')}${target.suffix}`;
}

/** `headers` are written for this build alone. */
function compile(sources, headers) {
  const folder = mkdtempSync(join(tmpdir(), 'fmu-kit-'));
  try {
    const library = join(folder, 'model.so');
    for (const [name, text] of Object.entries(headers)) writeFileSync(join(folder, name), text);
    const flags = ['-O2', '-Wall', '-shared', '-fPIC', '-fvisibility=hidden', '-ffp-contract=off'];
    const includes = ['-I', folder, '-I', join(kit, '../../native/include')];
    execFileSync(compiler, [...flags, ...includes, ...sources, '-o', library, '-lm']);
    return readFileSync(library);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function kitFmu(name, source, text) {
  const model = readModel(name, text, createHash('sha256').update(text).digest('hex').slice(0, 32));
  const headers = { 'model.h': modelHeader(model), 'tables.h': tablesHeader(model) };
  const sources = [source, ...kitFiles.filter((file) => file.endsWith('.c'))];
  return {
    'modelDescription.xml': Buffer.from(modelDescription(model)),
    [libraryEntry('fmi2', name)]: compile(sources, headers),
  };
}

function plainFmi3(name, source, text) {
  return { 'modelDescription.xml': Buffer.from(text), [libraryEntry('fmi3', name)]: compile([source], {}) };
}

/** Builds PATH/NAME.fmu from NAME.c and NAME.fmu.yaml or NAME.fmu.xml beside it. Returns false if it was up to date. */
export function buildFmu(fmu) {
  const [name, folder] = [basename(fmu, '.fmu'), dirname(fmu)];
  const [description, filesOf] = existsSync(`${fmu}.xml`) ? [`${fmu}.xml`, plainFmi3] : [`${fmu}.yaml`, kitFmu];
  const source = join(folder, `${name}.c`);
  const headers = readdirSync(folder).flatMap((file) => (file.endsWith('.h') ? join(folder, file) : []));
  const isNewest = [source, description, ...headers, ...kitFiles].every((file) => modified(file) < modified(fmu));
  // An archive spells out the names of its entries.
  if (isNewest && readFileSync(fmu).includes(libraryEntry(filesOf === kitFmu ? 'fmi2' : 'fmi3', name))) return false;
  const archive = zipSync(filesOf(name, source, readFileSync(description, 'utf8')));
  // Renaming is atomic, so a concurrent build or run never sees half a file.
  const partial = `${fmu}.${randomUUID()}`;
  writeFileSync(partial, archive);
  renameSync(partial, fmu);
  return true;
}

/** The FMUs that the descriptions under a folder stand for. */
export function findFmus(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((path) => /\.fmu\.(yaml|xml)$/.test(path))
    .map((path) => join(folder, path.replace(/\.\w+$/, '')));
}
