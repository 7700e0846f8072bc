import type { Ending } from '../platform/child.js';
import { socketAddress } from '../platform/scratch.js';
import { writeAtOnce } from '../platform/socket.js';
import type { Command } from '../protocol/definition.js';
import { toSimgateError, type SimgateError } from '../protocol/errors.js';
import { ConnectedProcess, type ProcessOptions } from './connected-process.js';
import { FrameKind, memberFrame, openReply } from './member-frames.js';

/** The way to a system's member in a process of its own, on this host or another. One request is open at a time. */
export interface MemberLine {
  send(request: Uint8Array, isStarting: boolean): void;
  /** Returns what went wrong. */
  close(): Promise<SimgateError | undefined>;
  /** On this host, its system can also call it straight, which saves two of four turns between threads. */
  readonly direct?: DirectWay;
}

export interface DirectWay {
  /** Of its socket. */
  path: string;
  timeout: number | undefined;
  /** Ends it for not answering. */
  timeOut(): void;
  kill(): void;
}

export interface MemberListener {
  onReply(reply: Uint8Array): void;
  /** Its process has died or hung. No reply follows. */
  onLost(error: SimgateError): void;
}

/** A member's process on this host. It passes requests and replies on unread. */
export class MemberProcess extends ConnectedProcess implements MemberLine {
  readonly direct: DirectWay;
  private takeReply: ((reply: Uint8Array | undefined) => void) | undefined;
  private readonly passOn = (reply: Uint8Array | undefined): void => reply && this.listener.onReply(reply);

  constructor(
    command: Command,
    options: ProcessOptions,
    private readonly listener: MemberListener,
  ) {
    const { path, remove } = socketAddress();
    super({ ...command, env: { SIMGATE_DIRECT_SOCKET: path } }, options, Infinity);
    void this.ended.then(remove);
    const { timeout } = options;
    this.direct = { path, timeout, timeOut: () => this.timeOut(timeout!), kill: () => void this.kill() };
    this.connected.then(
      () => (this.onLost = listener.onLost),
      (error: SimgateError) => this.isClosing || listener.onLost(error),
    );
  }

  send(request: Uint8Array, isStarting: boolean): void {
    const frame = memberFrame(FrameKind.Request, request);
    const write = (): void => {
      if (this.loss) return;
      this.limitAnswer(isStarting);
      writeAtOnce(this.socket!, frame);
    };
    this.takeReply = this.passOn;
    if (this.socket) write();
    else this.connected.then(write, () => {});
  }

  close(): Promise<SimgateError | undefined> {
    return this.shutDown(this.takeReply || this.isClosing ? undefined : () => this.takeLeave());
  }

  protected accept(frame: Buffer): void {
    if (frame[0] === FrameKind.Warning) return this.options.onWarning?.(frame.toString('utf8', 1));
    if (frame[0] !== FrameKind.Reply || !this.takeReply) throw new Error('it answered a request that was never made');
    this.answerDeadline.clear();
    this.finishRequest(new Uint8Array(frame.subarray(1)));
  }

  protected failOpenRequest(): boolean {
    const wasOpen = this.takeReply !== undefined;
    this.finishRequest(undefined);
    return wasOpen;
  }

  protected override noteEnd(ending: Ending): void {
    if (!this.isClosing || this.takeReply || !this.socket) super.noteEnd(ending);
  }

  private finishRequest(reply: Uint8Array | undefined): void {
    const { takeReply } = this;
    this.takeReply = undefined;
    takeReply?.(reply);
  }

  private async takeLeave(): Promise<SimgateError | undefined> {
    const reply = await new Promise<Uint8Array | undefined>((resolve) => {
      this.takeReply = resolve;
      writeAtOnce(this.socket!, memberFrame(FrameKind.Close));
    });
    try {
      return reply ? void openReply(reply) : this.loss;
    } catch (error) {
      return toSimgateError(error);
    }
  }
}
