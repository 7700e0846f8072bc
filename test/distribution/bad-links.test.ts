import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { sources, tickerThat } from '../support/models.js';
import { patiently, readResults } from '../support/processes.js';
import { scratch } from '../support/simgate.js';
import { hasRows, lacksNats, startHost, startNats } from './nats-server.js';
import { startProxy } from './proxy.js';

/** Host b sends `count` texts of `bytes` letters and the time to host a, which records them. */
async function transfer({ count, bytes, link, config = '' }) {
  const server = await startNats(['--config', join(scratch({ config: `server_name: test\n${config}` }), 'config')]);
  const proxy = await startProxy(server.port, link);
  onTestFinished(proxy.close);
  const files = {
    ...sources,
    'm.ts': tickerThat(`this.getOutputEvent = () => 'x'.repeat(${bytes}) + time`),
    's.json': JSON.stringify({
      stop: count - 1,
      models: { r: { plugin: 'ts', module: 'relay.ts', host: 'a' }, m: { plugin: 'ts', module: 'm.ts', host: 'b' } },
      links: [{ from: 'm.out', to: 'r.in' }],
      record: ['r.out'],
    }),
  };
  const hosts = ['a', 'b'].map((host) => startHost(proxy.url, host, files));
  const expectAllRows = async () => {
    expect((await Promise.all(hosts)).map(({ status, stderr }) => status && stderr)).toEqual([0, 0]);
    const rows = readResults(hosts[0].out).rows.map((row) => row.replace(/x+/, (letters) => `${letters.length}x`));
    expect(rows).toEqual(Array.from({ length: count }, (_, time) => `${time},1,r,out,"""${bytes}x${time}"""`));
  };
  return { proxy, hosts, expectAllRows };
}

describe.skipIf(lacksNats)('across a bad link', () => {
  test('at 4 Mbit/s nothing is sent twice, and no connection is given up', async () => {
    const { proxy, expectAllRows } = await transfer({ count: 1, bytes: 3e6, link: { bytesPerSecond: 5e5 } });
    await expectAllRows();
    expect(proxy.carried).toBeLessThan(1.1 * 3e6);
    expect(proxy.connections).toBe(2);
  });

  test('one message in five may be lost', async () => {
    const dice = fc.sample(fc.noBias(fc.nat(4)), { seed: 1, numRuns: 997 });
    let messages = 0;
    const loses = () => dice[messages++ % dice.length] === 0;
    const { proxy, expectAllRows } = await transfer({ count: 40, bytes: 20_000, link: { loses } });
    await expectAllRows();
    expect(proxy.carried).toBeGreaterThan(1.1 * 40 * 20_000);
  });

  test('a server with a small max_payload may be lost in the middle of large values', async () => {
    const link = { bytesPerSecond: 4e6 };
    const { proxy, hosts, expectAllRows } = await transfer({
      count: 30,
      bytes: 3e5,
      link,
      config: 'max_payload: 64KB',
    });
    for (const bytes of [1e6, 4e6]) {
      await hasRows(hosts[0], bytes);
      const { connections } = proxy;
      proxy.cut();
      await expect.poll(() => proxy.connections, patiently).toBeGreaterThan(connections);
    }
    await expectAllRows();
  });

  test('a max_payload that no heartbeat fits is named', async () => {
    const { hosts } = await transfer({ count: 1, bytes: 1, config: 'max_payload: 64' });
    expect(await hosts[0]).toMatchObject({ status: 1, stderr: expect.stringContaining('Raise max_payload') });
  });
});
