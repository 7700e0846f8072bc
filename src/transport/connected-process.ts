import { createServer, type Socket } from 'node:net';
import { Child, type Ending } from '../platform/child.js';
import { socketAddress } from '../platform/scratch.js';
import { readAccepted } from '../platform/socket.js';
import type { Command } from '../protocol/definition.js';
import { messageOf, RunError, type SimgateError } from '../protocol/errors.js';
import { FrameReader } from '../protocol/framing.js';
import { Deadline } from './deadline.js';
import { SharedProcesses, type Server } from './shared-process.js';

export interface ProcessOptions {
  /** Seconds for one request. By default a busy model may take as long as it needs. */
  timeout?: number;
  /** Seconds to connect. */
  connectTimeout?: number;
  /** Seconds to exit once its socket is closed. */
  exitSeconds?: number;
  /** For a command that `isShared`: the model's name, and where the others are. */
  sharing?: { name: string; processes: SharedProcesses };
  onLine?: (line: string) => void;
  onWarning?: (message: string) => void;
}

const DEFAULT_CONNECT_SECONDS = 30;
/** A short `timeout` is meant for steps, not for starting an interpreter and loading a model. */
export const LEAST_START_SECONDS = 5;
export const CLOSE_SECONDS = 10;
const FRAME_SECONDS = 5;
const EXIT_SECONDS = 3;

export const RAISE_TIMEOUT = 'If it is slow rather than hung, raise its timeout.';
const VERIFY = 'Check the plugin with `simgate verify-plugin`.';

function startServer(command: Command, socket: string, { onLine, sharing }: ProcessOptions): Server {
  const { cwd, env, isShared } = command;
  if (!isShared) return new Child(command.command, { cwd, env: { ...env, SIMGATE_SOCKET: socket }, onLine });
  const { name, processes } = sharing ?? { name: 'model', processes: new SharedProcesses() };
  return processes.admit(command, { name, socket, onLine });
}

/** A process that answers over a socket: starts it, reads its frames, notices its end and ends it. */
export abstract class ConnectedProcess {
  /** Called once if the process dies, hangs or talks nonsense. */
  onLost: (error: SimgateError, hadOpenRequest: boolean) => void = () => {};
  /** Rejects if the process ends, or takes too long, without connecting. */
  readonly connected: Promise<void>;

  protected socket: Socket | undefined;
  protected loss: SimgateError | undefined;
  protected isClosing = false;
  private readonly child: Server;
  protected readonly answerDeadline = new Deadline((seconds) => this.timeOut(seconds));
  private readonly frameDeadline = new Deadline(() => this.garbled('it began a frame and never finished it'));
  private readonly frames: FrameReader;

  constructor(
    command: Command,
    protected readonly options: ProcessOptions,
    frameLimit?: number,
  ) {
    this.frames = new FrameReader((frame) => this.accept(frame), frameLimit);
    const { path, remove } = socketAddress();
    const server = createServer({ pauseOnConnect: true }).listen(path);
    const release = (): void => {
      server.close();
      remove();
    };
    try {
      this.child = startServer(command, path, options);
    } catch (error) {
      release();
      throw error;
    }
    this.connected = new Promise<void>((resolve, reject) => {
      this.onLost = reject;
      server.on('error', (error) => this.lose(new RunError(`cannot open its socket: ${error.message}`)));
      server.once('connection', (socket) => {
        this.answerDeadline.clear();
        this.listen(socket);
        resolve();
      });
    }).finally(release);
    const { timeout = DEFAULT_CONNECT_SECONDS, connectTimeout = Math.max(timeout, LEAST_START_SECONDS) } = options;
    this.answerDeadline.set(connectTimeout);
    void this.child.ended.then((ending) => this.noteEnd(ending));
  }

  get ended(): Promise<Ending> {
    return this.child.ended;
  }

  /** Closes the socket without a word, as a host that dies would. */
  hangUp(): void {
    this.isClosing = true;
    this.socket?.destroy();
    this.child.release?.();
  }

  kill(): Promise<Ending> {
    this.isClosing = true;
    this.child.kill();
    return this.child.ended;
  }

  /** What it throws counts as garbled data. */
  protected abstract accept(frame: Buffer): void;

  /** The process is lost. Returns whether a request was open. */
  protected abstract failOpenRequest(): boolean;

  protected limitAnswer(isStarting: boolean): void {
    const { timeout } = this.options;
    if (timeout === undefined || this.isClosing) return;
    this.answerDeadline.set(isStarting ? Math.max(timeout, LEAST_START_SECONDS) : timeout);
  }

  /** Takes leave, if there is a way to, and in any case leaves nothing running. Returns what went wrong. */
  protected async shutDown(takeLeave?: () => Promise<SimgateError | undefined>): Promise<SimgateError | undefined> {
    const isListening = takeLeave && this.socket?.writable && !this.loss;
    let failure: SimgateError | undefined;
    this.isClosing = true;
    if (isListening) {
      this.answerDeadline.set(Math.max(this.options.timeout ?? 0, CLOSE_SECONDS));
      failure = await takeLeave();
      this.socket!.end();
      this.child.release?.();
    }
    const lingering = setTimeout(() => this.child.kill(), isListening ? this.exitMilliseconds : 0);
    await this.child.ended;
    clearTimeout(lingering);
    this.socket?.destroy();
    return failure;
  }

  protected noteEnd({ description, startError }: Ending, hint?: string): void {
    const when = this.socket ? '' : ' before it connected';
    this.lose(startError ?? new RunError(`its process ${description}${when}${this.child.logTail}`, { hint }));
  }

  private get exitMilliseconds(): number {
    return (this.options.exitSeconds ?? EXIT_SECONDS) * 1000;
  }

  private listen(accepted: Socket): void {
    const socket = (this.socket = readAccepted(accepted, (chunk) => this.read(chunk)));
    // Its exit status says more than a broken pipe does, so that is given time to come.
    socket.on('error', () => {});
    socket.on('close', () => {
      const hungUp = (): void => this.lose(new RunError(`its process closed the connection${this.child.logTail}`));
      const timer = setTimeout(hungUp, this.exitMilliseconds);
      void this.child.ended.then(() => clearTimeout(timer));
    });
  }

  private read(chunk: Buffer): void {
    if (this.loss) return;
    try {
      this.frames.push(chunk);
    } catch (error) {
      return this.garbled(messageOf(error));
    }
    if (this.frames.isInsideFrame) this.frameDeadline.set(FRAME_SECONDS);
    else this.frameDeadline.clear();
  }

  timeOut(seconds: number): void {
    const what = this.socket ? 'answer' : 'connect to the socket named by SIMGATE_SOCKET';
    this.lose(new RunError(`it did not ${what} within ${seconds} s${this.child.logTail}`, { hint: RAISE_TIMEOUT }));
  }

  private garbled(reason: string): void {
    this.lose(new RunError(`it sent garbled data: ${reason}${this.child.logTail}`, { hint: VERIFY }));
  }

  private lose(error: SimgateError): void {
    if (this.loss) return;
    this.loss = error;
    this.answerDeadline.clear();
    this.frameDeadline.clear();
    this.child.kill();
    const hadOpenRequest = this.failOpenRequest();
    if (!this.isClosing || !this.socket) this.onLost(error, hadOpenRequest);
  }
}
