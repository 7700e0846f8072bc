import { execFileSync } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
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

function compile(model, source) {
  const folder = mkdtempSync(join(tmpdir(), 'fmu-kit-'));
  try {
    const library = join(folder, 'model.so');
    writeFileSync(join(folder, 'model.h'), modelHeader(model));
    writeFileSync(join(folder, 'tables.h'), tablesHeader(model));
    const flags = ['-O2', '-Wall', '-shared', '-fPIC', '-fvisibility=hidden', '-ffp-contract=off', '-I', folder];
    const sources = [source, ...kitFiles.filter((file) => file.endsWith('.c'))];
    execFileSync(process.env.CC ?? 'cc', [...flags, ...sources, '-o', library, '-lm']);
    return readFileSync(library);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Builds PATH/NAME.fmu from NAME.c and NAME.fmu.yaml beside it. Returns false if it was up to date. */
export function buildFmu(fmu) {
  const name = basename(fmu, '.fmu');
  const [source, description] = [join(dirname(fmu), `${name}.c`), `${fmu}.yaml`];
  if ([source, description, ...kitFiles].every((file) => modified(file) < modified(fmu))) return false;
  const text = readFileSync(description, 'utf8');
  const model = readModel(name, text, createHash('sha256').update(text).digest('hex').slice(0, 32));
  const archive = zipSync({
    'modelDescription.xml': Buffer.from(modelDescription(model)),
    [`binaries/linux64/${name.replace(/\W/g, '_')}.so`]: compile(model, source),
  });
  // Renaming is atomic, so a concurrent build or run never sees half a file.
  const partial = `${fmu}.${randomUUID()}`;
  writeFileSync(partial, archive);
  renameSync(partial, fmu);
  return true;
}

/** The FMUs that the descriptions under a folder stand for. */
export function findFmus(folder) {
  return readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith('.fmu.yaml'))
    .map((path) => join(folder, path.slice(0, -'.yaml'.length)));
}
