import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Duplex } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { BlockingSocket } from '../../src/platform/blocking-socket.js';
import { readAccepted, writeAtOnce } from '../../src/platform/socket.js';
import { buildFmus } from '../support/fmus.js';
import { cli, scratch } from '../support/simgate.js';

async function socketPair() {
  const path = join(scratch(), 's');
  const server = createServer({ pauseOnConnect: true }).listen(path);
  const sender = connect(path);
  const [[receiver]] = await Promise.all([once(server, 'connection'), once(sender, 'connect')]);
  server.close();
  return [sender, receiver];
}

const withNoHandle = (socket) => Duplex.from({ readable: socket, writable: socket });

test.each([
  ['by the shortcut', (socket) => socket, true],
  ['by the streams, where there is no handle', withNoHandle, false],
])('bytes arrive whole and in order %s, also when the socket cannot take them at once', async (_, wrap, isShortcut) => {
  const [sender, receiver] = (await socketPair()).map(wrap);
  const write = vi.spyOn(sender, 'write');
  const frames = [10, 3_000_000, 10, 500_000, 10].map((length, i) => Buffer.alloc(length, `${i}abcdef`));
  writeAtOnce(sender, frames[0]);
  expect(write).toHaveBeenCalledTimes(isShortcut ? 0 : 1);
  for (const frame of frames.slice(1)) writeAtOnce(sender, frame);
  sender.end();
  const chunks = [];
  const reader = readAccepted(receiver, (chunk) => chunks.push(Buffer.from(chunk)));
  expect(reader !== receiver).toBe(isShortcut);
  await once(reader, 'end');
  expect(Buffer.concat(chunks).equals(Buffer.concat(frames))).toBe(true);
});

test('this Node has what a blocking socket needs', async () => {
  const path = join(scratch(), 's');
  const server = createServer().listen(path);
  const [socket, [peer]] = await Promise.all([BlockingSocket.connect(path), once(server, 'connection')]);
  server.close();
  await once(peer.end('hello'), 'finish');
  expect([String(socket.read()), socket.read().length]).toEqual(['hello', 0]);
  socket.socket.destroy();
});

test('isolated FMUs give the same bytes on a Node whose handles hide their descriptor', async () => {
  const folder = scratch({
    'hide.cjs': `const socket = require('node:net').connect(__filename).on('error', () => {});
      Object.defineProperty(Object.getPrototypeOf(socket._handle), 'fd', { value: undefined });
      if (socket._handle.fd !== undefined) throw new Error('it is still there');`,
  });
  const words = ['run', `${buildFmus('examples/ssp-cruise')}/SystemStructure.ssd`, '--stop', '0.1', '--quiet'];
  const [plain, hidden] = await Promise.all([
    cli(words),
    cli([...words, '--isolate'], { env: { NODE_OPTIONS: `--require "${join(folder, 'hide.cjs')}"` } }),
  ]);
  expect(plain.stdout.split('\n')).toHaveLength(13);
  expect(hidden).toEqual(plain);
});
