import { dirname, resolve } from 'node:path';
import { suggest } from '../protocol/errors.js';
import type { Coupling } from '../protocol/system.js';
import { assign, hasNoParameters, type Assignment } from './assignments.js';
import {
  MOST_MODELS,
  MOST_NESTING,
  readNamedDraft,
  splitReference,
  toDraft,
  type Draft,
  type DraftModel,
  type Reference,
} from './draft.js';
import { checkLinkCount, countLinks, pairsOf, type LinkEntry } from './link-entries.js';
import { at, below, errorAt, originOfKey } from './origin.js';
import { assignmentsFromTables } from './parameter-table.js';
import type { Endpoint, LinkPlan, ModelPlan } from './plan.js';
import { groupOptions, modelKeys } from './schema.js';
import { validate } from './validate.js';

type Side = 'inputs' | 'outputs';

/** What a port stands for. It is flattened only when it is linked, since each level of groups would copy it again. */
type Endpoints = Endpoint | Endpoints[];

/** What a group hands down to its members. */
type Placement = Pick<DraftModel['entry'], 'isolate' | 'timeout' | 'host' | 'waitForInputs'>;

const NO_OPERATIONS: LinkPlan['operations'] = [];

/** The default export of a TypeScript module, if it loads. Why it does not is for its plugin to say. */
export type PeekModule = (file: string) => Promise<unknown>;

export function isGroup(candidate: unknown): candidate is object {
  return typeof candidate === 'object' && candidate !== null && 'models' in candidate && !('create' in candidate);
}

/** Replaces each group by its members, named GROUP/MEMBER, and its ports by theirs. */
export class Flattener {
  readonly models: ModelPlan[] = [];
  /** The groups that were read from files, by path. */
  readonly groupFiles = new Map<string, Draft>();
  /** A model's index, or a group's ports. */
  private readonly named = new Map<string, number | Record<Side, Map<string, Endpoints>>>();
  /** The links of each group and of the scenario, in the order in which they count as declared. */
  private readonly scopes: { entries: readonly LinkEntry[]; prefix: string }[] = [];
  private writtenLinks = 0;
  private hasWidePorts = false;

  constructor(
    private readonly peek: PeekModule,
    private readonly coupling: Coupling,
    private readonly warn: (message: string) => void,
  ) {}

  async add(
    draft: Draft,
    assignments: readonly Assignment[],
    prefix = '',
    outer: Placement = {},
    depth = 0,
  ): Promise<void> {
    this.writtenLinks = countLinks(draft.links, this.writtenLinks);
    const members = assign(draft, [...(await assignmentsFromTables(draft, this.warn)), ...assignments]);
    for (const [ownName, model] of members) {
      const { isolate = outer.isolate, timeout = outer.timeout, host = outer.host } = model.entry;
      const placement = { isolate, timeout, host, waitForInputs: model.entry.waitForInputs ?? outer.waitForInputs };
      const name = prefix + ownName;
      const origin = originOfKey(model.layers);
      if (this.named.has(name)) throw errorAt(origin, `there are two models named "${name}"`);
      if (this.named.size >= MOST_MODELS) throw errorAt(origin, `there are more than ${MOST_MODELS} models`);
      const group = await this.groupOf(model);
      if (group === undefined) {
        const plan = toModelPlan(name, model, placement, this.coupling);
        if (hasNoParameters(plan.plugin) && Object.keys(plan.parameters).length > 0) {
          this.warn(`the parameters of "${name}" have no effect: its plugin takes keys, written beside plugin`);
          plan.parameters = {};
        }
        this.named.set(name, this.models.push(plan) - 1);
      } else if (depth >= MOST_NESTING) {
        throw errorAt(origin, `groups are nested more than ${MOST_NESTING} deep`, 'Does a group contain itself?');
      } else {
        await this.addGroup(name, model, placement, group, depth + 1);
      }
    }
    this.scopes.push({ entries: draft.links, prefix });
  }

  /** The model ports that a reference stands for. */
  resolve(reference: Reference, side: Side, prefix = ''): Endpoint[] {
    const found = this.find(reference, side, prefix);
    return Array.isArray(found) ? ((found as unknown[]).flat(Infinity) as Endpoint[]) : [found];
  }

  private find({ text, origin }: Reference, side: Side, prefix: string): Endpoints {
    const [name, port] = splitReference(text);
    const found = this.named.get(prefix + name);
    if (found === undefined) {
      const names = [...this.named.keys()].filter((known) => known.startsWith(prefix));
      throw errorAt(
        origin,
        `there is no model "${name}"`,
        suggest(
          name,
          names.map((known) => known.slice(prefix.length)),
        ),
      );
    }
    if (typeof found === 'number') return { model: found, port, origin };
    const endpoints = found[side].get(port);
    if (!endpoints)
      throw errorAt(origin, `group "${name}" has no ${side.slice(0, -1)} "${port}"`, suggest(port, found[side].keys()));
    return endpoints;
  }

