import { createServer, type Socket } from 'node:net';
import { delimiter, join } from 'node:path';
import { Child, type Ending } from '../platform/child.js';
import { packagePath } from '../platform/package-path.js';
import { socketFolder } from '../platform/scratch.js';
import { readAccepted, writeAtOnce } from '../platform/socket.js';
import type { Answer, Call, RemoteModel } from '../protocol/calls.js';
import { decodeResponse, encodeRequest } from '../protocol/codec.js';
import type { Command } from '../protocol/definition.js';
import { messageOf, RunError, type SimgateError } from '../protocol/errors.js';
import { FrameReader } from '../protocol/framing.js';
import { Deadline } from './deadline.js';

export interface ProcessOptions {
  /** Seconds for one request. By default a busy model may take as long as it needs. */
  timeout?: number;
  /** Seconds to connect. */
  connectTimeout?: number;
  onLine?: (line: string) => void;
  onWarning?: (message: string) => void;
}

const DEFAULT_CONNECT_SECONDS = 30;
/** A short `timeout` is meant for steps, not for starting an interpreter and loading a model. */
const LEAST_START_SECONDS = 5;
const FRAME_SECONDS = 5;
const EXIT_SECONDS = 3;
const CLOSE_SECONDS = 10;

const VERIFY = 'Check the plugin with `simgate verify-plugin`.';

/** A plugin in a process of its own: starts it, exchanges frames with it, notices its end and ends it. */
export class PluginProcess implements RemoteModel {
  canRunAhead = false;
  roundTrips = 0;
  /** Wall-clock time with a request open. */
  busyMilliseconds = 0;
  /** Called when `takeAnswer` has something. */
  onAnswer: () => void = () => {};
  /** Called once if the process dies, hangs or talks nonsense. */
  onLost: (error: SimgateError, hadOpenRequest: boolean) => void = () => {};
  /** Rejects if the process ends, or takes too long, without connecting. */
  readonly connected: Promise<void>;

  private readonly child: Child;
  private socket: Socket | undefined;
  private openRequest: readonly Call[] | undefined;
  private sentAt = 0;
  private answer: Answer | undefined;
  private lastNextTime = 0;
  private loss: SimgateError | undefined;
  /** It ended by itself while passive, and stays passive. */
  private hasRetired = false;
  private isClosing = false;
  private readonly answerDeadline = new Deadline((seconds) => this.timeOut(seconds));
  private readonly frameDeadline = new Deadline(() => this.garbled('it began a frame and never finished it'));
  private readonly frames = new FrameReader((frame) => this.accept(decodeResponse(frame)));

