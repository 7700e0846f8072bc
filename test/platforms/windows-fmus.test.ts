import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check } from 'simgate';
import { beforeAll, describe, expect, test } from 'vitest';
import { nativeProgram } from '../../src/platform/addon.js';
import { lag, scenarioOf, worst } from '../coupling/cases.js';
import { decayXml, fixture, instantiate, probeSources, startProbe, writeFmu } from '../fmi/fixtures.js';
import { buildFmus } from '../support/fmus.js';
import { patiently, processesUsing } from '../support/processes.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';
import { hasCommand, lacks, root } from '../support/tools.js';

const MINGW = 'x86_64-w64-mingw32-gcc';

/** The kit's FMUs of a folder, for Windows alone, in a copy of that folder. */
function forWindows(folder) {
  const copy = join(root, 'test/build/windows-fmus', folder.split('/').at(-1));
  cpSync(folder, copy, { recursive: true, preserveTimestamps: true, filter: (path) => !/\.fmu$|build$/.test(path) });
  execFileSync(process.execPath, [join(root, 'examples/fmu-kit/build.mjs'), copy], {
    env: { ...process.env, CC: MINGW },
    stdio: 'pipe',
  });
  return copy;
}

function dll(files, flags = [], name = 'model.dll') {
  const cwd = scratch(files);
  const sources = Object.keys(files).filter((name) => name.endsWith('.c'));
  execFileSync(MINGW, ['-shared', '-w', `-I${root}native/include`, '-L.', '-o', name, ...sources, ...flags], { cwd });
  return readFileSync(join(cwd, name));
}

const probe = (quirk, entries = {}) =>
  writeFmu({
    'modelDescription.xml': fixture('probe2.xml'),
    'binaries/win64/probe.dll': dll({ ...probeSources(quirk), ...quirk.files }, quirk.flags),
    ...entries,
  });

test('without Wine, the message says what to install', async () => {
  const file = writeFmu({ 'modelDescription.xml': fixture('probe2.xml'), 'binaries/win64/probe.dll': '' });
  const { status, stderr } = await cli(['run', file], { env: { PATH: scratch() } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/only for win64.*apt install wine wine64/s)]);
});

