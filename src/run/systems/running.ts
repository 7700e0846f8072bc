import { checkDescription, type CheckedDescription } from '../../protocol/description.js';
import { toSimgateError, type SimgateError } from '../../protocol/errors.js';
import type { InitContext, Plugin, Port } from '../../protocol/plugin.js';
import type { System, SystemLink, SystemMember } from '../../protocol/system.js';
import type { Value } from '../../protocol/values.js';
import type { ModelPlan } from '../../scenario/plan.js';
import type { ModelFactory } from '../models/factory.js';

type Emit = (output: number, value: Value) => void;

/** All that it takes to start a system. The lists go by member. */
export interface SystemOrder {
  models: ModelPlan[];
  contexts: Omit<InitContext, 'warn'>[];
  links: SystemLink[];
  /** The scenario's. */
  seed: number;
}

/** What a host needs of a system, in its own thread or another, beyond the kernel's calls. */
export interface SystemRunner {
  /** The member to blame for a failure. Undefined if it is no single member's. */
  readonly activeMember: number | undefined;
  /** By member. */
  readonly externalEvents: readonly number[];
  /** After the last event of a whole run. Gives the error of each link. */
  finish(): Promise<number[]>;
}

/** Why a system could not start. */
export class MemberFailure extends Error {
  constructor(
    readonly member: number,
    readonly error: SimgateError,
  ) {
    super(error.message);
  }
}

/** The ports of all members in order, each as MEMBER.PORT. */
export function describeAsOne(
  members: readonly { name: string }[],
  descriptions: readonly CheckedDescription[],
): CheckedDescription {
  const portsOf = (side: 'inputs' | 'outputs'): Port[] =>
    descriptions.flatMap((description, member) =>
      description[side].map((port) => ({ ...port, name: `${members[member].name}.${port.name}` })),
    );
  const waitForInputs = descriptions.some((description) => description.waitForInputs);
  return {
    inputs: portsOf('inputs'),
    outputs: portsOf('outputs'),
    lookahead: 0,
    confluent: true,
    waitForInputs,
    variables: [],
  };
}

/** For each input of the system as one, its member. */
export function receiversOf(descriptions: readonly CheckedDescription[]): number[] {
  return descriptions.flatMap(({ inputs }, member) => inputs.map(() => member));
}

export interface StartOptions {
  /** By member: the way to reach it, if it runs elsewhere. */
  callers?: readonly (((request: unknown) => unknown) | undefined)[];
  onCreated?: (system: System) => void;
}

/** Rejects with a MemberFailure, and has then closed the system. */
export async function startSystem(
  { models, contexts, links, seed }: SystemOrder,
  factory: ModelFactory,
  { callers, onCreated }: StartOptions = {},
): Promise<RunningSystem> {
  let system: System | undefined;
  /** Undefined while the system knows better. */
  let culprit: number | undefined;
  try {
    const members: SystemMember<unknown>[] = [];
    for (culprit = 0; culprit < models.length; culprit++) {
      const { options, setup } = await factory.memberOf(models[culprit], seed);
      members.push({ options, setup: { ...setup, callMember: callers?.[culprit] } });
    }
    culprit = undefined;
    system = (await factory.systemsOf(models[0], true))!.create(members, links);
    onCreated?.(system);
    const warnerOf = (name: string) => (message: string) => factory.messages.warn(String(message), name);
    const described = await system.init(contexts.map((context) => ({ ...context, warn: warnerOf(context.name) })));
    const descriptions = models.map((_, member) => checkDescription(described?.[(culprit = member)]));
    return new RunningSystem(system, models, descriptions);
  } catch (error) {
    const member = culprit ?? system?.activeMember ?? 0;
    try {
      system?.close();
    } catch {
      // The first failure is the one to tell.
    }
    throw new MemberFailure(member in models ? member : 0, toSimgateError(error));
  }
}

/** A system that has started in this thread, as the one model that the kernel sees. */
export class RunningSystem implements Plugin, SystemRunner {
  readonly externalEvents: number[];
  private readonly description: CheckedDescription;
  private readonly receivers: Map<string, number>;
  /** Stays set when the system throws, which tells its failures from those of the kernel or a link. */
  private isInSystem = false;
  private emit: Emit = () => {};

  constructor(
    private readonly system: System,
    members: readonly { name: string }[],
    readonly descriptions: readonly CheckedDescription[],
  ) {
    this.description = describeAsOne(members, descriptions);
    this.externalEvents = members.map(() => 0);
    this.receivers = new Map(receiversOf(descriptions).map((member, i) => [this.description.inputs[i].name, member]));
  }

  get activeMember(): number | undefined {
    return this.isInSystem ? this.system.activeMember : undefined;
  }

  init(): CheckedDescription {
    return this.description;
  }

  getNextInternalEventTime(): number {
    this.isInSystem = true;
    const time = this.system.getNextInternalEventTime();
    this.isInSystem = false;
    return time;
  }

  processInternalEvent(time: number): void {
    this.isInSystem = true;
    this.system.processInternalEvent(time);
    this.isInSystem = false;
  }

  getOutputEvent(): undefined {
    return undefined;
  }

  collectOutputs(emit: Emit): void {
    this.emit = emit;
    this.isInSystem = true;
    this.system.collectOutputs(this.emitOutside);
    this.isInSystem = false;
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.externalEvents[this.receivers.get(port)!]++;
    this.isInSystem = true;
    this.system.processExternalEvent(value, time, port);
    this.isInSystem = false;
  }

  async finish(): Promise<number[]> {
    this.isInSystem = true;
    return this.system.linkErrors();
  }

  close(): void {
    this.isInSystem = true;
    this.system.close();
  }

  private readonly emitOutside: Emit = (output, value) => {
    this.isInSystem = false;
    this.emit(output, value);
    this.isInSystem = true;
  };
}
