import { MessageChannel, Worker } from 'node:worker_threads';
import { packagePath } from '../../platform/package-path.js';
import type { Answer, Call } from '../../protocol/calls.js';
import type { CheckedDescription } from '../../protocol/description.js';
import { errorFromData, RunError, toSimgateError, type SimgateError } from '../../protocol/errors.js';
import { fromClonable, toClonable } from '../../protocol/records.js';
import { CLOSE_SECONDS, RAISE_TIMEOUT } from '../../transport/connected-process.js';
import type { MemberLine, MemberListener } from '../../transport/member-process.js';
import { withinMilliseconds } from '../cancellation.js';
import type { WatchedModel } from '../models/watched-model.js';
import type { Messages } from '../log.js';
import { Activity, Doing } from './activity.js';
import { MemberFailure, receiversOf, type SystemOrder, type SystemRunner } from './running.js';
import type { Fault, FromThread, ThreadOrder, ToThread } from './thread-messages.js';

export interface ThreadSettings {
  order: SystemOrder;
  /** By member: how to reach it, if it is to run elsewhere. */
  openers: readonly (((listener: MemberListener) => MemberLine) | undefined)[];
  /** The limit on the system's own work between two requests, and the member to blame. */
  timeout: { seconds: number; member: number } | undefined;
  folder: string;
  messages: Messages;
}

/** For a system that is in the middle of a call when the run is cut short, and for a thread to end. */
const GRACE_MILLISECONDS = 500;

/**
 * A system with members in other processes or on other machines. It runs in a thread of its own, where it may block,
 * and this thread watches it and relays what goes to other machines. So signals, timeouts and the other hosts are served all the while.
 */
export class SystemThread implements WatchedModel, SystemRunner {
  readonly canRunAhead = true;
  readonly externalEvents: number[];
  /** The members' descriptions. Rejects with a MemberFailure. */
  readonly started: Promise<readonly CheckedDescription[]>;
  activeMember: number | undefined;
  busyMilliseconds = 0;
  onAnswer: () => void = () => {};
  onLost: WatchedModel['onLost'] = () => {};

  private readonly worker: Worker;
  private readonly lines: (MemberLine | undefined)[];
  private readonly replies = new MessageChannel();
  private readonly signal = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly activity = new Activity();
  private readonly stopWatching: () => void;
  private relayedCalls = 0;
  /** Members that will not reply again. */
  private readonly gone = new Set<number>();
  private state: 'starting' | 'idle' | 'busy' | 'closing' | 'ended' = 'starting';
  private receivers: number[] = [];
  private awaitedMember: number | undefined;
  private sentAt = 0;
  private answer: Answer | undefined;
  private loss: SimgateError | undefined;
  private linkErrors: number[] = [];
  private closing: Promise<SimgateError | undefined> | undefined;
  /** Ends the wait for the start or for the close. */
  private settle: (failure?: SimgateError, descriptions?: readonly CheckedDescription[]) => void = () => {};

  constructor(private readonly settings: ThreadSettings) {
    const { order, openers, folder } = settings;
    this.externalEvents = order.models.map(() => 0);
    this.started = new Promise((resolve, reject) => {
      this.settle = (failure, descriptions) =>
        failure ? reject(new MemberFailure(this.activeMember ?? 0, failure)) : resolve(descriptions!);
    });
    this.lines = openers.map((open, member) =>
      open?.({ onReply: (reply) => this.reply(member, reply), onLost: (error) => this.loseMember(member, error) }),
    );
    const { port2: replies } = this.replies;
    const workerData: ThreadOrder = {
      system: order,
      isElsewhere: openers.map(Boolean),
      directPaths: this.lines.map((line) => line?.direct?.path),
      activity: this.activity.memory,
      folder,
      replies,
      signal: this.signal,
    };
    this.worker = new Worker(packagePath('dist/worker.js'), {
      workerData: toClonable(workerData),
      transferList: [replies],
      execArgv: [],
    })
      .on('message', (message: FromThread) => this.receive(message))
      .on('error', (error) => this.loseThread(toSimgateError(error)))
      .on('exit', (status) => this.loseThread(new RunError(`it exited with status ${status}`)));
    this.stopWatching = this.activity.watch((current, seconds) => this.checkLimits(current, seconds));
  }

  get roundTrips(): number {
    return this.relayedCalls + this.activity.directCalls;
  }

  send(calls: readonly Call[]): void {
    for (const call of calls) if (call.kind === 'external') this.externalEvents[this.receivers[call.port]]++;
    if (this.loss) return this.answerWith({ outputs: [], warnings: [], failure: this.loss });
    this.state = 'busy';
    this.sentAt = performance.now();
    this.post({ kind: 'calls', calls });
  }

  takeAnswer(): Answer | undefined {
    const { answer } = this;
    this.answer = undefined;
    return answer;
  }

