// The plugin under test, and one conversation with it.
import type { Answer, Call } from '../protocol/calls.js';
import type { Command } from '../protocol/definition.js';
import { checkDescription, type CheckedDescription } from '../protocol/description.js';
import { InputError, isInputError, messageOf, type SimgateError } from '../protocol/errors.js';
import { PROTOCOL_VERSION } from '../protocol/plugin.js';
import { toTick, toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { PluginProcess } from '../transport/plugin-process.js';
import { Violation, type CheckName } from './verdict.js';

const TICKS_PER_SECOND = 1e9;

export const tickAt = (time: number): number => toTick(time, TICKS_PER_SECOND);
export const timeAt = (tick: number): number => toTime(tick, TICKS_PER_SECOND);

export interface Subject {
  command: Command;
  parameters: Record<string, Value>;
  /** Values that an input is known to take, by its name. */
  samples: ReadonlyMap<string, readonly Value[]>;
  /** Simulated seconds. */
  stop: number;
  /** Wall-clock seconds to connect, and for each answer. */
  timeout: number;
  /** Wall-clock seconds to exit, where a check needs more than a run allows. */
  exitSeconds?: number;
}

/** The plugin answered with a failure, as the protocol lets it. */
export class Refusal extends Error {
  constructor(failure: SimgateError) {
    super([failure.message, failure.trace].filter(Boolean).join('\n'));
  }
}

/** A fresh process that has answered `init`. */
export class Session {
  description!: CheckedDescription & { canRunAhead: boolean };
  private loss: SimgateError | undefined;

  private constructor(
    readonly process: PluginProcess,
    private readonly blamed: CheckName,
  ) {}

  /** `blamed` is the check that fails if the process dies, hangs or talks nonsense. */
  static async use<T>(subject: Subject, blamed: CheckName, work: (session: Session) => Promise<T>): Promise<T> {
    const { command, timeout, exitSeconds } = subject;
    const session = new Session(new PluginProcess(command, { timeout, exitSeconds }), blamed);
    try {
      await session.start(subject);
      return await work(session);
    } finally {
      await session.leave();
    }
  }

  get allOutputs(): number[] {
    return this.description.outputs.map((_, index) => index);
  }

  /** The answer, which may hold a failure. */
  async request(...calls: Call[]): Promise<Answer> {
    const answer = await this.process.request(calls);
    if (this.loss) throw new Violation(this.blamed, this.loss.message);
    return answer;
  }

  async ask(...calls: Call[]): Promise<Answer> {
    const answer = await this.request(...calls);
    if (answer.failure) throw new Refusal(answer.failure);
    return answer;
  }

  private async start({ parameters, samples, stop }: Subject): Promise<void> {
    await this.process.connected.catch((error: unknown) => {
      throw isInputError(error) ? new InputError(error.message) : new Violation('start', messageOf(error));
    });
    this.process.onLost = (error) => (this.loss = error);
    const { description, failure } = await this.request({
      kind: 'init',
      version: PROTOCOL_VERSION,
      context: {
        name: 'model',
        parameters,
        start: 0,
        stop,
        seed: 1,
        ticksPerUnit: TICKS_PER_SECOND,
        timeUnit: 1,
        linkedInputs: [...samples.keys()],
        observedOutputs: [],
        observesAll: true,
      },
    });
    if (failure && isInputError(failure)) {
      const hint = [failure.hint, 'Give it parameters with --set NAME=VALUE.'].filter(Boolean).join(' ');
      throw new InputError(`the plugin refused to start: ${failure.message}`, { hint });
    }
    if (failure) throw new Violation('start', `init failed: ${new Refusal(failure).message}`);
    if (description?.version !== PROTOCOL_VERSION) {
      throw new Violation('start', `it declares protocol version ${description?.version}, not ${PROTOCOL_VERSION}`);
    }
    try {
      this.description = { ...checkDescription(description), canRunAhead: description.canRunAhead };
    } catch (error) {
      throw new Violation('start', messageOf(error));
    }
  }

  /** Lets it release what it holds, but does not wait long: how it ends is a check of its own. */
  private async leave(): Promise<void> {
    const impatience = setTimeout(() => void this.process.kill(), LEAVE_MILLISECONDS);
    await this.process.close();
    clearTimeout(impatience);
  }
}

const LEAVE_MILLISECONDS = 1000;
