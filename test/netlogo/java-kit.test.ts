import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { encodeRequest } from '../../src/protocol/codec.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { hasCommand, lacks, root } from '../support/tools.js';

describe.skipIf(lacks(hasCommand('javac') && hasCommand('protoc'), 'a JDK and protoc'))('the Java kit', () => {
  let parent;
  let project;
  const run = (...args) => ['sh', join(project, 'kit/run.sh'), ...args];
  const probe = (parameters) => ({
    stop: 2000,
    models: { probe: { plugin: 'process', command: run('Probe'), parameters } },
  });

  beforeAll(async () => {
    parent = mkdtempSync(join(tmpdir(), 'simgate-test-'));
    project = join(parent, 'my plügin');
    expect(await cli(['new', 'java', project])).toMatchObject({ status: 0 });
    copyFileSync(join(root, 'test/netlogo/Probe.java'), join(project, 'Probe.java'));
    const { status, stdout, stderr } = await cli(['run', join(project, 'scenario.yaml')], { env: { LC_ALL: 'C' } });
    expect(status, stderr).toBe(0);
    expect(stdout).toContain('1.5,0,delay,out,42\n');
  });
  afterAll(() => rmSync(parent, { recursive: true, force: true }));

  test('passes verify-plugin', async () => {
    const { status, stdout, stderr } = await cli(['verify-plugin', '--', ...run('DelayLine')]);
    expect(status, stdout + stderr).toBe(0);
  });

  test('compiles a changed source again', async () => {
    const source = join(project, 'DelayLine.java');
    const original = readFileSync(source, 'utf8');
    onTestFinished(() => writeFileSync(source, original));
    writeFileSync(source, original.replace('time + delay', 'time + 2 * delay'));
    expect((await simulate(join(project, 'scenario.yaml'))).of('delay.out')[0]).toEqual([2, 42]);
  });

  test('runs a million silent events ahead in a handful of round trips', async () => {
    const { of, summary } = await simulate(probe({ events: 1e6 }));
    expect(of('probe.out')).toEqual([[1000, 1_000_000n]]);
    expect(summary.counts.internalEvents).toBe(1e6);
    expect(summary.counts.roundTrips).toBeLessThan(20);
  });

  test("sends several values on one port, in Java's own types", async () => {
    const { of } = await simulate(probe({ act: 'several' }));
    expect(of('probe.out').map(([, value]) => value)).toEqual([1, 0.5, [1, 2], { rows: [[3]] }]);
  });

  test('passes warnings on', async () => {
    const { summary } = await simulate(probe({ act: 'warn' }));
    expect(summary.warnings).toEqual([{ model: 'probe', message: 'mind the gap' }]);
  });

  test("reports an exception with its time and only the model's frames", async () => {
    await expect(simulate(probe({ act: 'throw' }))).rejects.toMatchObject({
      name: 'RunError',
      message: expect.stringMatching(/probe.*0\.003.*the probe broke/),
      trace: expect.stringMatching(/broke\s+at Probe\.processInternalEvent\(.*\)\s+at Probe\.main\(.*\)$/),
    });
  });

  test.each([
    [{ act: 'object' }, 'RunError', /java\.lang\.Object cannot travel/],
    [{ events: 'many' }, 'InputError', /events must be a number/],
  ])('refuses %j', async (parameters, name, message) => {
    await expect(simulate(probe(parameters))).rejects.toMatchObject({ name, message: expect.stringMatching(message) });
  });

  test.each([
    ['the socket closes while the model hangs', 'hang', []],
    ['threads and shutdown hooks outlast the close', 'linger', [{ kind: 'close' }]],
  ])('ends its own JVM when %s', async (_, act, lastCalls) => {
    const path = join(scratch(), 'socket');
    const server = createServer().listen(path);
    const [program, ...args] = run('Probe');
    const jvm = spawn(program, args, { env: { ...process.env, SIMGATE_SOCKET: path } });
    onTestFinished(() => void (server.close(), jvm.kill('SIGKILL')));
    const [socket] = await once(server, 'connection');
    const span = { start: 0, stop: 1, ticksPerUnit: 1e9, timeUnit: 1 };
    const ports = { linkedInputs: [], observedOutputs: [], observesAll: true };
    const context = { name: 'probe', parameters: { act, events: 1 }, seed: 1, ...span, ...ports };
    socket.write(
      encodeRequest([{ kind: 'init', version: 1, context }, { kind: 'internal', time: 0.001 }, ...lastCalls]),
    );
    if (lastCalls.length === 0) socket.end();
    expect(await once(jvm, 'exit')).toEqual([0, null]);
    socket.destroy();
  });

  test('says what to install when there is neither protobuf nor Maven', () => {
    const folder = scratch();
    mkdirSync(join(folder, 'bin'));
    for (const name of ['sh', 'dirname', 'mkdir', 'mktemp', 'rm', 'javac']) {
      symlinkSync(execFileSync('which', [name], { encoding: 'utf8' }).trim(), join(folder, 'bin', name));
    }
    const script = join(project, 'kit/build.sh');
    const { status, stderr } = spawnSync('sh', [script, folder], {
      env: { PATH: join(folder, 'bin') },
      encoding: 'utf8',
    });
    expect(stderr).toMatch(/apt install protobuf-compiler libprotobuf-java.*Maven/s);
    expect(status).toBe(1);
  });
});