describe.skipIf(lacks(hasCommand('wine') && hasCommand(MINGW), 'Wine and MinGW-w64'))('a Windows-only FMU', () => {
  let lagForWindows;

  beforeAll(async () => {
    await Promise.all(['linux', 'win32'].map((system) => nativeProgram('simgate-holder', system)));
    lagForWindows = join(forWindows(join(lag({}), '..')), 'lag.fmu');
    // The first use sets Wine up.
    await check({ stop: 1, models: { m: { plugin: 'fmu', file: lagForWindows } } });
  });

  const oscillator = (file, entry, common) =>
    scenarioOf(
      { x: { file, parameters: { x: 1 }, ...entry }, v: { file: lag({}), parameters: { b: -1 } } },
      ['x.x > v.u', 'v.x > x.u'],
      { step: 0.1, ...common },
      { stop: 2, record: ['x.x', 'x.zero'] },
    );

  test.each([
    ['co-simulation', {}, {}],
    ['model exchange', {}, { interface: 'me' }],
    ['a process of its own', { isolate: true }, {}],
  ])('is coupled to a native one, with the bytes of its Linux build: %s', async (_, entry, common) => {
    const watching = { ...entry, events: [{ when: 'x <= 0', emit: { zero: 'time' } }] };
    const { of, events, summary } = await simulate(oscillator(lagForWindows, watching, common));
    expect(worst(of('x.x'), (x, time) => x - Math.cos(time))).toBeLessThan(1e-4);
    expect([of('x.zero')[0][0], summary.warnings]).toEqual([expect.closeTo(Math.PI / 2, 4), []]);
    expect(events).toEqual((await simulate(oscillator(lag({}), watching, common))).events);
  });

  test('cannot take snapshots', async () => {
    await expect(check(oscillator(lagForWindows, { rollback: 'snapshot' }))).rejects.toThrow('lag.fmu runs under Wine');
  });

  test('may be of FMI 1', async () => {
    const file = writeFmu({
      'modelDescription.xml': decayXml('me'),
      'binaries/win64/decay.dll': dll({ 'decay1.c': fixture('decay1.c') }),
    });
    const { of } = await simulate({ stop: 1, models: { m: { plugin: 'fmu', file, step: 0.5 } }, record: ['m.x'] });
    expect(worst(of('m.x'), (x, time) => x - Math.exp(-time))).toBeLessThan(1e-5);
  });

  test('may be of FMI 3, with clocks and binary values', async () => {
    const [native, windows] = [buildFmus('examples/controller-bus'), forWindows(join(root, 'examples/controller-bus'))];
    const { events } = await simulate(join(windows, 'scenario.yaml'));
    expect(events.length).toBeGreaterThan(5);
    expect(events).toEqual((await simulate(join(native, 'scenario.yaml'))).events);
  });

  test('finds its resources and its helper library in any folder, and prints to standard error', async () => {
    const helper = dll({ 'helper.c': 'int six(void) { return 6; }' }, [], 'helper.dll');
    const prelude = `#include <windows.h>
      #include <shlwapi.h>
      static int has_table(const char *uri) {
        char decoded[2000];
        wchar_t path[2000];
        UrlUnescapeA((char *)uri, decoded, &(DWORD){2000}, 0);
        MultiByteToWideChar(CP_UTF8, 0, strcat(decoded, "/table.txt") + strlen("file:///"), -1, path, 2000);
        return PathFileExistsW(path);
      }`;
    const quirk = {
      prelude,
      step: 'puts("hello"); *probe = six() + has_table(m->resources)',
      files: { 'helper.dll': helper },
      flags: ['-lhelper', '-lshlwapi'],
    };
    const file = probe(quirk, { 'binaries/win64/helper.dll': helper, 'resources/table.txt': '' });
    const env = { TMPDIR: join(scratch({ 'é 50%/.keep': '' }), 'é 50%'), LC_ALL: 'C' };
    const { status, stdout, stderr } = await cli(['run', file, '--step', '1', '--record', 'probe'], { env });
    expect([status, stdout, stderr]).toEqual([0, 'time,probe\n0,0\n1,7\n', expect.stringContaining('hello')]);
    await expect(instantiate(probe(quirk))).rejects.toThrow('needs the library helper.dll');
  });

  test.each([
    ['*(volatile int *)0 = 0', 'crashed (SIGSEGV)'],
    ['exit(3)', 'exited with status 3'],
  ])('that does %s is reported', async (step, message) => {
    expect((await startProbe(probe({ step }))).step).toThrow(message);
  });

  test('that hangs ends when simgate is killed', async () => {
    const folder = scratch();
    const run = cli(['run', probe({ step: 'fputs("hanging", stderr); fflush(stderr); for (;;) _sleep(100)' })], {
      env: { TMPDIR: folder },
    });
    const holders = () =>
      processesUsing(folder).filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('simgate-holder'));
    await expect.poll(() => run.output.stderr, patiently).toContain('hanging');
    expect(holders()).toHaveLength(2);
    run.child.kill('SIGKILL');
    await run;
    await expect.poll(holders, patiently).toEqual([]);
  });

  test.skipIf(lacksNs3())('runs smart heating with ns-3', { timeout: 900_000 }, async () => {
    const ordersWith = async (folder) => {
      const { events } = await simulate({ extends: join(folder, 'networked.yaml'), stop: '4h', models: {} });
      return events.filter(({ model, port }) => model === 'network' && port.startsWith('blackout'));
    };
    const orders = await ordersWith(forWindows(join(root, 'examples/smart-heating')));
    expect(orders.length).toBeGreaterThan(2);
    expect(orders).toEqual(await ordersWith(buildFmus('examples/smart-heating')));
  });
});
