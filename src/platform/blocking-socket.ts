import { openSync, readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { isWindows } from './system.js';

type SocketWithHandle = Socket & { _handle?: { fd?: number; setBlocking?(isBlocking: boolean): number } | null };

/**
 * A connection on which this thread waits with no turn of its event loop. A named pipe opens as a file; for a Unix
 * socket, it rests on the undocumented handle.
 */
export class BlockingSocket {
  private readonly buffer = Buffer.alloc(2 ** 16);

  private constructor(
    /** Kept so that its descriptor stays open. */
    readonly socket: Socket | undefined,
    private readonly descriptor: number,
  ) {}

  /** Undefined where that cannot be had. */
  static connect(path: string): Promise<BlockingSocket | undefined> {
    if (isWindows) return Promise.resolve(BlockingSocket.openPipe(path));
    return new Promise((resolve) => {
      const socket: SocketWithHandle = new Socket().pause().on('error', () => resolve(undefined));
      socket.connect(path, () => {
        const { _handle: handle } = socket;
        const isBlocking = (handle?.fd ?? -1) >= 0 && handle?.setBlocking?.(true) === 0;
        if (!isBlocking) socket.destroy();
        resolve(isBlocking ? new BlockingSocket(socket, handle.fd!) : undefined);
      });
    });
  }

  /** A worker thread closes its files when it ends. */
  private static openPipe(path: string): BlockingSocket | undefined {
    try {
      return new BlockingSocket(undefined, openSync(path, 'r+'));
    } catch {
      return undefined;
    }
  }

  /** What it cannot write is dropped, and `read` then tells of the end. */
  write(bytes: Uint8Array): void {
    try {
      for (let written = 0; written < bytes.length;) written += writeSync(this.descriptor, bytes, written);
    } catch {
      // The other end has gone.
    }
  }

  /** Empty once the other end has gone. The next call reuses the memory. */
  read(): Buffer {
    for (;;) {
      try {
        return this.buffer.subarray(0, readSync(this.descriptor, this.buffer, 0, this.buffer.length, null));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EINTR') return this.buffer.subarray(0, 0);
      }
    }
  }
}
