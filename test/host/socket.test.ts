import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readAccepted, writeAtOnce } from '../../src/platform/socket.js';
import { scratch } from '../support/simgate.js';

test('bytes arrive whole and in order, also when the socket cannot take them at once', async () => {
  const path = join(scratch(), 's');
  const server = createServer({ pauseOnConnect: true }).listen(path);
  const sender = connect(path);
  const [[receiver]] = await Promise.all([once(server, 'connection'), once(sender, 'connect')]);
  server.close();
  const frames = [10, 3_000_000, 10, 500_000, 10].map((length, i) => Buffer.alloc(length, `${i}abcdef`));
  for (const frame of frames) writeAtOnce(sender, frame);
  sender.end();
  const chunks = [];
  await once(
    readAccepted(receiver, (chunk) => chunks.push(Buffer.from(chunk))),
    'close',
  );
  expect(Buffer.concat(chunks).equals(Buffer.concat(frames))).toBe(true);
});
