import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openFmu } from '../../src/fmi/instance/open.js';
import { scratch } from '../support/simgate.js';
import {
  FMI3_PLATFORM,
  fixture,
  instantiate,
  library,
  probeFmu,
  probeLibrary,
  probeSources,
  startProbe,
  testHost,
  writeFmu,
} from './fixtures.js';

const xml = fixture('probe2.xml');
const stepOf = async (path, options) => (await startProbe(path, options)).step();
const refusal = (message, hint = /./) => ({
  name: 'InputError',
  key: ['file'],
  message: expect.stringMatching(message),
  hint: expect.stringMatching(hint),
});

/** A probe that takes its value from a function in a library of its own. */
function withHelper(code, { name = 'libhelper.so', call = 'help()', flags = [], at = 'binaries/linux64' } = {}) {
  const helper = library({ 'helper.c': code }, [`-Wl,-soname,${name}`]);
  const entries = at ? { [`${at}/${name}`]: helper } : {};
  return probeFmu({ step: `*probe = ${call}`, sources: { [name]: helper }, flags: [`-l:${name}`, ...flags], entries });
}

describe('instances are independent', () => {
  const COUNTER = 'int calls; int help(void) { return ++calls; }';
  const CPP_COUNTER = `#include <iostream>
    inline int &calls() { static int count; return count; }
    extern "C" int help() { std::cout << "" << std::flush; return ++calls(); }`;

  test.each([
    ['a global variable', () => probeFmu({ prelude: COUNTER, step: '*probe = help()' })],
    [
      'a static in an inline C++ function',
      () => probeFmu({ step: '*probe = help()', sources: { 'count.cpp': CPP_COUNTER }, flags: ['-lstdc++'] }),
    ],
    ['a global in a helper library', () => withHelper(COUNTER, { flags: ['-Wl,-rpath,$ORIGIN'] })],
    ['a helper that the library does not know where to find', () => withHelper(COUNTER)],
    ['a helper among the resources', () => withHelper(COUNTER, { at: 'resources/lib' })],
  ])('despite %s', async (_, make) => {
    const [path, host] = [make(), testHost()];
    const [a, b] = [await startProbe(path, { host }), await startProbe(path, { host })];
    expect([a.step(), a.step(), b.step(), a.step()]).toEqual([1, 2, 1, 3]);
  });

  test('two FMUs may bring different helpers of one name', async () => {
    const [a, b] = [withHelper('int help(void) { return 1; }'), withHelper('int help(void) { return 2; }')];
    expect([await stepOf(a), await stepOf(b)]).toEqual([1, 2]);
  });

  test('and share one reading and one unpacking of the file', async () => {
    const [path, host] = [probeFmu(), testHost()];
    const [a, b] = [await startProbe(path, { host }), await startProbe(path, { host })];
    expect(a.instance.description).toBe(b.instance.description);
    expect(a.instance.get(a.v.resources)).toBe(b.instance.get(b.v.resources));
  });

  test('and leave nothing loaded when they close', async () => {
    const { instance } = await startProbe(withHelper('int help(void) { return 3; }', { name: 'libtransient.so' }));
    const isMapped = () => readFileSync('/proc/self/maps', 'utf8').includes('ransient.so');
    expect(isMapped()).toBe(true);
    instance.close();
    expect(isMapped()).toBe(false);
  });
});

describe('symbols', () => {
  test("of the FMU win over the C library's and Node's", async () => {
    const prelude = 'int step(void) { return 1; } int inflate(void) { return 20; } int timezone = 300;';
    expect(await stepOf(probeFmu({ prelude, step: '*probe = step() + inflate() + timezone' }))).toBe(321);
  });

  // The loader's deep binding does not go with a preloaded sanitizer.
  test.skipIf(process.env.LD_PRELOAD)("of a helper win over Node's", async () => {
    expect(await stepOf(withHelper('int inflate(void) { return 7; }', { call: 'inflate()' }))).toBe(7);
  });

  test('of libm are there although it was not linked', async () => {
    expect(await stepOf(probeFmu({ step: '*probe = cos(m->state.time)' }))).toBeCloseTo(Math.cos(1), 15);
  });

  test('built with -ffast-math do not change the arithmetic of the host', async () => {
    await stepOf(probeFmu({ flags: ['-ffast-math'] }));
    expect(Number('1e-300') * Number('1e-20')).toBeGreaterThan(0);
  });
});

