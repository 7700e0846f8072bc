// Each copy of a file has classes of its own, and V8 takes their instances for as many kinds of object. Code that
// meets thousands of kinds runs ten times slower. So the instances get one prototype, which looks up each one's own methods.
import { isSelfContained } from './self-contained.js';

type Class<T = object> = new () => T;
type Method = (this: unknown, ...args: unknown[]) => unknown;
type Shaped = { [METHODS]: (Method | undefined)[] };

/** The class, and then for each member its function, or its getter and its setter. */
const METHODS = Symbol('methods');

/** By the classes' text: the first copy, which stays as it is, and the shape for the others if they can take one. */
const kinds = new Map<string, { first: WeakRef<Class>; Shape?: Class<Shaped> | null }>();

/** `new Model()`, but as fast in 10,000 copies of the class as in one. This decides speed alone, never what is shared. */
export function instantiate<T extends object>(Model: Class<T>): T {
  const instance = new Model();
  const classes: Class[] = [];
  for (let next = Model; typeof next?.prototype === 'object'; next = Object.getPrototypeOf(next)) classes.push(next);
  const members = membersOf(classes);
  const texts = classes.map((each) => Function.prototype.toString.call(each));
  const key = [...texts, ...[...members].map(([name, { value }]) => `${String(name)} ${typeof value}`)].join('\n');
  const kind = kinds.get(key);
  if (!kind) kinds.set(key, { first: new WeakRef(Model) });
  if (!kind || kind.first.deref() === Model) return instance;
  if (kind.Shape === undefined) kind.Shape = shapeFor(classes, members);
  if (!kind.Shape || !recognizeShaped(classes)) return instance;
  const shaped = new kind.Shape();
  shaped[METHODS] = [
    Model as unknown as Method,
    ...[...members.values()].flatMap(({ value, get, set }) => [value ?? get, set]),
  ];
  return Object.defineProperties(shaped, Object.getOwnPropertyDescriptors(instance)) as T;
}

function membersOf(classes: readonly Class[]): Map<PropertyKey, PropertyDescriptor> {
  const members = new Map<PropertyKey, PropertyDescriptor>();
  for (const { prototype } of classes.toReversed())
    for (const name of Reflect.ownKeys(prototype)) members.set(name, Object.getOwnPropertyDescriptor(prototype, name)!);
  members.delete('constructor');
  return members;
}

function shapeFor(classes: readonly Class[], members: Map<PropertyKey, PropertyDescriptor>): Class<Shaped> | null {
  const entries = [...members];
  const accessors = entries.filter(([, member]) => !('value' in member)).map(([name]) => name);
  if (entries.some(([name, { value }]) => typeof value !== 'function' && !accessors.includes(name))) return null;
  if (!classes.every((each) => isSelfContained(Function.prototype.toString.call(each), accessors))) return null;
  class Shape {}
  Object.defineProperty(Shape.prototype, 'constructor', {
    get(this: Shaped) {
      return this[METHODS][0];
    },
  });
  entries.forEach(([name, member], i) =>
    Object.defineProperty(
      Shape.prototype,
      name,
      member.value ? methodAt(2 * i + 1, name) : accessorAt(2 * i + 1, member),
    ),
  );
  return Shape as Class<Shaped>;
}

/** It yields the method itself, which may be passed on with no `this`. */
function methodAt(place: number, name: PropertyKey): PropertyDescriptor & ThisType<Shaped> {
  return {
    get() {
      return this[METHODS][place];
    },
    set(value) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  };
}

function accessorAt(place: number, { get, set }: PropertyDescriptor): PropertyDescriptor {
  const forwarder = (to: number): Method =>
    function (this: unknown, ...args) {
      return (this as Shaped)[METHODS][to]!.apply(this, args);
    };
  return { get: get && forwarder(place), set: set && forwarder(place + 1) };
}

/** Keeps `instanceof` true. False for classes that have their own way. */
function recognizeShaped(classes: readonly Class[]): boolean {
  const tests: unknown[] = [hasInstance, Function.prototype[Symbol.hasInstance]];
  return (
    classes.every((each) => tests.includes(each[Symbol.hasInstance])) &&
    Reflect.defineProperty(classes.at(-1)!, Symbol.hasInstance, { value: hasInstance })
  );
}

function hasInstance(this: Class, candidate: Partial<Shaped> | undefined): boolean {
  const Own = candidate?.[METHODS]?.[0];
  return Function.prototype[Symbol.hasInstance].call(this, Own ? Object.create(Own.prototype) : candidate);
}
