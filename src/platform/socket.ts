// Ways around Node's streams, whose bookkeeping is a notable part of a round trip. They rest on a socket's handle,
// which Node does not document, so each falls back on the stream.
import { writeSync } from 'node:fs';
import { Socket, type OnReadOpts, type SocketConstructorOpts } from 'node:net';

type SocketWithHandle = Socket & { _handle?: { fd?: number } | null };

/** The chunk's memory is reused once this returns. */
type ChunkListener = (chunk: Buffer) => void;

/** `socket.write`, made at once where the system takes all the bytes. */
export function writeAtOnce(socket: SocketWithHandle, bytes: Uint8Array): void {
  const descriptor = socket._handle?.fd ?? -1;
  let written = 0;
  if (descriptor >= 0 && socket.writableLength === 0) {
    try {
      written = writeSync(descriptor, bytes);
    } catch {
      // The stream meets the same condition, and waits or reports it.
    }
  }
  if (written < bytes.length) socket.write(bytes.subarray(written));
}

/** The `onread` option of a socket. */
export function readInPlace(onChunk: ChunkListener): OnReadOpts {
  const buffer = Buffer.alloc(2 ** 16);
  const callback = (length: number): boolean => {
    onChunk(buffer.subarray(0, length));
    return true;
  };
  return { buffer, callback };
}

/** Starts to read from a socket that a server accepted with `pauseOnConnect`. Use the result in its place. */
export function readAccepted(accepted: SocketWithHandle, onChunk: ChunkListener): Socket {
  // A server has no `onread` option, so the handle moves to a socket that has.
  const handle = accepted._handle;
  const heir: SocketWithHandle = new Socket({ handle, onread: readInPlace(onChunk) } as SocketConstructorOpts);
  if (!handle || heir._handle !== handle) return accepted.on('data', onChunk).resume();
  accepted._handle = null;
  accepted.destroy();
  return heir;
}
