import { connect } from 'node:net';
import { deserialize } from 'node:v8';
import { readInPlace, writeAtOnce } from '../platform/socket.js';
import { FrameReader } from '../protocol/framing.js';
import type { MemberService } from '../protocol/system.js';
import { failureReply, FrameKind, memberFrame, resultReply } from './member-frames.js';

/** In a member's own process: answers its system through the host, and ends this process when the host is done. */
export function serveMember(create: (warn: (message: string) => void) => Promise<MemberService>): void {
  const send = (kind: FrameKind, content: Uint8Array): void => writeAtOnce(socket, memberFrame(kind, content));
  const answer = async (frame: Buffer): Promise<Uint8Array> => {
    try {
      if (frame[0] === FrameKind.Close) return resultReply(await (await created.catch(() => undefined))?.close());
      return resultReply(await (await created).call(deserialize(frame.subarray(1))));
    } catch (error) {
      return failureReply(error);
    }
  };
  const frames = new FrameReader((frame) => {
    void answer(Buffer.from(frame)).then((reply) => send(FrameKind.Reply, reply));
  }, Infinity);
  const socket = connect({ path: process.env.SIMGATE_SOCKET!, onread: readInPlace((chunk) => frames.push(chunk)) });
  socket.on('error', () => process.exit(1)).on('close', () => process.exit(0));
  // A failure is the answer to each request.
  const created = new Promise((resolve) => socket.once('connect', resolve)).then(() =>
    create((message) => send(FrameKind.Warning, Buffer.from(message))),
  );
  created.catch(() => {});
}
