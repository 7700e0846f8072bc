import { join } from 'node:path';
import { run } from 'simgate';
import { beforeAll, describe, expect, test } from 'vitest';
import { hasRows, lacksNats, startHost, startNats } from '../distribution/nats-server.js';
import { buildFmus } from '../support/fmus.js';
import { compileReadyNetwork } from '../support/ns3.js';
import { readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';

describe.skipIf(lacksNs3())('smart heating over a noisy network, with ns-3 on a host of its own', () => {
  let files;
  beforeAll(async () => {
    const base = join(buildFmus('examples/smart-heating'), 'udp-1e-4.yaml');
    const hosts = { outside: 'a', building1: 'a', controller1: 'a', building2: 'b', controller2: 'b', network: 'c' };
    const models = Object.fromEntries(Object.entries(hosts).map(([name, host]) => [name, { host }]));
    files = { 's.json': JSON.stringify({ extends: base, stop: '8h', models }) };
    await compileReadyNetwork();
  });

  async function csvOn(workers) {
    const out = scratch();
    await run('s.json', { directory: scratch(files), out, workers, onLog: () => {}, onWarning: () => {} });
    return readResults(out).csv;
  }

  test('gives the same bytes on 1, 2 and 4 workers', async () => {
    const alone = await csvOn(1);
    expect(alone.split('\n').length).toBeGreaterThan(100);
    expect([(await csvOn(2)) === alone, (await csvOn(4)) === alone]).toEqual([true, true]);
  });

  test.skipIf(lacksNats)('and on three NATS hosts, across a server restart', async () => {
    const server = await startNats();
    const hosts = ['a', 'b', 'c'].map((host) => startHost(server.url, host, files));
    await hasRows(hosts[0]);
    await server.restart();
    expect((await Promise.all(hosts)).map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(hosts[0].output.stderr).toContain('the NATS server is back');
    expect(readResults(hosts[0].out).csv === (await csvOn(1))).toBe(true);
  });
});
