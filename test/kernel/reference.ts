import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect } from 'vitest';
import RandomModel from './random-model.js';
import { instantLinks, reaches, stagesOf } from './reference-stages.js';

const module = fileURLToPath(new URL('random-model.ts', import.meta.url));

/** Random scenarios, each model with a `place` from 0 to 3 that a test may turn into a host. */
export const randomSystems = (fewest = 1, most = 6) =>
  fc.integer({ min: fewest, max: most }).chain((size) => {
    const model = fc.record({
      salt: fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })),
      lookahead: fc.constantFrom(0, 0, 0, 0.1, 0.3, Infinity),
      bags: fc.boolean(),
      confluent: fc.boolean(),
      place: fc.nat(3),
    });
    const end = (ports) => fc.tuple(fc.nat(size - 1), fc.constantFrom(...ports)).map(([i, port]) => `m${i}.${port}`);
    const link = fc.record({ from: end('xy'), to: end('ab'), delay: fc.constantFrom(0, 0, 0, 0.1, 0.2) });
    return fc.record({
      models: fc.array(model, { minLength: size, maxLength: size }),
      links: fc.array(link, { minLength: size, maxLength: 3 * size, size: 'max' }),
    });
  });

export const withEnds = (links) =>
  links.map((link) => ({ ...link, source: parseInt(link.from.slice(1)), target: parseInt(link.to.slice(1)) }));

/** The same with waitForInputs, settled links, and a combine on the input b of some models. They may deadlock. */
export const uncheckedOrderedSystems = (fewest, most) =>
  fc.tuple(randomSystems(fewest, most), fc.infiniteStream(fc.noBias(fc.nat(11)))).map(([system, stream]) => {
    const draw = () => stream.next().value;
    const combines = system.models.map(() => ['sum', 'mean', 'min', 'max', 'list', 'record', 'record'][draw()]);
    // Without most of the links that lead back, there are long chains between the cycles.
    const keepsCycles = draw() < 4;
    const links = withEnds(system.links)
      .filter((link, i, all) => i === all.findIndex(({ from, to }) => from === link.from && to === link.to))
      .map(({ from, to, delay, source, target }) => ({
        from,
        to,
        delay: source >= target && !keepsCycles && draw() < 9 ? 0.1 : delay,
        settled: draw() < 4,
        combine: to.endsWith('b') ? combines[target] : undefined,
      }));
    const isAdded = (i) => links.some(({ from, combine }) => from.startsWith(`m${i}.`) && combine in ARITHMETIC);
    return {
      models: system.models.map((model, i) => ({ ...model, waits: draw() < 5, numbersOnly: isAdded(i) })),
      links,
    };
  });

export const orderedSystems = (fewest, most) =>
  uncheckedOrderedSystems(fewest, most).map(({ models, links }) => {
    for (let i; (i = instantLinks(models, withEnds(links)).deadlocked) >= 0;) models[i].waits = false;
    return { models, links };
  });

export function toScenario({ models, links }, stop, keysOf = () => ({})) {
  const entries = models.map((parameters, i) => [
    `m${i}`,
    { plugin: 'ts', module, parameters, ...keysOf(parameters, i) },
  ]);
  models.forEach(({ waits }, i) => waits && (entries[i][1].waitForInputs = true));
  return { stop, models: Object.fromEntries(entries), links };
}

const ARITHMETIC = {
  sum: (values) => values.reduce((a, b) => a + b),
  mean: (values) => values.reduce((a, b) => a + b) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
};

function combined(links) {
  const [{ combine }] = links;
  const heard = links.filter(({ latest }) => latest !== undefined);
  const values = heard.map(({ latest }) => latest);
  if (combine === 'list') return heard.length === links.length ? values : undefined;
  if (combine !== 'record') return ARITHMETIC[combine](values);
  const keyOf = ({ from, source }) => (links.filter((link) => link.source === source).length > 1 ? from : `m${source}`);
  return Object.fromEntries(heard.map((link) => [keyOf(link), link.latest]));
}

/**
 * Parallel DEVS in its plainest form: one loop, in tenths of a second, that looks at every model each microstep.
 * When nothing else can happen at a time, the waiting models and settled links of the lowest stage take a round.
 */
