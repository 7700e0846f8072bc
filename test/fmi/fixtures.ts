import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { onTestFinished } from 'vitest';
import { openFmu } from '../../src/fmi/instance/open.js';
import { standaloneHost } from '../../src/cli/inspect/state-test.js';
import { Scratch } from '../../src/platform/scratch.js';
import { PLATFORM_FOLDERS } from '../../src/platform/shared-library.js';
import { scratch } from '../support/simgate.js';
import { root } from '../support/tools.js';

export const [FMI3_PLATFORM] = PLATFORM_FOLDERS;

export const fixture = (name) => readFileSync(join(root, 'test/fmi/fixtures', name), 'utf8');

/** Compiles the sources among `files` into a shared library, kept between runs, and returns its bytes. */
export function library(files, flags = []) {
  const headers = [2, 3].map((version) => readFileSync(join(root, `native/include/fmi${version}Functions.h`)));
  const hash = createHash('sha256').update(JSON.stringify([files, flags, headers]));
  const cache = join(root, 'test/build/libraries');
  const path = join(cache, `${hash.digest('hex')}.so`);
  if (!existsSync(path)) {
    mkdirSync(cache, { recursive: true });
    const cwd = mkdtempSync(join(cache, 'draft-'));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const sources = Object.keys(files).filter((name) => /\.c(pp)?$/.test(name));
    const options = ['-shared', '-fPIC', '-w', `-I${root}native/include`, '-L.', '-o', 'out.so'];
    execFileSync('cc', [...options, ...sources, ...flags], { cwd, env: { ...process.env, LD_PRELOAD: '' } });
    renameSync(join(cwd, 'out.so'), path);
    rmSync(cwd, { recursive: true });
  }
  return readFileSync(path);
}

/** A ZIP archive's bytes. An entry is text, bytes, or fflate's [bytes, options]. */
export function zip(entries) {
  const encoded = Object.entries(entries).map(([name, data]) => [
    name,
    typeof data === 'string' ? Buffer.from(data) : data,
  ]);
  return zipSync(Object.fromEntries(encoded), { level: 1 });
}

export const writeFmu = (entries, name = 'probe.fmu') => join(scratch({ [name]: zip(entries) }), name);

/** The sources of fixtures/probe2.c with a quirk: C code before `on_step`, and its body. */
export const probeSources = ({ prelude = '', step = '' } = {}) => ({
  'probe2.c': fixture('probe2.c'),
  'quirk.h': `${prelude}\nstatic fmi2Status on_step(Model *m) { double *probe = &m->state.real[PROBE]; ${step}; return fmi2OK; }`,
});

export const probeLibrary = (quirk = {}) => library({ ...probeSources(quirk), ...quirk.sources }, quirk.flags);

export const probeFmu = (quirk = {}) =>
  writeFmu({
    'modelDescription.xml': quirk.xml ?? fixture('probe2.xml'),
    'binaries/linux64/probe.so': probeLibrary(quirk),
    ...quirk.entries,
  });

export const decayXml = (kind) =>
  kind === 'cs' ? fixture('decay1.xml') : fixture('decay1.xml').replace(/<Implementation>.*<\/Implementation>/s, '');

export const decayFmu = (kind) =>
  writeFmu({
    'modelDescription.xml': decayXml(kind),
    'binaries/linux64/decay.so': library({ 'decay1.c': fixture('decay1.c') }),
  });

export const vectorFmu = () =>
  writeFmu({
    'modelDescription.xml': fixture('vector3.xml'),
    [`binaries/${FMI3_PLATFORM}/vector.so`]: library({ 'vector3.c': fixture('vector3.c') }),
  });

/** What a run offers a plugin, for one test. */
export function testHost(overrides = {}) {
  const folders = new Scratch();
  onTestFinished(() => folders.dispose());
  return { ...standaloneHost(folders), ...overrides };
}

/** An instance, with its variables by name as `v`, its `messages`, and `begin` to initialize it. */
export async function instantiate(path, { kind = 'cs', host = testHost(), compile, snapshots, ...options } = {}) {
  const fmu = await openFmu(path, host, { compile, snapshots });
  const messages = [];
  const settings = { name: 'model', log: (level, text) => messages.push(`${level}: ${text}`), ...options };
  const instance = await (kind === 'cs'
    ? fmu.instantiateCoSimulation(settings)
    : fmu.instantiateModelExchange(settings));
  onTestFinished(() => instance.close());
  const v = Object.fromEntries(fmu.description.variablesByName);
  const begin = (values = {}, experiment = { start: 0 }) => {
    instance.enterInitialization(experiment, new Map(Object.entries(values).map(([name, value]) => [v[name], value])));
    instance.exitInitialization();
  };
  return { instance, v, messages, begin };
}

/** A probe that is ready to step. `step()` takes one of a second, and returns the variable `probe`. */
export async function startProbe(path, options) {
  const started = await instantiate(path, options);
  const { instance, v, begin } = started;
  begin();
  const stepper = instance.stepper(instance.numbers([]), instance.numbers([]));
  const step = () => {
    stepper.step(0, 1, false, true);
    return instance.get(v.probe);
  };
  return { ...started, step };
}
