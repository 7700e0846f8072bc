// What a host and the process of a system's member say to each other. Both are this simgate, so it is no public protocol.
import { deserialize, serialize } from 'node:v8';
import protobuf from 'protobufjs';
import { errorFromData, errorToData, toSimgateError, type ErrorData } from '../protocol/errors.js';

/** The first byte of a frame. A close is answered by a reply too. */
export const enum FrameKind {
  Request,
  Reply,
  Warning,
  Close,
}

export function memberFrame(kind: FrameKind, content: Uint8Array = new Uint8Array()): Uint8Array {
  const marked = Buffer.allocUnsafe(content.length + 1);
  marked[0] = kind;
  marked.set(content, 1);
  return protobuf.Writer.create().bytes(marked).finish();
}

export const resultReply = (result: unknown): Uint8Array => serialize([result]);

export const failureReply = (error: unknown): Uint8Array => serialize([undefined, errorToData(toSimgateError(error))]);

/** Returns the result, or throws the failure. Typed arrays in the result are views of `reply`. */
export function openReply(reply: Uint8Array): unknown {
  const [result, failure] = deserialize(reply) as [unknown, ErrorData?];
  if (failure) throw errorFromData(failure);
  return result;
}
