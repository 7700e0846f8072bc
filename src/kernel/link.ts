import type { Value } from '../protocol/values.js';
import type { Agent } from './agent.js';

/** What a link does to one event: it may change it, drop it or make several of it. */
export type Transform = (value: Value, tick: number) => Value[];

export interface LinkSettings {
  /** The place among the scenario's links, which orders simultaneous inputs. */
  index: number;
  /** An end on another host is undefined. */
  source: Agent | undefined;
  target: Agent | undefined;
  input: number;
  delay: number;
  transform?: Transform;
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
  readonly source: Agent | undefined;
  readonly target: Agent | undefined;
  readonly input: number;
  readonly delay: number;
  readonly transform: Transform | undefined;
  /** Its entry in the agenda, if it can hold mail for a later instant. */
  entry = -1;
  first: Letter | undefined = undefined;
  private last: Letter | undefined = undefined;

  constructor(settings: LinkSettings) {
    this.index = settings.index;
    this.source = settings.source;
    this.target = settings.target;
    this.input = settings.input;
    this.delay = settings.delay;
    this.transform = settings.transform;
  }

  /** It only hands a value over, here and now. */
  get isDirect(): boolean {
    return this.source !== undefined && this.target !== undefined && this.delay === 0 && !this.transform;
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
