// What is often a mistake in a scenario's wiring, but may be meant.
import type { Port } from '../protocol/plugin.js';
import { instantCycles } from './cycles.js';
import type { Plan } from './plan.js';
import { titleOf, type Wiring } from './wiring.js';

const MOST_LISTED = 4;

interface LoosePort {
  model: number;
  port: Port;
}

function listed(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** What `check` points out. */
export function notesOn(plan: Plan, wiring: Wiring): string[] {
  const { models } = plan;
  const lagging = laggingLinks(plan, wiring);
  const unlinked = unlinkedInputs(plan, wiring).map(({ model, port }) => `${models[model].name}.${port.name}`);
  const notes: string[] = [];
  if (lagging.length > 0) {
    const receivers = [...new Set(lagging.map(({ to }) => models[to.model].name))];
    notes.push(
      `a value that arrives at the time of a step is seen one step late on ${listed(lagging.map((link) => titleOf(link, models)))}. ` +
        `To see it at once, set waitForInputs: true on ${listed(receivers)}; to keep the lag, waitForInputs: false.`,
    );
  }
  if (unlinked.length > 0) notes.push(`no link leads to ${listed(unlinked)}.`);
  return notes;
}

/** An input and another model's output that share a name, and have no link at all, were most likely meant to have one. */
export function warnOfForgottenLinks(plan: Plan, wiring: Wiring, warn: (message: string) => void): void {
  const { descriptions } = wiring;
  const inputs = unlinkedInputs(plan, wiring);
  if (inputs.length === 0) return;
  const names = new Set(inputs.map(({ port }) => port.name));
  const linked = new Set(plan.links.map(({ from }) => `${from.model}.${from.port}`));
  const senders = new Map<string, number>();
  descriptions.forEach(({ inputs, outputs }, model) => {
    for (const { name } of outputs) {
      // A model that passes a name on has it on both sides, and loose at the ends of a chain.
      const isLoose = names.has(name) && !linked.has(`${model}.${name}`) && !inputs.some((port) => port.name === name);
      if (isLoose && !senders.has(name)) senders.set(name, model);
    }
  });
  const forgotten = inputs.filter(({ port }) => senders.has(port.name));
  if (forgotten.length === 0) return;
  const nameOf = (model: number, { name }: Port): string => `${plan.models[model].name}.${name}`;
  const [{ model, port }] = forgotten;
  warn(
    `no link leads to ${listed(forgotten.map(({ model, port }) => nameOf(model, port)))}; ` +
      `is { from: ${nameOf(senders.get(port.name)!, port)}, to: ${nameOf(model, port)} } missing from links?`,
  );
}

/** In a cycle in which another model waits, the lag cannot be helped. */
function laggingLinks(plan: Plan, { links, descriptions, lookaheads }: Wiring): Plan['links'] {
  const { models } = plan;
  const mustLag = new Set(
    instantCycles(plan, lookaheads)
      .filter((cycle) => cycle.some((model) => models[model].waitForInputs))
      .flat(),
  );
  const isUndecided = (model: number): boolean =>
    models[model].waitForInputs === undefined && !descriptions[model].waitForInputs && !mustLag.has(model);
  return links
    .filter(({ plan, to, delayTicks }) => to.sampled && delayTicks === 0 && isUndecided(plan.to.model))
    .map(({ plan }) => plan);
}

/** Those that get no value from a parameter or a table either. A model that is run alone has none. */
function unlinkedInputs({ models, links }: Plan, { descriptions }: Wiring): LoosePort[] {
  if (models.length === 1) return [];
  const linked = models.map((): Set<string> | undefined => undefined);
  for (const { to } of links) (linked[to.model] ??= new Set()).add(to.port);
  return models.flatMap(({ parameters, options }, model) =>
    descriptions[model].inputs
      .filter(({ name }) => !linked[model]?.has(name) && !Object.hasOwn(parameters, name) && !options.input)
      .map((port) => ({ model, port })),
  );
}
