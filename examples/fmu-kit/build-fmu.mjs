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

const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;

/** `headers` are written for this build alone. */
function compile(sources, headers) {
  const folder = mkdtempSync(join(tmpdir(), 'fmu-kit-'));
  try {
    const library = join(folder, 'model.so');
    for (const [name, text] of Object.entries(headers)) writeFileSync(join(folder, name), text);
    const flags = ['-O2', '-Wall', '-shared', '-fPIC', '-fvisibility=hidden', '-ffp-contract=off'];
    const includes = ['-I', folder, '-I', join(kit, '../../native/include')];
    execFileSync(process.env.CC ?? 'cc', [...flags, ...includes, ...sources, '-o', library, '-lm']);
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
    [`binaries/linux64/${name.replace(/\W/g, '_')}.so`]: compile(sources, headers),
  };
}

function plainFmi3(name, source, text) {
  const platform = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux`;
  return { 'modelDescription.xml': Buffer.from(text), [`binaries/${platform}/${name}.so`]: compile([source], {}) };
}

/** Builds PATH/NAME.fmu from NAME.c and NAME.fmu.yaml or NAME.fmu.xml beside it. Returns false if it was up to date. */
export function buildFmu(fmu) {
  const [name, folder] = [basename(fmu, '.fmu'), dirname(fmu)];
  const [description, filesOf] = existsSync(`${fmu}.xml`) ? [`${fmu}.xml`, plainFmi3] : [`${fmu}.yaml`, kitFmu];
  const source = join(folder, `${name}.c`);
  const headers = readdirSync(folder).flatMap((file) => (file.endsWith('.h') ? join(folder, file) : []));
  if ([source, description, ...headers, ...kitFiles].every((file) => modified(file) < modified(fmu))) return false;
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
