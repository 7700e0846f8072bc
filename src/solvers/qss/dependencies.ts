import type { OdeSystem } from '../types.js';

/** Derivatives that are evaluated together. */
export interface Group {
  derivatives: readonly number[];
  /** The states that they read. */
  states: readonly number[];
}

/** Which derivatives a change of one state concerns. */
export class Dependencies {
  readonly everything: Group;
  private readonly reads: readonly (readonly number[] | undefined)[];
  private readonly readers: number[][];
  private readonly readersOfAll: number[] = [];
  private readonly singles: Group[];
  private readonly affected: (Group | undefined)[];

  constructor({ stateCount, dependencies = [] }: OdeSystem) {
    const all = Array.from({ length: stateCount }, (_, i) => i);
    this.everything = { derivatives: all, states: all };
    this.reads = dependencies;
    this.readers = all.map(() => []);
    for (const i of all) {
      const states = dependencies[i];
      if (states) for (const state of states) this.readers[state].push(i);
      else this.readersOfAll.push(i);
    }
    this.singles = all.map((i) => ({ derivatives: [i], states: dependencies[i] ?? all }));
    this.affected = all.map(() => (this.readersOfAll.length === stateCount ? this.everything : undefined));
  }

  /** The state's own derivative. */
  of(state: number): Group {
    return this.singles[state];
  }

  /** The derivatives that read the state, and its own, which may depend on time. */
  affectedBy(state: number): Group {
    return (this.affected[state] ??= this.group([state, ...this.readers[state], ...this.readersOfAll]));
  }

  readsItself(state: number): boolean {
    return this.reads[state]?.includes(state) ?? true;
  }

  private group(members: number[]): Group {
    const all = this.everything.states;
    const derivatives = [...new Set(members)];
    const readCount = derivatives.reduce((count, i) => count + this.singles[i].states.length, 0);
    if (this.readersOfAll.length > 0 || readCount > 4 * all.length) return { derivatives, states: all };
    return { derivatives, states: [...new Set(derivatives.flatMap((i) => this.singles[i].states))] };
  }
}
