import { inOrder } from '../protocol/records.js';

/** A deep copy of a model's state. Unlike structuredClone it keeps classes, and shares functions. */
export function clone<T>(original: T, copies = new Map<unknown, unknown>()): T {
  if (typeof original !== 'object' || original === null) return original;
  if (copies.has(original)) return copies.get(original) as T;
  const remember = <Copy>(copy: Copy): Copy & T => {
    copies.set(original, copy);
    return copy as Copy & T;
  };
  if (ArrayBuffer.isView(original) || original instanceof Date || original instanceof RegExp) {
    return remember(structuredClone(original));
  }
  if (original instanceof Map) {
    const map = remember(new Map());
    for (const [key, item] of original) map.set(clone(key, copies), clone(item, copies));
    return map;
  }
  if (original instanceof Set) {
    const set = remember(new Set());
    for (const item of original) set.add(clone(item, copies));
    return set;
  }
  const shallow = Array.isArray(original) ? original.slice() : { ...original };
  const twin = Object.setPrototypeOf(shallow, Object.getPrototypeOf(original));
  const copy: Record<string, unknown> = remember(Array.isArray(original) ? twin : inOrder(twin, Object.keys(original)));
  for (const name of Object.keys(copy)) copy[name] = clone(copy[name], copies);
  return copy as T;
}
