import type { Element } from './element.js';

/** Where a parameter binding stands. */
export interface Rank {
  /** The path of the system or component that holds it. */
  owner: readonly string[];
  /** Among that owner's bindings. */
  position: number;
  binding: Element;
}

/** A binding wins over those inside its owner, and over its owner's earlier ones. Others do not compare. */
export function outranks(a: Rank | undefined, b: Rank | undefined): boolean {
  if (!a || !b || !a.owner.every((name, level) => name === b.owner[level])) return false;
  return a.owner.length < b.owner.length || a.position > b.position;
}
