// The models of another framework, which know their links. Only a program can be one; devs.proto explains the fields.
import type { Port, PortType } from './plugin.js';
import type { Value } from './values.js';

export interface Family {
  name: string;
  note: string;
  takesBatches: boolean;
}

export interface FamilyPort extends Port {
  persistent?: boolean;
  trigger?: boolean;
}

export interface Bundle {
  port: number;
  link: number;
}

export interface FamilyLink {
  id: number;
  fromModel: string;
  fromPort: string;
  toModel: string;
  toPort: string;
  delayTicks: number;
  weak: boolean;
  early: boolean;
  combine: string | undefined;
  initial: Value | undefined;
  type: PortType | undefined;
  persistent: boolean | undefined;
  trigger: boolean | undefined;
  bundle: Bundle | undefined;
}

export interface Connection {
  relatives: readonly { model: string; note: string }[];
  links: readonly FamilyLink[];
  observed: readonly number[];
}
