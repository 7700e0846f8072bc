import { connect, createServer, type Socket } from 'node:net';
import { deserialize } from 'node:v8';
import { readAccepted, readInPlace, writeAtOnce } from '../platform/socket.js';
import { FrameReader } from '../protocol/framing.js';
import type { MemberService } from '../protocol/system.js';
import { failureReply, FrameKind, memberFrame, resultReply } from './member-frames.js';

/** In a member's own process: answers its system, through the host or straight, and ends this process when the host is done. */
export function serveMember(create: (warn: (message: string) => void) => Promise<MemberService>): void {
  const answer = async (frame: Buffer): Promise<Uint8Array> => {
    try {
      if (frame[0] === FrameKind.Close) return resultReply(await (await created.catch(() => undefined))?.close());
      return resultReply(await (await created).call(deserialize(frame.subarray(1))));
    } catch (error) {
      return failureReply(error);
    }
  };
  const readerFor = (asker: () => Socket): ((chunk: Buffer) => void) => {
    const frames = new FrameReader((frame) => {
      void answer(Buffer.from(frame)).then((reply) => writeAtOnce(asker(), memberFrame(FrameKind.Reply, reply)));
    }, Infinity);
    return (chunk) => frames.push(chunk);
  };
  createServer({ pauseOnConnect: true }, (accepted) => {
    const direct: Socket = readAccepted(
      accepted,
      readerFor(() => direct),
    ).on('error', () => {});
  })
    .on('error', () => {})
    .listen(process.env.SIMGATE_DIRECT_SOCKET);
  const socket: Socket = connect({ path: process.env.SIMGATE_SOCKET!, onread: readInPlace(readerFor(() => socket)) });
  socket.on('error', () => process.exit(1)).on('close', () => process.exit(0));
  // A failure is the answer to each request.
  const created = new Promise((resolve) => socket.once('connect', resolve)).then(() =>
    create((message) => writeAtOnce(socket, memberFrame(FrameKind.Warning, Buffer.from(message)))),
  );
  created.catch(() => {});
}