export function simulateSequentially({ models, links: entries }, stop) {
  const tenths = (seconds) => Math.round(seconds * 10);
  const links = withEnds(entries);
  const stages = stagesOf(models, links);
  const promises = new Promises(models, links);
  const plugins = models.map((parameters) => {
    const plugin = new RandomModel();
    plugin.init({ parameters });
    return plugin;
  });
  const events = [];
  let mail = [];
  for (let now = -1, microstep, stage; ;) {
    const nextOf = plugins.map((plugin) => tenths(plugin.getNextInternalEventTime()));
    const holding = [...links.keys()].filter((order) => links[order].held !== undefined);
    const next = Math.min(...nextOf, ...mail.map(({ at }) => at), holding.length > 0 ? now : Infinity);
    if (next > tenths(stop)) return events;
    if (next > now) [now, microstep, stage] = [next, -1, 0];
    const time = now / 10;

    const due = [...plugins.keys()].filter((i) => nextOf[i] === now);
    const isBusy = due.some((i) => !models[i].waits) || mail.some(({ at }) => at === now);
    const lowest = Math.min(...due.map((i) => stages.ofModels[i]), ...holding.map((order) => stages.ofLinks[order]));
    if (!isBusy) stage = Math.max(stage, lowest);
    let leaving = holding.filter((order) => !isBusy && stages.ofLinks[order] <= stage);
    // After the first stage, the results count only the microsteps that have rows.
    const shown = events.at(-1)?.time === time ? events.at(-1).microstep : 0;
    microstep = stage > 0 ? shown + 1 : microstep + 1;

    for (const i of due.filter((i) => !models[i].waits || (!isBusy && stages.ofModels[i] <= stage))) {
      plugins[i].processInternalEvent(time);
      promises.fire(i, now, plugins[i].emitted.length === 0);
      for (const [output, value] of plugins[i].emitted.toSorted((a, b) => a[0] - b[0])) {
        events.push({ time, microstep, model: `m${i}`, port: 'xy'[output], value });
        links.forEach((link, order) => {
          if (link.from !== `m${i}.${'xy'[output]}`) return;
          if (link.settled) link.held = value;
          else mail.push({ at: now + tenths(link.delay), order, value });
          leaving = leaving.filter((other) => other !== order);
        });
      }
    }
    const inputs = mail.filter(({ at }) => at === now).sort((a, b) => a.order - b.order);
    for (const { order, value } of inputs) links[order].latest = value;
    for (const input of inputs) {
      const link = links[input.order];
      if (link.combine && input !== inputs.findLast(({ order }) => links[order].to === link.to)) continue;
      const value = link.combine ? combined(links.filter(({ to }) => to === link.to)) : input.value;
      promises.receive(link, now);
      if (value !== undefined) plugins[link.target].processExternalEvent(structuredClone(value), time, link.to.at(-1));
    }
    mail = mail.filter(({ at }) => at > now);
    for (const order of leaving) {
      const link = links[order];
      promises.release(link, now);
      mail.push({ at: now + tenths(link.delay), order, value: link.held });
      link.held = undefined;
    }
  }
}

/** What the manual promises, in terms that know no stages. Only a loop through the one that waits excuses it. */
class Promises {
  firedAt = [];

  constructor(models, links) {
    this.models = models;
    this.links = links;
    this.instant = instantLinks(models, links).instant;
    this.leads = models.map((_, from) => models.map((_, to) => from === to || reaches(this.instant, from, to)));
  }

  fire(model, now, isSilent) {
    const { leads } = this;
    this.firedAt[model] = now;
    if (isSilent) return;
    this.models.forEach(({ waits }, other) => {
      if (waits && this.firedAt[other] === now && leads[model][other]) expect(leads[other][model]).toBe(true);
    });
    for (const { source, target, delay, releasedAt } of this.links)
      if (source === model && releasedAt === now) expect(delay === 0 && leads[target][source]).toBe(true);
  }

  receive({ source, target, delay }, now) {
    if (this.models[target].waits && this.firedAt[target] === now)
      expect(delay === 0 && this.leads[target][source]).toBe(true);
  }

  release(link, now) {
    link.releasedAt = now;
  }
}
