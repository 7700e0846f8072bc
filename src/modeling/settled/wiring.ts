import { InputError, suggest } from '../../protocol/errors.js';
import type { Port } from '../../protocol/plugin.js';
import type { Value } from '../../protocol/values.js';
import { checkTypes } from '../../scenario/link-types.js';
import type { Group } from '../../scenario/types.js';
import { unitConversion } from '../../units/index.js';
import type { Side } from '../composition.js';
import { valueAt, type Signal } from '../polynomial.js';
import type { Message, SettledMember } from './member.js';

/** Where messages come from: a member, or the outside of the group. */
export interface Source {
  outputs: readonly Message[];
}

export interface Wire {
  source: Source;
  from: number;
  to: number;
  convert(value: Value): Value;
}

/** What the wires carry now: in the order of the wires, then of emission. */
export function gather(wires: readonly Wire[]): Message[] {
  const messages: Message[] = [];
  for (const { source, from, to, convert } of wires) {
    for (const [port, value, isEarly] of source.outputs) {
      if (port === from) messages.push([to, convert(value), isEarly]);
    }
  }
  return messages;
}

/** The links and ports of a settled group, resolved to its members. */
export class Wiring {
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  /** The wires to the group's outputs. */
  readonly leaving: Wire[] = [];
  private readonly arriving: Map<SettledMember, Wire[]>;
  private readonly receivers: Map<SettledMember, Set<SettledMember>>;

  constructor(
    group: Group,
    private readonly members: readonly SettledMember[],
    outside: Source,
    warn: (message: string) => void,
  ) {
    this.arriving = new Map(members.map((member) => [member, []]));
    this.receivers = new Map(members.map((member) => [member, new Set()]));
    for (const [name, references] of Object.entries(group.inputs ?? {})) {
      const ends = [references].flat().map((reference) => this.find(reference, 'inputs'));
      const port = ownPort(name, ends);
      const from = this.inputs.push(port) - 1;
      for (const end of ends) {
        this.wiresTo(end.member).push({
          source: outside,
          from,
          to: end.index,
          convert: converter(port, end.port, warn),
        });
      }
    }
    for (const link of group.links ?? []) {
      const [from, to] = [this.find(link.from, 'outputs'), this.find(link.to, 'inputs')];
      const convert = converter(from.port, to.port, warn);
      this.wiresTo(to.member).push({ source: from.member, from: from.index, to: to.index, convert });
      this.receiversOf(from.member).add(to.member);
    }
    for (const [name, references] of Object.entries(group.outputs ?? {})) {
      const ends = [references].flat().map((reference) => this.find(reference, 'outputs'));
      const port = ownPort(name, ends);
      const to = this.outputs.push(port) - 1;
      for (const end of ends) {
        this.leaving.push({ source: end.member, from: end.index, to, convert: converter(end.port, port, warn) });
      }
    }
  }

  wiresTo(member: SettledMember): Wire[] {
    return this.arriving.get(member)!;
  }

  receiversOf(member: SettledMember): Set<SettledMember> {
    return this.receivers.get(member)!;
  }

  /** The members in stages, each after all that feed it. The members of a loop share a stage. */
  stages(): SettledMember[][] {
    const byReach: SettledMember[][] = [];
    for (const member of this.members) {
      const reached = new Set([member]);
      for (const next of reached) this.receiversOf(next).forEach((receiver) => reached.add(receiver));
      (byReach[reached.size] ??= []).push(member);
    }
    // A member reaches all that its receivers do, and more unless they are in a loop with it.
    return byReach.filter(Boolean).reverse();
  }

  /** A loop among these members, with its first member again at the end. */
  loopAmong(among: ReadonlySet<SettledMember>): SettledMember[] {
    for (const first of [...among].sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const paths = new Map([[first, [first]]]);
      for (const [member, path] of paths) {
        for (const next of this.receiversOf(member)) {
          if (next === first) return [...path, first];
          if (among.has(next) && !paths.has(next)) paths.set(next, [...path, next]);
        }
      }
    }
    return [...among];
  }

  private find(reference: string, side: Side): { member: SettledMember; index: number; port: Port } {
    for (const member of this.members) {
      const index = member.ports[side].findIndex(({ name }) => `${member.name}.${name}` === reference);
      if (index >= 0) return { member, index, port: { ...member.ports[side][index], name: reference } };
    }
    const valid = this.members.flatMap((member) => member.ports[side].map(({ name }) => `${member.name}.${name}`));
    throw new InputError(`"${reference}" is none of the members' ${side}`, { hint: suggest(String(reference), valid) });
  }
}

/** A port of the group is like the first that it stands for, but loses no slopes and refuses no value of theirs. */
function ownPort(name: string, ends: readonly { port: Port }[]): Port {
  const types = new Set(ends.map(({ port }) => port.type));
  const type = types.size === 1 ? [...types][0] : types.has('signal') ? 'signal' : undefined;
  return { ...ends[0]?.port, name, type };
}

/** As on any other link, units are converted, and only a signal port gets more of a signal than its value. */
function converter(from: Port, to: Port, warn: (message: string) => void): (value: Value) => Value {
  checkTypes(from, to);
  const units = unitConversion(from, to, warn);
  const isSignal = from.type === 'signal';
  return (sent) => {
    const value = isSignal && to.type !== 'signal' ? valueAt(sent as Signal, 0) : sent;
    if (!units) return value;
    const convert = (item: Value, isSlope = false) =>
      typeof item === 'number' ? item * units.scale + (isSlope ? 0 : units.offset) : item;
    return Array.isArray(value) ? value.map((item, i) => convert(item, isSignal && i > 0)) : convert(value);
  };
}
