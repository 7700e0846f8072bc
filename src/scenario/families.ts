// What the models of a family are told of their links, and which of those links travel as one.
import type { Bundle, Connection, FamilyLink } from '../protocol/family.js';
import type { Port } from '../protocol/plugin.js';
import type { Plan } from './plan.js';
import type { Staging } from './stages.js';
import { hasUserFunction, type WiredLink, type Wiring } from './wiring.js';

export class Families {
  /** By link index. */
  private readonly bundles = new Map<number, Bundle>();
  /** By model: the ports on which its bundles leave. */
  private readonly bundlePorts = new Map<number, Port[]>();
  private readonly connections = new Map<string, Omit<Connection, 'observed'>>();

  constructor(
    private readonly plan: Plan,
    private readonly wiring: Wiring,
    private readonly staging: Staging,
  ) {
    const byCourse = new Map<string, Bundle>();
    wiring.links.forEach((link, index) => {
      if (!this.mayBundle(link)) return;
      const { from, to } = link.plan;
      const course = [from.model, to.model, link.delayTicks, staging.weak.has(index)].join();
      const bundle = byCourse.get(course) ?? { port: this.addPort(from.model, to.model), link: index };
      // The link that stands for the others must wake the receiver if any of them would.
      if (link.to.trigger && !wiring.links[bundle.link].to.trigger) bundle.link = index;
      byCourse.set(course, bundle);
      this.bundles.set(index, bundle);
    });
  }

  bundleOf(link: number): Bundle | undefined {
    return this.bundles.get(link);
  }

  withBundles(model: number, outputs: Port[]): Port[] {
    const added = this.bundlePorts.get(model);
    return added ? [...outputs, ...added] : outputs;
  }

  connectionOf(model: number): Connection | undefined {
    const family = this.familyOf(model);
    if (family === undefined) return undefined;
    if (!this.connections.has(family)) this.connections.set(family, this.describe(family));
    const { channels, links } = this.wiring;
    const outlets = [
      ...channels.filter((channel) => channel.model === model),
      ...links.filter(({ plan }, index) => plan.from.model === model && !this.bundles.has(index)),
    ];
    return { ...this.connections.get(family)!, observed: [...new Set(outlets.map(({ output }) => output))] };
  }

  private familyOf(model: number): string | undefined {
    return this.wiring.descriptions[model].family?.name;
  }

  /** Only a link that does nothing to its values. Off a cycle, a sender that waits has one value a time to settle on. */
  private mayBundle({ plan: { from, to, operations, settled, combine }, conversion }: WiredLink): boolean {
    const family = this.familyOf(from.model);
    const holdsBack = settled && (this.plan.models[from.model].isInCycle || !this.staging.ofModels.has(from.model));
    const isPlain = operations.length === 0 && !holdsBack && !combine && !conversion;
    return family !== undefined && family === this.familyOf(to.model) && isPlain;
  }

  private addPort(sender: number, receiver: number): number {
    const ports = this.bundlePorts.get(sender) ?? this.bundlePorts.set(sender, []).get(sender)!;
    ports.push({ name: `links to ${this.plan.models[receiver].name}` });
    return this.wiring.descriptions[sender].outputs.length + ports.length - 1;
  }

  private describe(family: string): Omit<Connection, 'observed'> {
    const { descriptions, links } = this.wiring;
    const belongs = (model: number): boolean => this.familyOf(model) === family;
    return {
      relatives: this.plan.models.flatMap(({ name }, model) =>
        belongs(model) ? { model: name, note: descriptions[model].family!.note } : [],
      ),
      links: links.flatMap((link, id) =>
        belongs(link.plan.from.model) || belongs(link.plan.to.model) ? this.describeLink(link, id) : [],
      ),
    };
  }

  private describeLink({ plan, from, to, delayTicks }: WiredLink, id: number): FamilyLink {
    const { models } = this.plan;
    const { weak, turns } = this.staging;
    return {
      id,
      fromModel: models[plan.from.model].name,
      fromPort: plan.from.port,
      toModel: models[plan.to.model].name,
      toPort: plan.to.port,
      delayTicks,
      weak: weak.has(id),
      early: weak.has(id) && (turns.get(plan.from.model)?.turn ?? Infinity) < (turns.get(plan.to.model)?.turn ?? 0),
      combine: plan.combine,
      initial: plan.initial,
      type: hasUserFunction(plan) ? undefined : plan.operations.length > 0 ? 'number' : from.type,
      persistent: from.persistent || from.continuous,
      trigger: to.trigger,
      bundle: this.bundles.get(id),
    };
  }
}
