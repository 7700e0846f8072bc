import { inspect } from 'node:util';
import { InputError, RunError, suggest } from '../protocol/errors.js';
import type { Port } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import type { Polynomial, Signal } from './polynomial.js';

interface ValueTypes {
  any: Value;
  boolean: boolean;
  number: number;
  integer: number;
  string: string;
  bytes: Uint8Array;
  list: Value[];
  record: { [field: string]: Value };
  signal: Polynomial;
}

type TypeName = keyof ValueTypes;

export interface PortDetails {
  type: TypeName;
  unit?: string;
  /** Its events sample a quantity that also changes between them. */
  continuous?: boolean;
  /** It carries a difference, such as a rise in temperature, so no unit's offset applies. */
  relative?: boolean;
  /** Of an input: the model means to read it only now and then. A stepped model's inputs all are. */
  sampled?: boolean;
  /** Of an input that is held: its value until the first event. */
  initial?: unknown;
}

/** `carries` exists for the compiler only. */
export interface TypedPort<T> extends PortDetails {
  carries: T;
}

export type PortSpec = TypeName | PortDetails;
export type PortSpecs = Record<string, PortSpec>;
export type None = Record<never, never>;

type NameOf<Spec> = Spec extends { type: infer Name } ? Name : Spec;

/** What a model reads from a port. */
export type Received<Spec> = Spec extends { carries: infer T } ? T : ValueTypes[NameOf<Spec> & TypeName];

/** What a model may emit on a port. */
export type Emitted<Spec> = NameOf<Spec> extends 'signal' ? Signal : Received<Spec>;

/** The values that reached each input together, in the order of their links. A silent port has an empty list. */
export type Bag<Inputs> = { readonly [Name in keyof Inputs]: readonly Received<Inputs[Name]>[] };

/** A port that carries a type of your own: `port<Loaf>()`. */
export function port<T>(type: TypeName = 'any'): TypedPort<T> {
  return { type } as TypedPort<T>;
}

const FITS: Record<TypeName, (value: unknown) => boolean> = {
  any: (value) => value !== undefined && value !== null,
  boolean: (value) => typeof value === 'boolean',
  number: (value) => typeof value === 'number',
  integer: Number.isInteger,
  string: (value) => typeof value === 'string',
  bytes: (value) => value instanceof Uint8Array,
  list: Array.isArray,
  record: (value) => kindOf(value) === 'record',
  signal: (value) => Array.isArray(value) && value.length > 0 && value.every((c) => typeof c === 'number'),
};

export function kindOf(value: unknown): string {
  if (typeof value !== 'object') return typeof value;
  if (value === null) return 'null';
  return Array.isArray(value) ? 'list' : value instanceof Uint8Array ? 'bytes' : 'record';
}

export function show(value: unknown): string {
  return inspect(value, { depth: 1, maxArrayLength: 5, maxStringLength: 40, breakLength: Infinity });
}

export function detailsOf(spec: PortSpec): PortDetails {
  return typeof spec === 'string' ? { type: spec } : spec;
}

const PORT_KEYS = ['type', 'unit', 'continuous', 'relative', 'sampled', 'initial'];

const NO_VALUES: readonly Value[] = Object.freeze([]);

/** The inputs or the outputs of one kind of model, shared by all its instances. */
export class PortTable {
  readonly names: readonly string[];
  readonly details: readonly PortDetails[];
  readonly declared: readonly Port[];
  private readonly indices: Map<string, number>;
  private readonly fits: ((value: unknown) => boolean)[];
  private readonly silence: Record<string, readonly Value[]>;

  constructor(
    private readonly side: 'input' | 'output',
    specs: PortSpecs = {},
  ) {
    if (kindOf(specs) !== 'record') {
      throw new InputError(`${side}s must give a type for each name`, { hint: `Write ${side}s: { level: 'number' }.` });
    }
    this.names = Object.keys(specs);
    this.details = Object.values(specs).map(detailsOf);
    this.declared = this.names.map((name, i) => this.declare(name, this.details[i]));
    this.indices = new Map(this.names.map((name, i) => [name, i]));
    this.fits = this.details.map(({ type }) => FITS[type]);
    this.silence = Object.fromEntries(this.names.map((name) => [name, NO_VALUES]));
  }

  indexOf(name: string): number {
    const index = this.indices.get(name);
    if (index !== undefined) return index;
    throw new RunError(`there is no ${this.side} ${show(name)}`, { hint: suggest(String(name), this.names) });
  }

  /** The value in the form that the port's type promises. */
  admit(index: number, value: unknown): Value {
    if (this.fits[index](value)) return value as Value;
    const { type } = this.details[index];
    const number = typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    const converted = type === 'signal' ? [number] : number;
    if (this.fits[index](converted)) return converted as Value;
    throw new RunError(`${this.side} "${this.names[index]}" is of type ${type} and cannot carry ${show(value)}`);
  }

  emptyBag(): Record<string, readonly Value[]> {
    return { ...this.silence };
  }

  /** Puts a value in a bag, and returns it as it was admitted. */
  addTo(bag: Record<string, readonly Value[]>, name: string, value: Value): Value {
    const admitted = this.admit(this.indexOf(name), value);
    const values = bag[name];
    if (values.length === 0) bag[name] = [admitted];
    else (values as Value[]).push(admitted);
    return admitted;
  }

  /** Says which keys of the ports have no effect. `isHeld` is true of a port that uses its `initial`. */
  idleKeys(isHeld: (details: PortDetails) => boolean): string[] {
    return this.details.flatMap((details, i) => {
      const port = `${this.side} "${this.names[i]}"`;
      const unknown = Object.keys(details).find((key) => !PORT_KEYS.includes(key));
      if (unknown) return [`${port} has the unknown key "${unknown}". ${suggest(unknown, PORT_KEYS)}`];
      if (details.initial === undefined || isHeld(details)) return [];
      return [`${port} is not held, so its initial has no effect; put that value in the state`];
    });
  }

  private declare(name: string, details: PortDetails | undefined): Port {
    if (!details || !Object.hasOwn(FITS, details.type)) {
      throw new InputError(`${this.side} "${name}" has the unknown type ${show(details?.type)}`, {
        hint: suggest(String(details?.type), Object.keys(FITS)),
      });
    }
    const { type, unit, continuous, relative, sampled } = details;
    return {
      name,
      ...(type !== 'any' && { type }),
      ...(unit && { unit }),
      ...(continuous && { continuous }),
      ...(relative && { relative }),
      ...(sampled && { sampled }),
    };
  }
}
