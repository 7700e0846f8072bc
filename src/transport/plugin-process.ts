import { delimiter } from 'node:path';
import type { Ending } from '../platform/child.js';
import { packagePath } from '../platform/package-path.js';
import { writeAtOnce } from '../platform/socket.js';
import type { Answer, Call, RemoteModel } from '../protocol/calls.js';
import { decodeResponse, encodeRequest } from '../protocol/codec.js';
import type { Command } from '../protocol/definition.js';
import type { SimgateError } from '../protocol/errors.js';
import { ConnectedProcess, type ProcessOptions } from './connected-process.js';

/** A plugin in a process of its own, which speaks devs.proto. */
export class PluginProcess extends ConnectedProcess implements RemoteModel {
  canRunAhead = false;
  hasFixedSchedule = false;
  roundTrips = 0;
  /** Wall-clock time with a request open. */
  busyMilliseconds = 0;
  /** Called when `takeAnswer` has something. */
  onAnswer: () => void = () => {};

  private openRequest: readonly Call[] | undefined;
  private sentAt = 0;
  private answer: Answer | undefined;
  private lastNextTime = 0;
  /** It ended by itself while passive, and stays passive. */
  private hasRetired = false;

  constructor(command: Command, options: ProcessOptions = {}) {
    super({ ...command, env: withPythonKit(command.env) }, options);
  }

  send(calls: readonly Call[]): void {
    this.openRequest = calls;
    if (this.loss || this.hasRetired) return this.answerInItsPlace();
    const frame = encodeRequest(calls);
    this.limitAnswer(calls[0].kind === 'init');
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

  /** Asks it to close if it is listening, and in any case leaves nothing running. Returns what went wrong. */
  close(): Promise<SimgateError | undefined> {
    if (this.openRequest || this.hasRetired) return this.shutDown();
    return this.shutDown(async () => (await this.request([{ kind: 'close' }])).failure);
  }

  protected accept(frame: Buffer): void {
    const answer = decodeResponse(frame);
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

  protected failOpenRequest(): boolean {
    if (!this.openRequest) return false;
    this.answerInItsPlace();
    return true;
  }

  protected override noteEnd(ending: Ending): void {
    const { isClean } = ending;
    if (isClean && !this.loss && (this.lastNextTime === Infinity || this.isClosing)) {
      this.hasRetired = true;
      if (!this.isClosing)
        this.options.onWarning?.('its process has ended; it stays passive and ignores further input');
      if (this.openRequest) this.answerInItsPlace();
      return;
    }
    const hint = !isClean
      ? undefined
      : this.socket
        ? 'A model that is done gives Infinity as its next time, and waits to be closed.'
        : 'A plugin connects to the socket named by SIMGATE_SOCKET. `simgate new` writes one that does.';
    super.noteEnd(ending, hint);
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
    if (kind === 'runBatch' && answer.batch === undefined) return 'batch';
  }
  return undefined;
}
