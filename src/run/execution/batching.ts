import { components } from '../../scenario/cycles.js';
import type { Families } from '../../scenario/families.js';
import type { Plan } from '../../scenario/plan.js';
import type { Staging } from '../../scenario/stages.js';
import type { Wiring } from '../../scenario/wiring.js';
import { BatchedModel } from '../models/batched-model.js';
import { ticksPerUnit, type Models } from '../models/models.js';

/** Puts a BatchedModel in the place of each of this host's processes that can be one. That changes no result. */
export function batchModels(plan: Plan, wiring: Wiring, families: Families, staging: Staging, models: Models): void {
  const candidates = new Map<number, number[]>();
  for (const model of models.processes.keys())
    if (wiring.descriptions[model].family?.takesBatches && staging.ofModels.has(model)) candidates.set(model, []);
  if (candidates.size === 0) return;
  plan.links.forEach(({ to }, index) => candidates.get(to.model)?.push(index));
  const senderOf = (link: number): number => plan.links[link].from.model;
  const edges = [...candidates].flatMap(([to, links]) =>
    [...new Set(links.map(senderOf))].filter((from) => candidates.has(from)).map((from) => ({ from, to })),
  );
  // Delayed values come first in their tick, and the others when their sender's stage does.
  const stageOf = (link: number): number =>
    wiring.links[link].delayTicks > 0 ? 0 : staging.ofModels.get(senderOf(link))!;

  const batched = new Map<number, BatchedModel>();
  for (const model of components([...candidates.keys()], edges).flat()) {
    const links = candidates.get(model)!;
    if (!links.every((link) => families.bundleOf(link) && batched.has(senderOf(link)))) continue;
    const receiver = new BatchedModel(models.processes.get(model)!, ticksPerUnit(plan, plan.models[model]));
    const carriers = links.filter((link) => families.bundleOf(link)!.link === link);
    for (const [rank, link] of carriers.sort((a, b) => stageOf(a) - stageOf(b)).entries()) {
      const { input, delayTicks: delay } = wiring.links[link];
      const sender = batched.get(senderOf(link))!;
      const feed = { sender, receiver, output: families.bundleOf(link)!.port, input, link, delay, rank };
      receiver.incoming.push(feed);
      sender.outgoing.set(feed.output, feed);
    }
    batched.set(model, receiver);
    models.processes.set(model, receiver);
  }
}
