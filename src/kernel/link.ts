import type { Port } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import type { Instant } from './instant.js';

/** What a link does to one event: it may change it, drop it or make several of it. */
export type Transform = (value: Value, tick: number) => Value[];

/** Makes one value for an input from the latest of each of its links, which it knows by their indices. */
export interface Combiner {
  take(link: number, value: Value, tick: number): void;
  /** Undefined while it cannot do without a link that has sent nothing. */
  result(tick: number): Value | undefined;
  /** Such a link, if others have sent. */
  readonly awaited: number | undefined;
}

/** What a link knows of an agent. */
export interface End {
  readonly index: number;
  readonly inputs: readonly Port[];
}

export interface LinkSettings {
  /** The place among the scenario's links, which orders simultaneous inputs. */
  index: number;
  /** An end on another host is undefined. */
  source: End | undefined;
  target: End | undefined;
  input: number;
  delay: number;
  transform?: Transform;
  /** If it is settled: the stage in which its sender has finished, and its last value leaves. Otherwise 0. */
  stage: number;
  /** Shared by the links into one input. */
  combiner?: Combiner;
  /** What it carries can come back to it within a tick. */
  isInCycle: boolean;
}

interface Letter {
  readonly tick: number;
  readonly microstep: number;
  readonly value: Value;
  next: Letter | undefined;
}

/** A mailbox between two agents: the papers' coupling artifact. Its delay is fixed, so mail stays in order. */
export class Link {
  readonly index: number;
  readonly source: End | undefined;
  readonly target: End | undefined;
  readonly input: number;
  readonly delay: number;
  readonly transform: Transform | undefined;
  readonly stage: number;
  readonly combiner: Combiner | undefined;
  readonly isInCycle: boolean;
  /** Its entry in the agenda, if it can hold mail for a later instant. */
  entry = -1;
  first: Letter | undefined = undefined;
  private last: Letter | undefined = undefined;
  /** A settled link has a second entry on its sender's host, for the value that it holds and when that is to leave. */
  heldEntry = -1;
  held: (Instant & { value: Value }) | undefined = undefined;

  constructor(settings: LinkSettings) {
    this.index = settings.index;
    this.source = settings.source;
    this.target = settings.target;
    this.input = settings.input;
    this.delay = settings.delay;
    this.transform = settings.transform;
    this.stage = settings.stage;
    this.combiner = settings.combiner;
    this.isInCycle = settings.isInCycle;
  }

  /** It only hands a value over, here and now. */
  get isDirect(): boolean {
    return this.target !== undefined && !this.isMailbox && !this.transform;
  }

  /** Its values wait on this host for a later instant. */
  get isMailbox(): boolean {
    return this.target !== undefined && (this.delay > 0 || this.stage > 0 || this.source === undefined);
  }

  post(tick: number, microstep: number, value: Value): void {
    const letter: Letter = { tick, microstep, value, next: undefined };
    if (this.last === undefined) this.first = letter;
    else this.last.next = letter;
    this.last = letter;
  }

  take(): Value {
    const letter = this.first!;
    this.first = letter.next;
    if (this.first === undefined) this.last = undefined;
    return letter.value;
  }
}