  private async groupOf({ entry, layers }: DraftModel): Promise<Draft | undefined> {
    const { plugin } = entry;
    if (isGroup(plugin)) return toDraft(plugin, originOfKey(layers, ['plugin']));
    if (plugin === 'ts' && typeof entry.module === 'string') {
      const file = resolve(originOfKey(layers, ['module']).directory, entry.module);
      const exported = await this.peek(file);
      return isGroup(exported)
        ? toDraft(exported, { label: entry.module, directory: dirname(file), path: [] })
        : undefined;
    }
    if (plugin !== 'group') return undefined;
    const origin = originOfKey(layers);
    const { file, ...inline } = ownOptions(entry);
    at(origin, () => validate(groupOptions, { file, ...inline }, Object.keys(modelKeys)));
    if (typeof file !== 'string') return toDraft(inline, origin);
    const fileOrigin = originOfKey(layers, ['file']);
    if (Object.keys(inline).length > 0) throw errorAt(fileOrigin, 'a group has either a file or models of its own');
    const path = resolve(fileOrigin.directory, file);
    if (!this.groupFiles.has(path))
      this.groupFiles.set(path, readNamedDraft(path, fileOrigin, origin.file ? [origin.file] : []));
    return this.groupFiles.get(path);
  }

  private async addGroup(
    name: string,
    { entry, layers }: DraftModel,
    placement: Placement,
    group: Draft,
    depth: number,
  ): Promise<void> {
    for (const key of ['timeUnit', 'lookahead'] as const) {
      if (entry[key] !== undefined)
        throw errorAt(originOfKey(layers, [key]), `a group has no ${key}`, 'Give it to its members.');
    }
    const assignments = Object.entries(entry.parameters ?? {}).map(([text, value]) => ({
      text,
      value,
      origin: originOfKey(layers, ['parameters', text]),
    }));
    await this.add(group, assignments, `${name}/`, placement, depth);
    const portsOf = (side: Side): Map<string, Endpoints> =>
      new Map(
        [...group[side]].map(([port, members]) => [port, members.map((member) => this.find(member, side, `${name}/`))]),
      );
    this.hasWidePorts ||= [...group.inputs.values(), ...group.outputs.values()].some(({ length }) => length > 1);
    this.named.set(name, { inputs: portsOf('inputs'), outputs: portsOf('outputs') });
  }

  /** Called once, when all models have been added. */
  makeLinks(): LinkPlan[] {
    // A group's port may stand for many, which can make far more links than were written.
    if (this.hasWidePorts) {
      let count = 0;
      this.forEachLink((sources, targets, { origin }) => {
        count = checkLinkCount(count + sources.length * targets.length, origin);
      });
    }
    const links: LinkPlan[] = [];
    this.forEachLink((sources, targets, { link, origin }) => {
      const { delay = 0, operations = NO_OPERATIONS, convert, settled = false, combine, weak, initial } = link;
      if (sources.length > 1 && operations.some((operation) => 'module' in operation || 'function' in operation)) {
        throw errorAt(
          origin,
          `a function on this link would not see all the members behind "${link.from}"`,
          'Join them in a model inside the group.',
        );
      }
      if (sources.length * targets.length === 0)
        this.warn(`the link ${link.from} -> ${link.to} carries nothing, as a group lists no member for its port`);
      for (const from of sources) {
        for (const to of targets) {
          links.push({
            from,
            to,
            delay,
            operations,
            convert: convert ?? operations.length === 0,
            statesConvert: convert !== undefined,
            settled,
            weak,
            initial,
            combine: combine === 'none' ? undefined : combine,
            isStream: combine === 'none',
            origin,
          });
        }
      }
    });
    return links;
  }

  private forEachLink(visit: (sources: Endpoint[], targets: Endpoint[], entry: LinkEntry) => void): void {
    for (const { entries, prefix } of this.scopes) {
      for (const entry of entries) {
        const [fromOrigin, toOrigin] = [below(entry.origin, 'from'), below(entry.origin, 'to')];
        for (const [from, to] of pairsOf(entry)) {
          const sources = this.resolve({ text: from, origin: fromOrigin }, 'outputs', prefix);
          visit(sources, this.resolve({ text: to, origin: toOrigin }, 'inputs', prefix), entry);
        }
      }
    }
  }
}

function ownOptions(entry: DraftModel['entry']): Record<string, unknown> {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !Object.hasOwn(modelKeys, key)));
}

function toModelPlan(
  name: string,
  { entry, layers }: DraftModel,
  { isolate = false, timeout, host, waitForInputs }: Placement,
  coupling: Coupling,
): ModelPlan {
  const { parameters = {}, timeUnit = 1, lookahead } = entry;
  const plugin = entry.plugin as ModelPlan['plugin'];
  return {
    name,
    plugin,
    options: ownOptions(entry),
    parameters,
    isolate,
    timeout,
    timeUnit,
    lookahead,
    host,
    waitForInputs,
    coupling,
    isInCycle: false,
    layers,
  };
}
