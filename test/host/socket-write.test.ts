import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { writeAtOnce } from '../../src/platform/socket-write.js';
import { scratch } from '../support/simgate.js';

test('bytes arrive whole and in order, also when the socket cannot take them at once', async () => {
  const path = join(scratch(), 's');
  const server = createServer().listen(path);
  const sender = connect(path);
  const [[receiver]] = await Promise.all([once(server, 'connection'), once(sender, 'connect')]);
  server.close();
  const frames = [10, 3_000_000, 10, 500_000, 10].map((length, i) => Buffer.alloc(length, `${i}abcdef`));
  for (const frame of frames) writeAtOnce(sender, frame);
  sender.end();
  expect((await buffer(receiver)).equals(Buffer.concat(frames))).toBe(true);
});
