// The released package on Linux: with glibc 2.28, on arm64, and with each Node.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { PLATFORMS } from '../../scripts/release/toolchain.mjs';
import { findProgram } from '../../src/platform/find-program.js';
import { lacks, python } from '../support/tools.js';
import { hasWine, wineEnvironment } from '../support/wine.js';
import { late, probeFor, rowsOf, testTheCore } from './core.js';
import { execute, nodeFromNpm } from './downloads.js';
import { lacksRelease, releaseFile, slowly, useProject, workspace } from './installed.js';

const [x64, arm64, windows] = PLATFORMS;
const qemu = findProgram('qemu-aarch64');

describe.skipIf(lacksRelease).concurrent('the release', slowly, () => {
  const project = useProject();
  const here = { node: [process.execPath], platform: x64 };

  /** A Node that runs on the toolchain's glibc 2.28, as do the processes that it starts. */
  function onOldGlibc(platform, node, emulator = []) {
    const libraries = join(platform.sysroot, 'lib64');
    const [script, preload] = ['node', 'preload.cjs'].map((name) => join(project.home, `${platform.name}-${name}`));
    const cpp = execFileSync(platform.cc, ['-print-file-name=libstdc++.so.6'], { encoding: 'utf8' });
    const path = `${libraries}:${dirname(cpp)}`;
    const words = [...emulator, join(libraries, 'ld-2.28.so'), '--inhibit-cache', '--library-path', path, node];
    writeFileSync(preload, `process.execPath = ${JSON.stringify(script)};`);
    // By way of the environment, since worker threads get none of the flags.
    const command = `NODE_OPTIONS='--require ${preload}' exec '${words.join("' '")}' "$@"`;
    writeFileSync(script, `#!/bin/sh\n${command}\n`, { mode: 0o755 });
    return [script];
  }

  function testThatItIs(host, facts) {
    test(`it is ${facts}`, async () => {
      const code = '`${process.arch} with glibc ${process.report.getReport().header.glibcVersionRuntime}`';
      expect((await workspace(project, host).node('-p', code)).stdout).toBe(`${facts}\n`);
    });
  }

  test('installs with no compiler, and builds nothing', () => {
    expect(project.log).not.toMatch(/compiling|cannot build/i);
    expect(existsSync(join(project.examples, '../build'))).toBe(false);
  });

  describe('on x64', () => {
    const host = { platform: x64 };
    beforeAll(async () => void (host.node = onOldGlibc(x64, await nodeFromNpm('linux-x64', 22))));
    testThatItIs(host, 'x64 with glibc 2.28');
    testTheCore(project, host);
  });

  describe.skipIf(lacks(qemu, 'qemu-user'))('on arm64', () => {
    const host = { platform: arm64 };
    beforeAll(async () => void (host.node = onOldGlibc(arm64, await nodeFromNpm('linux-arm64', 20), [qemu])));
    testThatItIs(host, 'arm64 with glibc 2.28');
    testTheCore(project, host);
  });

  test("an FMU's exception is caught, although the addon has a C++ library of its own", async () => {
    const sources = {
      'fail.cpp': '#include <stdexcept>\nextern "C" void fail() { throw std::range_error("too hot"); }',
    };
    const files = {
      'probe.fmu': probeFor({ ...x64, cc: 'cc' }, { step: late('fail()'), sources, flags: ['-lstdc++'] }),
    };
    const { status, stderr } = await workspace(project, here, files).simgate('run', 'probe.fmu');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*too hot/m)]);
  });

  test.skipIf(lacks(hasWine, 'Wine'))(
    'the prebuilt holders run a Windows-only FMU, and one with snapshots',
    async () => {
      const models = {
        a: { plugin: 'fmu', file: 'windows.fmu', parameters: { u: 4 } },
        b: { plugin: 'fmu', file: 'linux.fmu', parameters: { u: 8 }, rollback: 'snapshot' },
      };
      const env = () => ({ ...wineEnvironment(), PATH: process.env.PATH, TMPDIR: process.env.TMPDIR });
      const { simgate } = workspace(
        project,
        { ...here, env },
        {
          'windows.fmu': probeFor(windows, {}),
          'linux.fmu': probeFor(x64, {}),
          's.json': JSON.stringify({ stop: 1, models, record: ['a.y', 'b.y'] }),
        },
      );
      const { stdout, stderr } = await simgate('run', 's.json', '--format', 'table');
      expect(rowsOf(stdout).at(-1), stderr).toEqual([1, 4, 8]);
      expect(stderr).not.toContain('compiling');
    },
  );

  test('a prebuilt addon that does not load gives way to the compiler', async () => {
    const { cwd, node } = workspace(project, { ...here, env: () => ({ CXX: 'no-such-compiler' }) });
    cpSync(join(project.examples, '..'), join(cwd, 'simgate'), { recursive: true });
    writeFileSync(join(cwd, 'simgate/prebuilds/linux-x64/simgate.node'), 'for another C library');
    const { stderr } = await node(
      'simgate/dist/cli.js',
      'run',
      'simgate/examples/barrel-factory/tank.fmu',
      '--stop',
      '1',
    );
    expect(stderr).toMatch(/compiling the simgate addon.*no-such-compiler/s);
  });

  test('the wheel for x64 runs an FMU with no compiler, and each wheel has only its own addon', async () => {
    const { cwd, start } = workspace(project, here);
    for (const { name, wheelTag } of PLATFORMS) {
      const { stdout } = await execute(python, ['-m', 'zipfile', '-l', releaseFile(`${wheelTag}.whl`)]);
      expect(stdout.match(/[\w-]+(?=\/simgate\.node)/g)).toEqual([name]);
      expect(stdout).toContain('prebuilds/win32-x64/simgate-holder.exe');
    }
    const wheel = releaseFile(`${x64.wheelTag}.whl`);
    await execute(python, ['-m', 'pip', 'install', '--no-deps', '--no-compile', '--target', cwd, wheel]);
    const tank = 'simgate/runtime/examples/barrel-factory/tank.fmu';
    const words = [
      '-m',
      'simgate',
      'run',
      tank,
      '--set',
      'valve=true',
      '--stop',
      '1',
      '--record',
      'q',
      '--rollback',
      'snapshot',
    ];
    const { stdout, stderr } = await start([python, ...words]);
    expect(stderr).not.toMatch(/compiling|error/);
    expect(rowsOf(stdout).at(-1)).toEqual([1, expect.closeTo((7 + 0.025 / 0.3) * Math.exp(-0.3) - 0.025 / 0.3, 6)]);
    expect(readdirSync(join(cwd, 'simgate/runtime'))).not.toContain('build');
  });
});
