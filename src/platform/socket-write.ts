import { writeSync } from 'node:fs';
import type { Socket } from 'node:net';

/** Node does not document where a socket's descriptor is, and on Windows there is none. */
type SocketWithHandle = Socket & { _handle?: { fd?: number } | null };

/** `socket.write`, without the stream's bookkeeping where the system takes all the bytes at once. */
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
