import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReliableStream } from '../../src/transport/nats/stream.js';

const HEADER_BYTES = 100;

/** Sends the writes over a simulated link, on a simulated clock, with a heartbeat each way every 250 ms. */
function transfer(writes, { bytesPerMs, latency, loses = () => false, room = () => Infinity }) {
  const result = { milliseconds: 0, carried: 0, longestWait: 0, delivered: [] };
  const links = [0, 1].map(() => ({ freeAt: 0, packets: [] }));
  const transmit = (side, position, data = new Uint8Array()) => {
    const link = links[side];
    const now = result.milliseconds;
    if (data.length > room(now)) throw new Error('the packet is too large');
    link.freeAt = Math.max(link.freeAt, now) + (data.length + HEADER_BYTES) / bytesPerMs;
    result.carried += data.length;
    result.longestWait = Math.max(result.longestWait, link.freeAt - now);
    if (!loses()) link.packets.push({ at: link.freeAt + latency, position, data });
  };
  const streams = [0, 1].map(
    (side) =>
      new ReliableStream({
        room: () => room(result.milliseconds),
        transmit: (position, data) => transmit(side, position, data),
        deliver: (data) => result.delivered.push(data),
        now: () => result.milliseconds,
      }),
  );
  for (const bytes of writes) streams[0].write(bytes);
  for (const stream of streams) stream.open();
  for (; !streams[0].isDrained; result.milliseconds++) {
    if (result.milliseconds > 1e6) throw new Error('the stream is stuck');
    links.forEach(({ packets }, side) => {
      if (result.milliseconds % 250 === 0) transmit(side, streams[side].position);
      while (packets[0]?.at <= result.milliseconds) {
        const { position, data } = packets.shift();
        streams[1 - side].receive(position, data);
      }
    });
  }
  return result;
}

test.each([
  ['256 kbit/s', 32, 20],
  ['4 Mbit/s', 500, 20],
  ['4 Mbit/s by satellite', 500, 600],
  ['100 Mbit/s', 12_500, 40],
])('a link of %s is kept full, carries each byte once and has a short queue', (_, bytesPerMs, latency) => {
  const milliseconds = bytesPerMs > 1000 ? 10_000 : 60_000;
  const second = new Uint8Array(1000 * bytesPerMs);
  const result = transfer(Array(milliseconds / 1000).fill(second), { bytesPerMs, latency });
  expect(result.carried).toBe(milliseconds * bytesPerMs);
  // The window needs up to eight round trips to double from its least size to its largest.
  expect(result.milliseconds).toBeLessThan(1.1 * milliseconds + 8 * 2 * latency);
  expect(result.longestWait).toBeLessThan(2500);
});

test('whatever is lost, and as the largest packet changes, the bytes arrive once and in order', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 60_000 }), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(sizes, fc.infiniteStream(fc.noBias(fc.nat(99))), fc.nat(40), (lengths, dice, percent) => {
      const writes = lengths.map((length, n) => Buffer.alloc(length).map((_, i) => (i % 251) + n));
      const { delivered } = transfer(writes, {
        bytesPerMs: 500,
        latency: 5,
        loses: () => dice.next().value < percent,
        room: (now) => (now % 100 < 50 ? 32_768 : 1500),
      });
      expect(Buffer.concat(delivered).equals(Buffer.concat(writes))).toBe(true);
    }),
    { seed: 1, numRuns: 60 },
  );
});
