// The Node side of the Python package. It speaks lines of JSON on a socket or named pipe: a request is a list of
// a method of Service and its arguments, and its answer is a list. An object is a notice, or an error in its place.
import { connect, Socket, type SocketConstructorOpts } from 'node:net';
import { readInPlace, writeAtOnce } from '../platform/socket.js';
import { isWindows } from '../platform/system.js';
import { errorToData, toSimgateError } from '../protocol/errors.js';
import { Debuggers } from './debuggers.js';
import { Service } from './service.js';

type Request = [method: keyof Service | 'debug', ...words: never[]];

const PROGRESS_MILLISECONDS = 100;

const socket = isWindows
  ? connect({ path: process.argv[2], onread: readInPlace(read) })
  : new Socket({ fd: Number(process.argv[2]), onread: readInPlace(read) } as SocketConstructorOpts);
const write = (line: string): void => writeAtOnce(socket, Buffer.from(`${line}\n`));
const tell = (notice: object): void => write(JSON.stringify(notice));

const interruption = new AbortController();
const debuggers = new Debuggers((question) => tell({ question }));
let progressToldAt = 0;
const service = new Service({
  signal: interruption.signal,
  onWarning: (warning) => tell({ warning }),
  onLog: (log, model) => tell({ log, model }),
  onProgress(progress) {
    if (performance.now() - progressToldAt < PROGRESS_MILLISECONDS) return;
    progressToldAt = performance.now();
    tell({ progress });
  },
});

let partial = '';
let answered: Promise<void> | undefined;

/** Python writes only ASCII, so a chunk never ends inside a character. */
function read(chunk: Buffer): void {
  let text = chunk.toString('latin1');
  for (let end; (end = text.indexOf('\n')) >= 0; text = text.slice(end + 1)) {
    const [method, first, second] = JSON.parse(partial + text.slice(0, end)) as Request;
    partial = '';
    if (method === 'debug') debuggers.answer(first);
    else answered = answer(method, first, second);
  }
  partial += text;
}

async function answer(method: keyof Service, first: never, second: never): Promise<void> {
  try {
    write(`[${await service[method](first, second)}]`);
  } catch (error) {
    tell({ error: errorToData(toSimgateError(error)) });
  }
}

/** Python has hung up, as it does on Ctrl-C. The results so far are kept. */
async function end(): Promise<void> {
  interruption.abort();
  await answered;
  await service.close().catch(() => {});
  debuggers.close();
  process.exit();
}

socket.on('error', () => {}).on('close', end);
process.on('SIGTERM', () => socket.destroy());
// From a timer or promise of a user's model, outside any call of ours.
process.on('uncaughtException', (error) => {
  tell({ error: errorToData(toSimgateError(error)) });
  socket.destroy();
});
