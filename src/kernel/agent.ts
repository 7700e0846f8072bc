import type { RemoteModel } from '../protocol/calls.js';
import type { Connection, FamilyPort } from '../protocol/family.js';
import type { Plugin, Port } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import type { Link } from './link.js';

/** Stands for one model in the kernel. This is what never changes; `Clocks` has the rest. */
export interface Agent {
  /** The place among this host's agents. */
  readonly index: number;
  readonly name: string;
  readonly inputs: readonly FamilyPort[];
  readonly outputs: readonly Port[];
  /** In ticks. */
  readonly lookahead: number;
  readonly confluent: boolean;
  /** The stage in which its events come, if it waits for its inputs. Otherwise 0. */
  readonly stage: number;
  /** Its rounds of that stage are those that leave `turn` when divided by `turns`. */
  readonly turn: number;
  readonly turns: number;
  readonly ticksPerUnit: number;
  /** By output index; undefined where nothing listens. */
  readonly outlets: (Outlet | undefined)[];
  /** One of these two is its model. */
  readonly plugin: Plugin | undefined;
  readonly process: RemoteModel | undefined;
  /** What its process is told of its links, if it belongs to a family. */
  readonly connection: Connection | undefined;
}

/** An output port that something listens to. */
export interface Outlet {
  readonly links: Link[];
  /** The recorder's channels. */
  readonly channels: number[];
  /** It carries polynomials, of which only the value is recorded. */
  isSignal: boolean;
}

export type Emit = (output: number, value: Value) => void;

/** The indices of the outputs that something listens to. */
export function observedOutputs({ outlets }: Agent): number[] {
  return [...outlets.keys()].filter((output) => outlets[output] !== undefined);
}
