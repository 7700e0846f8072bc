// How a plugin offers to run several of its models as one continuous system, which the kernel sees as one model.
import type { Setup } from './definition.js';
import type { Description, InitContext, Port } from './plugin.js';
import type { Value } from './values.js';

/** The scenario's `coupling`. With a tolerance, the system chooses its own steps. */
export interface Coupling {
  method: 'auto' | 'hold';
  tolerance?: number;
}

/** The ports through which a model may join a system. Each is a single continuous number. */
export interface JoinablePorts {
  inputs: Port[];
  outputs: Port[];
}

/** A link inside a system. It has no delay, and gives `scale * value + offset`. */
export interface SystemLink {
  /** `member` is an index into the system's members. */
  from: { member: number; port: string };
  to: { member: number; port: string };
  scale: number;
  offset: number;
  /** Needed where several links lead to one input. Then all of that input's links are inside the system. */
  combine?: 'sum' | 'mean' | 'min' | 'max';
}

export interface SystemMember<Options> {
  options: Options;
  setup: Setup;
}

/** As a Plugin, but for the following. Its times are in the time unit of its first member. */
export interface System {
  /**
   * One context and one description for each member. A context lists only what the kernel brings and takes: the ports
   * of the links inside are not among its `linkedInputs` and `observedOutputs`, but are described all the same.
   * A system is always `confluent`, and has no lookahead.
   */
  init(contexts: readonly InitContext[]): Promise<Description[]>;
  getNextInternalEventTime(): number;
  processInternalEvent(time: number): void;
  /** Outputs are numbered through the members' descriptions, in order. */
  collectOutputs(emit: (output: number, value: Value) => void): void;
  /** `port` is MEMBER.PORT, with the member's name from its context. */
  processExternalEvent(value: Value, time: number, port: string): void;
  /** The member to blame for what a call has thrown. */
  readonly activeMember: number;
  /** For each link, the estimated coupling error so far, as a share of the signal's variation. */
  linkErrors(): number[];
  close(): void;
}

export interface SystemDefinition<Options> {
  /** Of these names, the ports that may join. It runs none of the model's code. */
  joinablePorts(member: SystemMember<Options>, names: { inputs: string[]; outputs: string[] }): Promise<JoinablePorts>;
  create(members: readonly SystemMember<Options>[], links: readonly SystemLink[]): System;
}
