import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { beforeAll, describe, expect, it } from 'vitest';
import { compileAlone, compileReadyNetwork, fixture } from '../support/ns3.js';
import { cli, scratch, simulate } from '../support/simgate.js';
import { behavesAsASimulator, fed, inNanoseconds } from '../support/simulator-behaviour.js';
import { lacksNs3 } from '../support/simulators.js';

const COMPILES = { timeout: 600_000 };
const skipped = lacksNs3();
if (!skipped) beforeAll(compileReadyNetwork);

describe.skipIf(skipped)('an ns-3 program', () => {
  const clockwork = (parameters) => ({ plugin: 'ns3', program: fixture('clockwork.cc'), parameters });
  behavesAsASimulator(clockwork);

  it("takes an input at its next nanosecond when the host's tick is finer", async () => {
    const { of } = await simulate(fed(clockwork({}), [[1.2e-9, 'in', 'ping']], { resolution: '1ps', stop: 1 }));
    expect(of('net.clock')).toEqual([[1502e-9, 1502]]);
  });

  it('is told that it cannot run twice', async () => {
    await expect(simulate(fed(clockwork({ runTwice: true })))).rejects.toThrow('Simulator::Run() more than once');
  });

  it('fails with its log on a parameter that it does not know', async () => {
    await expect(simulate(fed(clockwork({ beets: 1 })))).rejects.toThrow(/net.*before it came to Simulator::Run/s);
  });
});

describe.skipIf(skipped)('a busy link', () => {
  const busyLink = (more) => ({ plugin: 'ns3', program: fixture('busy-link.cc'), ...more });
  beforeAll(() => simulate(fed(busyLink())));

  it('gives the same replies as ns-3 on its own', COMPILES, async () => {
    const program = await compileAlone(fixture('busy-link.cc'));
    const requests = Array.from({ length: 100 }, (_, i) => [0.037 * (i + 1), 'request', `request-${i + 1}`]);

    for (const seed of [3, 4]) {
      const alone = execFileSync(program, [`--RngRun=${seed}`, '--lossRate=0.2'], { encoding: 'utf8' }).trim();
      const { of } = await simulate(fed(busyLink({ seed, parameters: { lossRate: 0.2 } }), requests));
      const replies = inNanoseconds(of('net.reply')).map(([time, bytes]) => `${time} ${Buffer.from(bytes)}`);
      expect(replies).toEqual(alone.split('\n'));
      expect(replies.length).toBeGreaterThan(60);
      expect(replies.length).toBeLessThan(95);
    }
  });

  const word = (number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255);
  const checked = (bytes) => [...bytes, ...word(crc32(Uint8Array.from(bytes)))];
  const text = (content) => checked([0x22, content.length, ...Buffer.from(content)]);
  const framed = (payload) => [...word(payload.length), ...word(~payload.length), ...payload];
  const flipped = (bytes, index) => bytes.with(index, bytes[index] ^ 1);
  const receive = (port, packets) => {
    const inputs = packets.map((bytes, i) => [1 + i / 10, port, Uint8Array.from(bytes)]);
    return simulate(fed(busyLink({ parameters: { craftedPorts: true } }), inputs));
  };
  const values = (events) => events.map(([, value]) => value);

  it('counts damaged and foreign datagrams, and goes on', async () => {
    const bad = [[], [1], flipped(text('a'), 2), text('a').slice(1), checked([]), checked([0xff])];
    const { of, summary } = await receive('udp', [text('before'), ...bad, text('after')]);
    expect(values(of('net.udp'))).toEqual(['before', 'after']);
    expect(values(of('net.corrupt'))).toEqual([1, 2, 3, 4, 5, 6]);
    expect(summary.warnings).toEqual([{ model: 'net', message: 'corrupt payloads dropped: 6' }]);
  });

  it('finds the next payload in a damaged TCP stream, however it is cut', async () => {
    const frame = (content) => framed(text(content));
    const stream = [frame('a'), flipped(frame('b'), 1), frame('c'), flipped(frame('d'), 10), frame('e')].flat();
    const pieces = Array.from({ length: Math.ceil(stream.length / 7) }, (_, i) => stream.slice(7 * i, 7 * i + 7));
    const { of } = await receive('tcp', pieces);
    expect(values(of('net.tcp'))).toEqual(['a', 'c', 'e']);
    expect(values(of('net.corrupt'))).toEqual([1, 2]);
  });

  it('refuses a number as a raw payload', async () => {
    await expect(simulate(fed(busyLink(), [[1, 'request', 5]]))).rejects.toThrow('must be text or bytes');
  });
});

describe.skipIf(skipped)('compiling', () => {
  it('happens once, and again when a header changes', COMPILES, async () => {
    const cwd = scratch({
      'my net/main.cc': `#include "answer.h"
        #include <ns3/simulator.h>
        #include <simgate/ns3.h>
        int main() { simgate::BindOutput("out")(answer); ns3::Simulator::Run(); }`,
      'my net/answer.h': 'const int answer = 42;',
      'scenario.yaml': 'stop: 1\nmodels:\n  net:\n    plugin: ns3\n    program: my net\n',
    });
    const run = () => cli(['run', 'scenario.yaml'], { cwd });
    const answer = expect.stringContaining('net,out,42');
    expect(await run()).toMatchObject({ stdout: answer, stderr: expect.stringContaining('compiling main.cc') });
    expect(await run()).toMatchObject({ stdout: answer, stderr: expect.not.stringContaining('compiling') });

    writeFileSync(join(cwd, 'my net/answer.h'), 'const int answer = fortyTwo;');
    const { status, stderr } = await run();
    expect(status).toBe(2);
    expect(stderr).toMatch(/scenario.yaml:5.*main.cc does not compile.*answer.h:1.*fortyTwo/s);
  });
});
