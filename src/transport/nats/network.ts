import { Worker } from 'node:worker_threads';
import { packagePath } from '../../platform/package-path.js';
import { errorFromData, toSimgateError } from '../../protocol/errors.js';
import type { Network, NetworkListener } from '../network.js';
import type { FromStation, StationSettings, ToStation } from './options.js';

/** The network between machines. Its connection lives in a thread of its own: see station-main.ts. */
export class NatsNetwork implements Network {
  readonly batchMilliseconds = 2;
  private readonly thread: Worker;
  private readonly ended: Promise<unknown>;

  constructor(
    settings: StationSettings,
    private readonly note: (text: string) => void,
  ) {
    this.thread = new Worker(packagePath('dist/nats-station.js'), { workerData: settings, execArgv: [] });
    this.ended = new Promise((resolve) => this.thread.once('exit', resolve));
  }

  listen(listener: NetworkListener): void {
    this.thread.on('error', (error) => listener.onLost(toSimgateError(error)));
    this.thread.on('message', (message: FromStation) => {
      if (message.kind === 'note') this.note(message.text);
      else if (message.kind === 'lost') listener.onLost(errorFromData(message.error), message.host);
      else listener.onData(message.host, Buffer.from(message.bytes.buffer));
    });
  }

  send(host: number, bytes: Uint8Array): void {
    // A copy of just these bytes, which may be a view of a large pool.
    this.post({ kind: 'data', host, bytes: new Uint8Array(bytes) });
  }

  poll(): boolean {
    return false;
  }

  async close(): Promise<void> {
    this.post({ kind: 'close' });
    await this.ended;
  }

  private post(message: ToStation): void {
    this.thread.postMessage(message);
  }
}
