// The types behind scenario(), group() and settled(), by which a wrong link fails to compile.
import type { PluginClass } from '../protocol/plugin.js';
import type { Duration, Group, LinkEntry, ModelEntry, Operation } from '../scenario/types.js';
import type { Received } from './ports.js';

/** A model's entry, or just its plugin where that needs no other key. */
export type Member = ModelEntry | PluginClass | Group;
export type Members = Record<string, Member>;

export type Side = 'inputs' | 'outputs';

type PluginOf<M> = M extends { plugin: infer Plugin } ? Plugin : M;

/** What a helper says about a member, or undefined for one that is known only at run time, such as an FMU. */
type TypesOf<M> = 'types' extends keyof PluginOf<M> ? NonNullable<PluginOf<M>['types']> : undefined;

/** The type that a link sees. Signals and numbers link to each other, and `unknown` links to everything. */
type Linked<Spec, S extends Side> = Spec extends { carries: infer T }
  ? T
  : Spec extends 'any' | { type: 'any' }
    ? unknown
    : Spec extends 'signal' | { type: 'signal' }
      ? number
      : [Spec, S] extends ['record' | { type: 'record' }, 'inputs']
        ? object
        : [Spec, S] extends ['list' | { type: 'list' }, 'inputs']
          ? readonly unknown[]
          : Received<Spec>;

/** A model named `room{1..10}` is known by that name and by room1, room2 and so on. */
type Named<Name extends string> = Name extends `${infer Head}{${string}}${infer Tail}`
  ? `${Head}${bigint | `{${bigint}..${bigint}}`}${Named<Tail>}`
  : Name;

/** Every port on one side of the members, as a union of its MEMBER.PORT and its type. */
type Ends<M, S extends Side> = {
  [Name in keyof M & string]: TypesOf<M[Name]> extends Record<S, infer Specs>
    ? { [Port in keyof Specs & string]: { at: `${Named<Name>}.${Port}`; type: Linked<Specs[Port], S> } }[keyof Specs &
        string]
    : { at: `${Named<Name>}.${string}`; type: unknown };
}[keyof M & string];

export type Reference<M, S extends Side> = Ends<M, S>['at'];

type Takers<Input, T> = Input extends { at: infer At; type: infer Taken }
  ? unknown extends T
    ? At
    : [T] extends [Taken]
      ? At
      : never
  : never;

type LinksFrom<Output, Input> = Output extends { at: infer At; type: infer T }
  ? { from: At; to: Takers<Input, T> }
  : never;

/** Two ports whose types fit. */
export type DirectLink<M> = LinksFrom<Ends<M, 'outputs'>, Ends<M, 'inputs'>>;

/** Operations and `combine` may change a value's type, so such a link has only its names checked. */
type TransformingLink<M> = { from: Reference<M, 'outputs'>; to: Reference<M, 'inputs'> } & (
  | { operations: readonly Operation[] }
  | { combine: NonNullable<LinkEntry['combine']>; operations?: readonly Operation[] }
);

export type Link<M> = (DirectLink<M> | TransformingLink<M>) & {
  delay?: Duration;
  convert?: boolean;
  settled?: boolean;
};

type ParametersOf<M> = TypesOf<M> extends { parameters: infer Parameters } ? Parameters : Record<string, unknown>;

/** Lets lists and records that were written in place, and so inferred as read-only, stand for a parameter. */
type Loose<T> = T extends object ? { readonly [Key in keyof T]: Loose<T[Key]> } : T;

/** What the members' `parameters` must also be. */
export type CheckedParameters<M> = {
  [Name in keyof M]: M[Name] extends { parameters: infer Given }
    ? {
        parameters: {
          [Key in keyof Given]: Key extends keyof ParametersOf<M[Name]>
            ? unknown extends ParametersOf<M[Name]>[Key]
              ? unknown
              : Loose<ParametersOf<M[Name]>[Key]>
            : never;
        };
      }
    : unknown;
};

/** A group's own ports, each with the MEMBER.PORT or several that it stands for. */
export type Exposed<M, S extends Side> = Record<string, Reference<M, S> | readonly Reference<M, S>[]>;

type Each<T> = T extends readonly (infer Item)[] ? Item : T;
type EndsAt<End, At> = End extends { at: infer Own } ? (At extends Own ? End : never) : never;

/** An output sends what any of its sources sends, and an input takes only what all its receivers take. */
type Merged<End, S extends Side> = S extends 'outputs'
  ? End extends { type: infer T }
    ? T
    : never
  : (End extends { type: infer T } ? (value: T) => void : never) extends (value: infer All) => void
    ? All
    : never;

export type GroupPorts<M, Own, S extends Side> = {
  [Port in keyof Own]: { carries: Merged<EndsAt<Ends<M, S>, Each<Own[Port]>>, S> };
};

type ParameterEnds<M> = {
  [Name in keyof M & string]: {
    [Key in keyof ParametersOf<M[Name]> & string]: { at: `${Name}.${Key}`; type: ParametersOf<M[Name]>[Key] };
  }[keyof ParametersOf<M[Name]> & string];
}[keyof M & string];

/** A group's parameters are MEMBER.PARAMETER. */
export type GroupParameters<M> = { [End in ParameterEnds<M> as End['at']]: End['type'] };

export function toEntries(members: Members): Record<string, ModelEntry> {
  const isPlugin = (member: Member) => typeof member === 'function' || (member?.models && !('plugin' in member));
  const entries = Object.entries(members).map(([name, member]) => [
    name,
    isPlugin(member) ? { plugin: member } : member,
  ]);
  return Object.fromEntries(entries);
}
