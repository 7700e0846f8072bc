// How a plugin offers to run several of its models as one continuous system, which the kernel sees as one model.
import type { Description, InitContext, Port } from './plugin.js';
import type { Coupling, Setup } from './setup.js';
import type { Value } from './values.js';

export type { Coupling };

/** The ports through which a model may join a system. Each is a continuous number, or a list of them. */
export interface JoinablePorts {
  inputs: Port[];
  outputs: Port[];
  /** Ports that hold their value on purpose, so that no coupling error is estimated for their links. */
  held?: string[];
  /** `held` is only presumed. A cycle of such models is estimated all the same, as they cannot all be controllers. */
  isPresumedHeld?: boolean;
  /** The system itself reads files of this member, so it runs on this member's host if it can. */
  hasPartInSystem?: boolean;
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
  /** For each link, the estimated coupling error, as a share of the signal's variation. Asked once, at the end. */
  linkErrors(): number[];
  close(): void;
}

/** The part of a member that runs in a process of its own, on the member's host. */
export interface MemberService {
  /** Answers `setup.callMember`, and may be async. A request can come from another machine: never run it as code. */
  call(request: unknown): unknown;
  close(): void | Promise<void>;
}

export interface SystemDefinition<Options> {
  /** Of these names, the ports that may join. It runs none of the model's code. */
  joinablePorts(member: SystemMember<Options>, names: { inputs: string[]; outputs: string[] }): Promise<JoinablePorts>;
  create(members: readonly SystemMember<Options>[], links: readonly SystemLink[]): System;
  /** Without this, no member can be isolated, or on another machine than its system. */
  serve?(member: SystemMember<Options>): MemberService | Promise<MemberService>;
}
