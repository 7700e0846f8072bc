import { execFile, execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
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

  it('is told that it ends before the scenario, also with no later input', async () => {
    const { summary } = await simulate(fed(clockwork({ endAt: 2 })));
    expect(summary.warnings).toMatchObject([{ message: expect.stringMatching(/at 2 s, before.*Simulator::Stop/) }]);
    expect((await simulate(fed(clockwork({ endAt: 10 })))).summary.warnings).toEqual([]);
  });

  it('is told that it cannot run twice', async () => {
    await expect(simulate(fed(clockwork({ runTwice: true })))).rejects.toThrow('Simulator::Run() more than once');
  });

  it('fails with its log on a parameter that it does not know', async () => {
    const cwd = scratch({ 's.json': JSON.stringify(fed(clockwork({ beets: 1 }))) });
    const { status, stderr } = await cli(['run', 's.json'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/--beets=1.*net.*before it came to Simulator::Run/s)]);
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
    return simulate(fed(busyLink({ parameters: { craftedPorts: true } }), inputs, { stop: 5 }));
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

describe.skipIf(skipped)('a program with IPv6 and no CommandLine', COMPILES, () => {
  const bare = (parameters) => ({ plugin: 'ns3', program: fixture('bare.cc'), parameters });
  const messagesOf = ({ warnings }) => warnings.map(({ message }) => message);

  it.each(['udp', 'tcp'])('receives over %s at a port number', async (port) => {
    const { of, summary } = await simulate(fed(bare({}), [[5, port, 7]]));
    expect([of(`net.${port}`).map(([, value]) => value), summary.warnings]).toEqual([[7], []]);
  });

  it('has attributes applied for it, and reads what it reads by hand', async () => {
    const net = bare({ 'ns3::PointToPointChannel::Delay': '500ms', byHand: true });
    const { of, summary } = await simulate(fed(net, [[5, 'udp', 7]]));
    // 13 bytes, UDP's 8, IPv6's 40 and PPP's 2, at 8 Mbit/s.
    expect([inNanoseconds(of('net.udp')), of('net.byHand'), summary.warnings]).toEqual([
      [[5_500_063_000, 7]],
      [[0, true]],
      [],
    ]);
  });

  it.each([
    ['nonsense', 1, 'the program has no CommandLine'],
    ['ns3::PointToPointNetDevice::DataRate', '1Mbps', 'every ns3::PointToPointNetDevice has another value'],
    ['ns3::TcpSocket::SegmentSize', 100, 'the program sets that default itself'],
    ['ChecksumEnabled', false, 'the program sets that value itself'],
  ])('is told that %s has no effect', async (name, value, why) => {
    const { summary } = await simulate(fed(bare({ [name]: value })));
    expect(messagesOf(summary)).toEqual([expect.stringContaining(`"${name}" has no effect, as ${why}`)]);
  });

  it('is told of values that could not be sent', async () => {
    const inputs = [
      [1, 'udp', 1],
      [5, 'unrouted', 2],
      [6, 'unrouted', 3],
    ];
    expect(messagesOf((await simulate(fed(bare({}), inputs))).summary)).toEqual([
      expect.stringContaining('values on "udp" dropped as its application was not running: 1.'),
      expect.stringContaining('values on "unrouted" dropped as there was no route: 2.'),
    ]);
  });
});

describe.skipIf(skipped)("a project of the user's own", () => {
  it('builds from what `simgate new ns3` writes', COMPILES, async () => {
    const cwd = join(scratch(), 'my net');
    expect((await cli(['new', 'ns3', cwd])).status).toBe(0);
    expect((await cli(['run', 'scenario.yaml'], { cwd })).stderr).toContain('Build it first');
    for (const step of [
      ['-B', 'build'],
      ['--build', 'build'],
    ])
      await promisify(execFile)('cmake', step, { cwd });
    const { of, summary } = await simulate(join(cwd, 'scenario.yaml'));
    const envelope = { from: 'house', to: 'utility', value: 230.1, sent: 1 };
    expect([inNanoseconds(of('net.received')), summary.warnings]).toEqual([[[1_010_043_000, envelope]], []]);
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
