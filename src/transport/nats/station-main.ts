// The thread that holds the NATS connection. It goes on beating while a model keeps the main thread busy.
import { parentPort, workerData } from 'node:worker_threads';
import { errorToData, toSimgateError } from '../../protocol/errors.js';
import { connectToServer } from './connect.js';
import type { FromStation, ToStation } from './options.js';
import { Station } from './station.js';

const tell = (message: FromStation): void => parentPort!.postMessage(message);

async function serve(): Promise<void> {
  const station = new Station(await connectToServer(workerData), workerData, tell);
  parentPort!.on('message', (message: ToStation) => {
    if (message.kind === 'data') station.write(message.host, message.bytes);
    else void station.close().finally(() => process.exit());
  });
}

serve().catch((error) => tell({ kind: 'lost', error: errorToData(toSimgateError(error)) }));