  /** It closes here already, while the hosts of its members still listen. */
  async finish(): Promise<number[]> {
    await (this.closing ??= this.shutDown(true));
    return this.linkErrors;
  }

  close(): Promise<SimgateError | undefined> {
    return (this.closing ??= this.shutDown(false));
  }

  private async shutDown(isWhole: boolean): Promise<SimgateError | undefined> {
    const { state, settings } = this;
    let failure: SimgateError | undefined;
    this.stopWatching();
    if (state === 'idle' || state === 'busy') {
      this.state = 'closing';
      this.post({ kind: 'close', wantsLinkErrors: isWhole });
      const closed = new Promise<void>((resolve) => (this.settle = (error) => resolve(void (failure = error))));
      const seconds = Math.max(CLOSE_SECONDS, ...settings.order.models.map(({ timeout = 0 }) => timeout));
      if (isWhole) failure = new RunError(`it did not close within ${seconds} s`, { hint: RAISE_TIMEOUT });
      await withinMilliseconds(closed, state === 'busy' ? GRACE_MILLISECONDS : Math.min(2 ** 31 - 1, seconds * 1000));
      // One that is still at work would not hear the request to close.
      this.lines[this.activity.current]?.direct?.kill();
    }
    this.state = 'ended';
    const stopped = withinMilliseconds(this.worker.terminate(), GRACE_MILLISECONDS);
    const failures = await Promise.all(this.lines.map((line) => line?.close()));
    await stopped;
    this.replies.port1.close();
    if (!failure && failures.some(Boolean)) this.activeMember = failures.findIndex(Boolean);
    return failure ?? failures.find(Boolean);
  }

  private post(message: ToThread): void {
    this.worker.postMessage(toClonable(message));
  }

  private receive(message: FromThread): void {
    const { messages, order } = this.settings;
    if (this.state === 'ended') return;
    switch (message.kind) {
      case 'request':
        return this.relay(message.member, message.request);
      case 'warn':
      case 'log':
        // What follows from the loss of a member is no news.
        if ([...this.gone].some((member) => order.models[member].name === message.model)) return;
        return messages[message.kind](message.text, message.model);
      case 'started':
        this.state = message.fault ? 'ended' : 'idle';
        this.receivers = receiversOf(message.descriptions);
        return this.settle(this.failureOf(message.fault), message.descriptions);
      case 'answer':
        if (this.state !== 'busy') return;
        this.state = 'idle';
        this.busyMilliseconds += performance.now() - this.sentAt;
        if (this.loss) return;
        return this.answerWith({ ...fromClonable<Answer>(message.answer), failure: this.failureOf(message.fault) });
      case 'closed':
        this.linkErrors = message.linkErrors;
        return this.settle(this.failureOf(message.fault));
    }
  }

  /** A loss comes first, since the system may have caught it and failed later or not at all. */
  private failureOf(fault: Fault | undefined): SimgateError | undefined {
    if (this.loss || !fault) return this.loss;
    this.activeMember = fault.member;
    return errorFromData(fault.error);
  }

  private answerWith(answer: Answer): void {
    this.answer = answer;
    this.onAnswer();
  }

  private relay(member: number, request: Uint8Array | undefined): void {
    this.awaitedMember = member;
    if (this.gone.has(member)) return this.reply(member, null);
    if (!request) return;
    this.relayedCalls++;
    this.lines[member]!.send(request, this.state !== 'busy');
  }

  private reply(member: number, reply: Uint8Array | null): void {
    if (this.awaitedMember !== member) return;
    this.awaitedMember = undefined;
    this.replies.port1.postMessage(reply);
    Atomics.store(this.signal, 0, 1);
    Atomics.notify(this.signal, 0);
  }

  private checkLimits(current: number, seconds: number): void {
    if (this.state !== 'busy') return;
    const direct = this.lines[current]?.direct;
    const { timeout } = this.settings;
    if (seconds > (direct?.timeout ?? Infinity)) direct!.timeOut();
    if (current !== Doing.OwnWork || !timeout || seconds <= timeout.seconds) return;
    const error = new RunError(`it did not answer within ${timeout.seconds} s`, { hint: RAISE_TIMEOUT });
    this.loseThread(error, timeout.member);
  }

  private loseMember(member: number, error: SimgateError): void {
    this.gone.add(member);
    this.reply(member, null);
    this.lose(error, member);
  }

  private loseThread(error: SimgateError, member?: number): void {
    if (this.state === 'ended') return;
    this.lose(error, member);
    this.settle(this.loss);
    this.state = 'ended';
  }

  private lose(error: SimgateError, member: number | undefined): void {
    const { state } = this;
    if (this.loss || state === 'ended') return;
    this.loss = error;
    this.activeMember = member;
    if (state === 'starting') this.settle(error);
    if (state === 'busy') this.answerWith({ outputs: [], warnings: [], failure: error });
    if (state === 'busy' || state === 'idle') this.onLost(error, state === 'busy');
  }
}
