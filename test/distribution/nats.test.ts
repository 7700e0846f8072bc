import { execFileSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { nkeys } from '@nats-io/transport-node';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { orderedSystems, randomSystems, toScenario } from '../kernel/reference.js';
import { sources, tickerThat } from '../support/models.js';
import { patiently, readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { idleDay, IDLE_DAY_TIMES } from './idle-day.js';
import { operatorSetUp } from './nats-operator.js';
import { filesOf, hasRows, lacksNats, onOneMachine, startHost, startNats, statusesOf } from './nats-server.js';

const HOSTS = ['a', 'b', 'c'];

function randomFiles(seed, stop) {
  const [system] = fc.sample(fc.noBias((seed % 2 ? randomSystems : orderedSystems)(6, 9)), { seed, numRuns: 1 });
  const scenario = toScenario(system, stop, (parameters, i) => ({
    module: 'm.ts',
    host: HOSTS[i % 3],
    parameters: { ...parameters, pause: 1 },
  }));
  return filesOf(scenario);
}

/** Host a has a relay, which is fed by host b's ticker. */
const pair = (statements = '', stop = 5) => ({
  ...sources,
  'm.ts': tickerThat(statements),
  's.json': JSON.stringify({
    stop,
    models: { relay: { plugin: 'ts', module: 'relay.ts', host: 'a' }, m: { plugin: 'ts', module: 'm.ts', host: 'b' } },
    links: [{ from: 'm.out', to: 'relay.in' }],
    record: ['relay.out'],
  }),
});

const startPair = (url, files, options) => ['a', 'b'].map((host) => startHost(url, host, files, options));

describe.skipIf(lacksNats)('across machines', () => {
  test('three hosts, started in any order, give the bytes of one machine; two runs on a server do not mix', async () => {
    const { url } = await startNats();
    await Promise.all(
      [1, 2].map(async (seed) => {
        const files = randomFiles(seed, 10);
        const late = startHost(url, 'c', files, { runId: `run.${seed}.*` });
        await expect.poll(() => late.output.stderr, patiently).toContain('waiting for host "a", "b"');
        const hosts = [...['a', 'b'].map((host) => startHost(url, host, files, { runId: `run.${seed}.*` })), late];
        expect(await statusesOf(hosts)).toEqual([0, 0, 0]);
        const [alone, gathered] = [await onOneMachine(files), readResults(hosts[0].out)];
        expect(alone.rows.length).toBeGreaterThan(100);
        expect(gathered.csv).toBe(alone.csv);
        expect(gathered.summary.counts).toEqual(alone.summary.counts);
        expect(existsSync(late.out)).toBe(false);
      }),
    );
  });

  test('no event is lost or doubled across a server restart', async () => {
    const server = await startNats();
    const files = randomFiles(3, 200);
    const hosts = HOSTS.map((host) => startHost(server.url, host, files));
    await hasRows(hosts[0]);
    await server.restart();
    expect(await statusesOf(hosts)).toEqual([0, 0, 0]);
    expect(hosts[0].output.stderr).toContain('the NATS server is back');
    expect(readResults(hosts[0].out).csv).toBe((await onOneMachine(files)).csv);
  });

  test('a cycle with 1 µs lookahead that spans hosts crosses a nearly idle day', async () => {
    const hosts = startPair((await startNats()).url, { ...sources, 's.json': JSON.stringify(idleDay) });
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    expect(readResults(hosts[0].out).rows.map(parseFloat)).toEqual(IDLE_DAY_TIMES);
  });

  test('a value larger than a NATS message arrives whole', async () => {
    const files = pair("this.getOutputEvent = () => 'x'.repeat(3e6) + time", 2);
    const hosts = startPair((await startNats()).url, files);
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    expect(readResults(hosts[0].out).csv === (await onOneMachine(files)).csv).toBe(true);
  });

  test('a dead host ends the run, by name, with the results kept', async () => {
    const [a, b] = startPair((await startNats()).url, pair('', 1e12), { flags: ['--host-timeout', '3'] });
    await hasRows(a);
    b.child.kill('SIGKILL');
    expect(await a).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('error: host "b" has been silent for 3 s'),
    });
    const { rows, summary } = readResults(a.out);
    expect([summary.status, rows.at(-1)]).toEqual(['failed', `${rows.length - 1},1,relay,out,${rows.length}`]);
  });

  test('a busy host is not dead, and the others say whom they wait for', async () => {
    const files = pair('if (time === 3) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 8000)');
    const hosts = startPair((await startNats()).url, files, { flags: ['--host-timeout', '3'] });
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    expect(hosts[0].output.stderr).toMatch(/host "a" is at \d s and has waited \d+ s for host "b"/);
  });

  test('a model’s failure ends every host with its message, after the rows up to it', async () => {
    const hosts = startPair((await startNats()).url, pair('if (time === 3) throw new Error("boom")'));
    expect(await statusesOf(hosts)).toEqual([
      expect.stringMatching(/^1 [^]*error: host "b": model "m" at 3 s: boom/),
      expect.stringMatching(/^1 [^]*model "m" at 3 s: boom/),
    ]);
    expect(readResults(hosts[0].out).rows).toHaveLength(3);
  });

  test.each([
    ['scenario', pair('', 6), /scenario of host "." differs/],
    ['model', pair('void 1'), /m\.ts of model "m" differs/],
  ])('a copy with another %s is refused on both hosts', async (_, other, message) => {
    const { url } = await startNats();
    const results = await Promise.all([startHost(url, 'a', pair()), startHost(url, 'b', other)]);
    for (const result of results) expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });

  test.each([
    [['--nats-cert', 's.json'], '', '--nats-cert and --nats-key go together'],
    [[], ',nats://me:secret@127.0.0.1:PORT', 'different logins'],
  ])('a setting that the client would pass over is refused: %j %s', async (flags, more, message) => {
    const { url, port } = await startNats();
    const { status, stderr } = await startHost(url + more.replace('PORT', port), 'a', pair(), { flags });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(message) });
  });

  test('a second start of a host is refused, and the run goes on', async () => {
    const { url } = await startNats();
    const [a] = startPair(url, pair('', 1e12));
    await hasRows(a);
    expect(await startHost(url, 'b', pair('', 1e12))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already has a host "b"'),
    });
    await hasRows(a, statSync(join(a.out, 'events.csv')).size);
    a.child.kill('SIGINT');
    expect((await a).status).toBe(130);
  });

  test('a password and mutual TLS work, and a wrong password is not shown', async () => {
    const cwd = scratch();
    const [cert, key] = [join(cwd, 'cert.pem'), join(cwd, 'key.pem')];
    const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
      { stdio: 'ignore' },
    );
    const { port } = await startNats([
      '--user',
      'me',
      '--pass',
      'p@ss',
      '--tlsverify',
      '--tlscert',
      cert,
      '--tlskey',
      key,
      '--tlscacert',
      cert,
    ]);
    const flags = ['--nats-ca', cert, '--nats-cert', cert, '--nats-key', key];
    expect(await statusesOf(startPair(`tls://me:p%40ss@127.0.0.1:${port}`, pair(), { flags }))).toEqual([0, 0]);
    const { status, stderr } = await startHost(`tls://me:sesame@127.0.0.1:${port}`, 'a', pair(), { flags });
    expect([status, /Authorization/i.test(stderr), stderr.includes('sesame')]).toEqual([1, true, false]);
  });

  test('a token works, also one with a percent sign that stands for itself', async () => {
    const { port } = await startNats(['--auth', '100%sure']);
    for (const token of ['100%25sure', '100%sure']) {
      const hosts = startPair(`nats://${token}@127.0.0.1:${port}`, pair(), { runId: token });
      expect(await statusesOf(hosts)).toEqual([0, 0]);
    }
  });

  test('a credentials file works, also as Windows saves it, and a file that is none is refused', async () => {
    const { config, credentials } = operatorSetUp();
    const folder = scratch({
      config,
      unix: credentials,
      windows: `\ufeff${credentials.trim().replaceAll('\n', '\r\n')}`,
      other: 'text',
    });
    const { url } = await startNats(['--config', join(folder, 'config')]);
    const using = (file) => ({ flags: ['--nats-creds', join(folder, file)] });
    const hosts = [startHost(url, 'a', pair(), using('unix')), startHost(url, 'b', pair(), using('windows'))];
    expect(await statusesOf(hosts)).toEqual([0, 0]);
    expect(await startHost(url, 'a', pair(), using('other'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('holds neither NATS credentials nor an NKey seed'),
    });
  });

  test('an NKey seed works', async () => {
    const user = nkeys.createUser();
    const folder = scratch({
      seed: user.getSeed(),
      conf: `authorization { users = [{ nkey: ${user.getPublicKey()} }] }`,
    });
    const { url } = await startNats(['--config', join(folder, 'conf')]);
    expect(await statusesOf(startPair(url, pair(), { flags: ['--nats-creds', join(folder, 'seed')] }))).toEqual([0, 0]);
  });
});
