import {
  errorFromData,
  errorToData,
  inContext,
  RunError,
  toSimgateError,
  type SimgateError,
} from '../protocol/errors.js';
import { encodeMessage, type MemberMessage } from '../transport/host-messages.js';
import type { MemberLine, MemberListener } from '../transport/member-process.js';
import type { Network } from '../transport/network.js';

export interface RelaySettings {
  network: Network;
  titles: readonly string[];
  /** By model, as the scenario says. */
  hostOf: readonly number[];
  self: number;
}

type Launch = (model: number, listener: MemberListener) => MemberLine;

/** Joins systems on this host with their members on others, and members on this host, its guests, with their systems. */
export class MemberRelay {
  private readonly listeners = new Map<number, MemberListener & { onClosed?(failure?: SimgateError): void }>();
  private readonly guests = new Map<number, MemberLine | undefined>();
  private readonly closings: Promise<unknown>[] = [];
  private readonly early: [from: number, message: MemberMessage][] = [];
  private launch: Launch | undefined;
  private onRelease: () => void = () => {};
  private isClosed = false;

  constructor(private readonly settings: RelaySettings) {}

  get title(): string {
    return this.settings.titles[this.settings.self];
  }

  isElsewhere(model: number): boolean {
    return this.settings.hostOf[model] !== this.settings.self;
  }

  lineTo(model: number, listener: MemberListener): MemberLine {
    const host = this.settings.hostOf[model];
    this.listeners.set(model, listener);
    this.tell(host, { model, kind: 'open' });
    return {
      send: (data, isStarting) => this.tell(host, { model, kind: 'request', data, isStarting }),
      close: () =>
        new Promise((onClosed) => {
          if (this.isClosed) return onClosed(undefined);
          this.listeners.set(model, { ...listener, onClosed });
          this.tell(host, { model, kind: 'close' });
        }),
    };
  }

  /** Lets the systems on other hosts start and call these models. */
  admit(models: readonly number[], launch: Launch): void {
    for (const model of models) this.guests.set(model, undefined);
    this.launch = launch;
    for (const [from, message] of this.early.splice(0)) this.receive(from, message);
  }

  /** Resolves once their systems have closed all guests. */
  released(): Promise<void> {
    return new Promise((resolve) => {
      this.onRelease = () => this.guests.size === 0 && resolve();
      this.onRelease();
    });
  }

  receive(from: number, message: MemberMessage): void {
    if (this.isClosed) return;
    if (!this.launch && !this.listeners.has(message.model)) return void this.early.push([from, message]);
    const { model, kind, data = [], isStarting = false, failure } = message;
    const error = failure ? inContext(`on ${this.settings.titles[from]}`, errorFromData(failure)) : undefined;
    if (kind === 'open') this.open(from, model);
    else if (kind === 'request') this.guests.get(model)?.send(new Uint8Array(data), isStarting);
    else if (kind === 'close') this.closings.push(this.release(from, model));
    else if (kind === 'reply') this.listeners.get(model)?.onReply(new Uint8Array(data));
    else if (kind === 'lost') this.listeners.get(model)?.onLost(error!);
    else this.listeners.get(model)?.onClosed?.(error);
  }

  /** Gives up on the other hosts, which may have gone, and ends the guests that are left. */
  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    for (const listener of this.listeners.values()) {
      if (listener.onClosed) listener.onClosed();
      else listener.onLost(new RunError('the run has ended'));
    }
    const lines = [...this.guests.values()];
    await Promise.all([...this.closings, ...lines.map((line) => line?.close())]);
  }

  private open(from: number, model: number): void {
    if (!this.guests.has(model) || this.guests.get(model)) return;
    const onReply = (data: Uint8Array): void => this.tell(from, { model, kind: 'reply', data });
    const onLost = (error: SimgateError): void => this.tell(from, { model, kind: 'lost', failure: errorToData(error) });
    try {
      this.guests.set(model, this.launch!(model, { onReply, onLost }));
    } catch (error) {
      onLost(toSimgateError(error));
    }
  }

  private async release(from: number, model: number): Promise<void> {
    const line = this.guests.get(model);
    this.guests.set(model, undefined);
    const failure = await line?.close();
    this.tell(from, { model, kind: 'closed', failure: failure && errorToData(failure) });
    this.guests.delete(model);
    this.onRelease();
  }

  private tell(host: number, member: MemberMessage): void {
    if (!this.isClosed) this.settings.network.send(host, encodeMessage({ member }));
  }
}