  constructor(
    { command, cwd, env }: Command,
    private readonly options: ProcessOptions = {},
  ) {
    const folder = socketFolder();
    const path = join(folder.path, 's');
    const server = createServer({ pauseOnConnect: true }).listen(path);
    const release = (): void => {
      server.close();
      folder.remove();
    };
    try {
      this.child = new Child(command, {
        cwd,
        env: { ...withPythonKit(env), SIMGATE_SOCKET: path },
        onLine: options.onLine,
      });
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

  send(calls: readonly Call[]): void {
    this.openRequest = calls;
    if (this.loss || this.hasRetired) return this.answerInItsPlace();
    const frame = encodeRequest(calls);
    const { timeout } = this.options;
    if (timeout !== undefined && !this.isClosing) {
      this.answerDeadline.set(calls[0].kind === 'init' ? Math.max(timeout, LEAST_START_SECONDS) : timeout);
    }
    this.roundTrips++;
    this.sentAt = performance.now();
    writeAtOnce(this.socket!, frame);
  }

  takeAnswer(): Answer | undefined {
    const { answer } = this;
    this.answer = undefined;
    return answer;
  }

  /** `send` and its answer. A failure is in the answer, not thrown. */
  request(calls: readonly Call[]): Promise<Answer> {
    return new Promise((resolve) => {
      this.onAnswer = () => resolve(this.takeAnswer()!);
      this.send(calls);
    });
  }

  /** Closes the socket without a word, as a host that dies would. */
  hangUp(): void {
    this.isClosing = true;
    this.socket?.destroy();
  }

  kill(): Promise<Ending> {
    this.isClosing = true;
    this.child.kill();
    return this.child.ended;
  }

  /** Asks it to close if it is listening, and in any case leaves nothing running. Returns what went wrong. */
  async close(): Promise<SimgateError | undefined> {
    const isListening = this.socket?.writable && !this.openRequest && !this.loss && !this.hasRetired;
    let failure: SimgateError | undefined;
    this.isClosing = true;
    if (isListening) {
      this.answerDeadline.set(Math.max(this.options.timeout ?? 0, CLOSE_SECONDS));
      ({ failure } = await this.request([{ kind: 'close' }]));
      this.socket!.end();
    }
    const lingering = setTimeout(() => this.child.kill(), isListening ? EXIT_SECONDS * 1000 : 0);
    await this.child.ended;
    clearTimeout(lingering);
    this.socket?.destroy();
    return failure;
  }

  private listen(accepted: Socket): void {
    const socket = (this.socket = readAccepted(accepted, (chunk) => this.read(chunk)));
    // Its exit status says more than a broken pipe does, so that is given time to come.
    socket.on('error', () => {});
    socket.on('close', () => {
      const hungUp = (): void => this.lose(new RunError(`its process closed the connection${this.child.logTail}`));
      const timer = setTimeout(hungUp, EXIT_SECONDS * 1000);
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

  private accept(answer: Answer): void {
    const calls = this.openRequest;
    if (calls === undefined) throw new Error('it answered a request that was never made');
    const lacking = answer.failure ? undefined : missingPart(calls, answer);
    if (lacking) throw new Error(`its answer has no ${lacking}`);
    this.busyMilliseconds += performance.now() - this.sentAt;
    this.lastNextTime = answer.nextTime ?? this.lastNextTime;
    for (const warning of answer.warnings) this.options.onWarning?.(warning);
    this.finishRequest(answer);
  }

  private finishRequest(answer: Answer): void {
    this.answerDeadline.clear();
    this.openRequest = undefined;
    this.answer = answer;
    this.onAnswer();
  }

  private answerInItsPlace(): void {
    this.finishRequest({ outputs: [], warnings: [], nextTime: Infinity, failure: this.loss });
  }

  private noteEnd({ description, isClean, startError }: Ending): void {
    if (isClean && !this.loss && (this.lastNextTime === Infinity || this.isClosing)) {
      this.hasRetired = true;
      if (!this.isClosing)
        this.options.onWarning?.('its process has ended; it stays passive and ignores further input');
      if (this.openRequest) this.answerInItsPlace();
      return;
    }
    const when = this.socket ? '' : ' before it connected';
    const hint = !isClean
      ? undefined
      : this.socket
        ? 'A model that is done gives Infinity as its next time, and waits to be closed.'
        : 'A plugin connects to the socket named by SIMGATE_SOCKET. `simgate new` writes one that does.';
    this.lose(startError ?? new RunError(`its process ${description}${when}${this.child.logTail}`, { hint }));
  }

  private timeOut(seconds: number): void {
    const what = this.socket ? 'answer' : 'connect to the socket named by SIMGATE_SOCKET';
    const hint = 'If it is slow rather than hung, raise its timeout.';
    this.lose(new RunError(`it did not ${what} within ${seconds} s${this.child.logTail}`, { hint }));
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
    const hadOpenRequest = this.openRequest !== undefined;
    if (hadOpenRequest) this.answerInItsPlace();
    if (!this.isClosing || !this.socket) this.onLost(error, hadOpenRequest);
  }
}

/** Lets any Python plugin `import simgate` with nothing to install or copy. */
function withPythonKit(env: Record<string, string> = {}): Record<string, string> {
  const paths = [env.PYTHONPATH ?? process.env.PYTHONPATH, packagePath('plugins/sdk/python')];
  return { ...env, PYTHONPATH: paths.filter(Boolean).join(delimiter) };
}

function missingPart(calls: readonly Call[], answer: Answer): string | undefined {
  for (const { kind } of calls) {
    if (kind === 'next' && answer.nextTime === undefined) return 'next time';
    if (kind === 'init' && answer.description === undefined) return 'description';
    if (kind === 'runAhead' && answer.progress === undefined) return 'progress';
  }
  return undefined;
}
