import { InputError, type KeyPath, suggest } from '../../src/protocol/errors.js';

/** The nodes that links, LANs and radios name, and which of them can reach one another. */
export class Nodes {
  private readonly indices = new Map<string, number>();
  private islands: number[] = [];

  get names(): string[] {
    return [...this.indices.keys()];
  }

  join(names: readonly string[], key: KeyPath): number[] {
    const twice = names.find((name, i) => names.indexOf(name) < i);
    if (twice !== undefined) throw new InputError(`the node "${twice}" is joined to itself`, { key });
    if (names.includes('*')) throw new InputError('"*" stands for all nodes, so none can have that name', { key });
    for (const name of names.filter((name) => !this.indices.has(name))) {
      this.islands.push(this.indices.size);
      this.indices.set(name, this.indices.size);
    }
    const members = names.map((name) => this.indexOf(name, key));
    const joined = members.map((member) => this.islands[member]);
    this.islands = this.islands.map((island) => (joined.includes(island) ? joined[0] : island));
    return members;
  }

  route(fromName: string, toName: string, key: KeyPath): { from: number; to: number } {
    const from = this.indexOf(fromName, [...key, 'from']);
    const to = this.indexOf(toName, [...key, 'to']);
    if (from === to) throw new InputError(`the flow begins and ends at "${toName}"`, { key });
    if (this.islands[from] !== this.islands[to]) {
      throw new InputError(`no path leads from "${fromName}" to "${toName}"`, { key, hint: 'Add a link.' });
    }
    return { from, to };
  }

  indexOf(name: string, key: KeyPath): number {
    const index = this.indices.get(name);
    if (index !== undefined) return index;
    throw new InputError(`no link, LAN or radio has a node "${name}"`, { key, hint: suggest(name, this.names) });
  }
}
