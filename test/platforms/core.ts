// What must work on every platform, from the released package.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture, probeSources, zip } from '../fmi/fixtures.js';
import { root } from '../support/tools.js';
import { eventually, workspace } from './installed.js';

const DEPARTURES = [
  1.007306051, 1.605924641, 1.91, 2.71907459, 5.789708467, 7.376542696, 8.58864422, 10.512708289, 15.576185648,
];

export const rowsOf = (csv) =>
  csv
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));

/** The bytes of a shared library, from a platform's compiler. */
export function libraryFor({ cc }, files, flags = [], name = 'library.out') {
  const cwd = mkdtempSync(join(tmpdir(), 'simgate-test-'));
  try {
    for (const [file, content] of Object.entries(files)) writeFileSync(join(cwd, file), content);
    const sources = Object.keys(files).filter((file) => /\.c(pp)?$/.test(file));
    execFileSync(cc, ['-shared', '-fPIC', '-w', `-I${root}native/include`, '-o', name, ...sources, ...flags], { cwd });
    return readFileSync(join(cwd, name));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The bytes of the FMU of test/fmi/fixtures/probe2.c, with a quirk. */
export function probeFor(platform, quirk) {
  const name = `binaries/${platform.fmuFolder}/probe.${platform.system === 'win32' ? 'dll' : 'so'}`;
  const library = libraryFor(platform, { ...probeSources(quirk), ...quirk.sources }, quirk.flags);
  return zip({ 'modelDescription.xml': fixture('probe2.xml'), [name]: library, ...quirk.entries });
}

export const late = (code) => `if (m->state.time > 0.6) { ${code}; }`;

/** `host` has `node`, `env` and `platform` by the time that the tests run. */
export function testTheCore(project, host) {
  const example = (path) => `../node_modules/simgate/examples/${path}`;

  test('the barrel factory meets its closed form', async () => {
    const { status, stdout, stderr } = await workspace(project, host).simgate(
      'run',
      example('barrel-factory/scenario.yaml'),
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(rowsOf(stdout).map(([time]) => time)).toEqual(DEPARTURES.map((time) => expect.closeTo(time, 6)));
  });

  test('a packed SSP system meets its closed form, with the same bytes in processes of its own', async () => {
    const names = ['SystemStructure.ssd', 'resources/van.ssv', 'resources/car.fmu', 'resources/control.fmu'];
    const entries = names.map((name) => [name, readFileSync(join(project.examples, 'ssp-cruise', name))]);
    const { simgate, temporary } = workspace(project, host, { 'the van.ssp': zip(Object.fromEntries(entries)) });
    const run = (...flags) => simgate('run', 'the van.ssp', '--stop', '0.2', '--quiet', ...flags);
    const [together, apart] = await Promise.all([run(), run('--isolate')]);
    expect(together).toMatchObject({ status: 0, stderr: '' });
    expect(apart).toEqual(together);
    const [push, drag, mass] = [3.6 * 5000 * 0.01, 50, 2000];
    const speed = ((90 * push) / (push + drag)) * -Math.expm1((-(push + drag) * 0.2) / mass);
    expect(rowsOf(together.stdout).at(-1).slice(0, 2)).toEqual([0.2, expect.closeTo(speed, 4)]);
    await eventually(() => expect(readdirSync(temporary)).toEqual([]));
  });

  test('an FMU and an isolated TypeScript model run on two workers, into a folder with a report', async () => {
    const { simgate, read } = workspace(project, host, {
      'my models/twice.ts': `import { atomic } from 'simgate';
        export default atomic({
          inputs: { x: 'number' },
          outputs: { y: 'number' },
          external: (_, { x }, { emit }) => emit('y', 2 * x[0]),
        });`,
      's.yaml': `stop: 1
models:
  tank: { plugin: fmu, file: ${example('barrel-factory/tank.fmu')}, step: 0.25, parameters: { valve: true } }
  twice: { plugin: ts, module: 'my models\\twice.ts', isolate: true }
links: [{ from: tank.q, to: twice.x }]
record: [twice.y]
`,
    });
    const flags = ['--workers', '2', '--format', 'table', '--out', 'résults', '--report', '--quiet'];
    expect(await simgate('run', 's.yaml', ...flags)).toEqual({ status: 0, stdout: '', stderr: '' });
    const level = (7 + 0.025 / 0.3) * Math.exp(-0.3) - 0.025 / 0.3;
    expect(rowsOf(read('résults/table.csv')).at(-1)).toEqual([1, expect.closeTo(2 * level, 5)]);
    expect(JSON.parse(read('résults/run.json')).status).toBe('done');
    expect(read('résults/report.html')).toContain('twice');
  });

  test('an FMU that crashes is named, and leaves no folder', async () => {
    const files = { 'probe.fmu': probeFor(host.platform, { step: late('*(volatile int *)0 = 1') }) };
    const { simgate, temporary } = workspace(project, host, files);
    const { status, stderr } = await simgate('run', 'probe.fmu');
    expect(stderr).toMatch(/error: model "\w+" \(probe\.fmu\) crashed \((SIGSEGV|access violation)\) at t = 0\.5\./);
    expect(status).toBe(1);
    await eventually(() => expect(readdirSync(temporary)).toEqual([]));
  });
}