describe('the library is found', () => {
  const quirk = { step: '*probe = 4' };

  test.each(['binaries/linux64/libprobe.so', 'binaries/linux64/other.so', `binaries/${FMI3_PLATFORM}/probe.so`])(
    'as %s',
    async (name) => {
      const decoy = library({ 'decoy.c': 'int decoy;' });
      const entries = { 'modelDescription.xml': xml, 'binaries/linux64/a.so': decoy, [name]: probeLibrary(quirk) };
      expect(await stepOf(writeFmu(entries))).toBe(4);
    },
  );

  test('and can find its resources from its own path', async () => {
    const step = `Dl_info info; char path[999]; dladdr(fmi2DoStep, &info);
      strcpy(strstr(strcpy(path, info.dli_fname), "binaries/linux64/probe.so"), "resources/run");
      *probe = system(path) >> 8`;
    const entries = { 'resources/run': '#!/bin/sh\nexit 42\n' };
    expect(await stepOf(probeFmu({ prelude: '#include <dlfcn.h>', step, flags: ['-D_GNU_SOURCE'], entries }))).toBe(42);
  });
});

describe('an FMU that cannot load says why:', () => {
  test('a missing library', async () => {
    await expect(
      stepOf(withHelper('int help(void) { return 1; }', { name: 'libvendor.so.3', at: '' })),
    ).rejects.toMatchObject(refusal('probe.fmu needs the library libvendor.so.3', 'LD_LIBRARY_PATH'));
  });

  test('a missing symbol', async () => {
    await expect(stepOf(probeFmu({ step: 'Py_Initialize()' }))).rejects.toMatchObject(
      refusal('the symbol Py_Initialize', 'libpython'),
    );
  });

  test('binaries for other platforms', async () => {
    const entries = {
      'modelDescription.xml': xml,
      'binaries/win32/probe.dll': 'MZ',
      'binaries/darwin32/probe.dylib': '',
    };
    await expect(stepOf(writeFmu(entries))).rejects.toMatchObject(
      refusal('no binary for .*, only for darwin32, win32'),
    );
  });

  test.each([0, 30, 5000])('a library cut short at %i bytes', async (length) => {
    const entries = { 'modelDescription.xml': xml, 'binaries/linux64/probe.so': probeLibrary().subarray(0, length) };
    await expect(stepOf(writeFmu(entries))).rejects.toMatchObject(
      refusal('probe.so in probe.fmu is not a library for'),
    );
  });

  test('an interface that it does not offer', async () => {
    await expect(instantiate(probeFmu(), { kind: 'me' })).rejects.toMatchObject(
      refusal('does not offer model exchange', '"cs"'),
    );
  });

  test('Scheduled Execution', async () => {
    const scheduled = fixture('vector3.xml')
      .replace(/<ModelExchange.*?\/>/, '')
      .replace('<CoSimulation', '<ScheduledExecution');
    await expect(openFmu(writeFmu({ 'modelDescription.xml': scheduled }), testHost())).rejects.toMatchObject(
      refusal('only Scheduled Execution'),
    );
  });
});

// The compiler would inherit a preloaded sanitizer.
describe.skipIf(process.env.LD_PRELOAD)('a source-only FMU', () => {
  const sourceFmu = (step) => {
    const { 'probe2.c': code, 'quirk.h': quirk } = probeSources({ step });
    return writeFmu({
      'modelDescription.xml': xml.replace(
        /(<CoSimulation.*)\/>/,
        '$1><SourceFiles><File name="src\\a b.c"/></SourceFiles></CoSimulation>',
      ),
      'sources/src/a b.c': code,
      'sources/quirk.h': quirk,
      'sources/unlisted.c': 'not C',
    });
  };
  const uncachedHost = () =>
    testHost({
      async cachedFolder(_, fill) {
        const folder = scratch();
        await fill(folder);
        return folder;
      },
    });

  test('is compiled only on request', async () => {
    await expect(stepOf(sourceFmu(''))).rejects.toMatchObject(refusal('has no binary', '--compile'));
    expect(await stepOf(sourceFmu('*probe = 8'), { compile: true, host: uncachedHost() })).toBe(8);
  });

  test('follows its build description', async () => {
    const path = writeFmu({
      'modelDescription.xml': fixture('vector3.xml'),
      'sources/main.c': '#if LEVEL == 2\n#include "vector3.c"\n#endif',
      'sources/deep/vector3.c': fixture('vector3.c'),
      'sources/buildDescription.xml': `<fmiBuildDescription fmiVersion="3.0">
        <BuildConfiguration modelIdentifier="vector" platform="x86_64-windows"/>
        <BuildConfiguration modelIdentifier="vector"><SourceFileSet>
          <SourceFile name="main.c"/><PreprocessorDefinition name="LEVEL" value="2"/><IncludeDirectory name="deep"/>
        </SourceFileSet></BuildConfiguration></fmiBuildDescription>`,
    });
    const { instance, v } = await instantiate(path, { compile: true, host: uncachedHost() });
    expect(instance.get(v.rate)).toEqual([1, 2]);
  });

  test("that does not compile gives the compiler's words", async () => {
    await expect(stepOf(sourceFmu('nonsense'), { compile: true, host: uncachedHost() })).rejects.toMatchObject(
      refusal(/cannot compile probe.fmu.*nonsense/s),
    );
  });
});
