// A record's fields keep their order. JavaScript lists names such as "12" and "3" first and by size, so a record
// that this would reorder is a Proxy that remembers better. All others are plain objects.

const reordered = new WeakSet<object>();

/** Plain assignment would take a field named __proto__ for the prototype. */
export function setField<T>(record: Record<string, T>, name: string, value: T): void {
  if (name !== '__proto__') record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Object.fromEntries, in the order given. */
export function recordOf<T>(fields: readonly (readonly [string, T])[]): Record<string, T> {
  return inOrder(
    Object.fromEntries(fields),
    fields.map(([name]) => name),
  );
}

/** The record, or a stand-in for it, that lists its fields as `names` does. Each field is among the names. */
export function inOrder<T>(record: Record<string, T>, names: readonly string[]): Record<string, T> {
  if (!names.some(startsWithDigit)) return record;
  const order = new Set<string | symbol>(names.filter((name) => Object.hasOwn(record, name)));
  const wanted = [...order];
  if (Object.keys(record).every((name, i) => name === wanted[i])) return record;
  const standIn = new Proxy(record, {
    ownKeys: () => [...order],
    defineProperty: (target, name, field) => Reflect.defineProperty(target, name, field) && Boolean(order.add(name)),
    deleteProperty(target, name) {
      if (!Reflect.deleteProperty(target, name)) return false;
      order.delete(name);
      return true;
    },
  });
  reordered.add(standIn);
  return standIn;
}

function startsWithDigit(name: string): boolean {
  const code = name.charCodeAt(0);
  return code >= 48 && code <= 57;
}

const FIELDS = 'simgate: fields in order';

/** Data in a form that can go to another thread or through v8.serialize, which a Proxy cannot. */
export function toClonable(data: unknown): unknown {
  return replaceWithin(data, (item, visit) =>
    reordered.has(item) ? new Map([[FIELDS, visit(Object.entries(item))]]) : undefined,
  );
}

export function fromClonable<T>(data: unknown): T {
  return replaceWithin(data, (item, visit) =>
    item instanceof Map && item.has(FIELDS) ? recordOf(visit(item.get(FIELDS)) as [string, unknown][]) : undefined,
  ) as T;
}

type Visit = (data: unknown) => unknown;

/** Looks through lists and plain objects, and copies only those in which something is replaced. */
function replaceWithin(data: unknown, replacement: (item: object, visit: Visit) => object | undefined): unknown {
  const ancestors = new Set<unknown>();
  const withinFields = (item: Record<string, unknown>): object => {
    let copy = item;
    if (!Array.isArray(item) && Object.getPrototypeOf(item) !== Object.prototype) return item;
    for (const name of Object.keys(item)) {
      const field = visit(item[name]);
      if (Object.is(field, item[name])) continue;
      if (copy === item) copy = (Array.isArray(item) ? item.slice() : { ...item }) as typeof item;
      setField(copy, name, field);
    }
    return copy;
  };
  const visit: Visit = (item) => {
    if (typeof item !== 'object' || item === null || ancestors.has(item)) return item;
    ancestors.add(item);
    const result = replacement(item, visit) ?? withinFields(item as Record<string, unknown>);
    ancestors.delete(item);
    return result;
  };
  return visit(data);
}
