import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import RandomModel from './random-model.js';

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

export function toScenario({ models, links }, stop, keysOf = () => ({})) {
  const entries = models.map((parameters, i) => [
    `m${i}`,
    { plugin: 'ts', module, parameters, ...keysOf(parameters, i) },
  ]);
  return { stop, models: Object.fromEntries(entries), links };
}

/** Parallel DEVS in its plainest form: one loop, in tenths of a second, that looks at every model each microstep. */
export function simulateSequentially({ models, links }, stop) {
  const tenths = (seconds) => Math.round(seconds * 10);
  const plugins = models.map((parameters) => {
    const plugin = new RandomModel();
    plugin.init({ parameters });
    return plugin;
  });
  const events = [];
  let mail = [];
  for (let now = -1, microstep = 0; ; microstep++) {
    const next = Math.min(
      ...plugins.map((plugin) => tenths(plugin.getNextInternalEventTime())),
      ...mail.map(({ at }) => at),
    );
    if (next > tenths(stop)) return events;
    if (next > now) [now, microstep] = [next, 0];
    const time = now / 10;
    plugins.forEach((plugin, i) => {
      if (tenths(plugin.getNextInternalEventTime()) !== now) return;
      plugin.processInternalEvent(time);
      for (const [output, value] of plugin.emitted.toSorted((a, b) => a[0] - b[0])) {
        events.push({ time, microstep, model: `m${i}`, port: 'xy'[output], value });
        links.forEach((link, order) => {
          if (link.from === `m${i}.${'xy'[output]}`)
            mail.push({ at: now + tenths(link.delay), order, to: link.to, value });
        });
      }
    });
    for (const { to, value } of mail.filter(({ at }) => at === now).sort((a, b) => a.order - b.order)) {
      const [model, port] = to.split('.');
      plugins[model.slice(1)].processExternalEvent(structuredClone(value), time, port);
    }
    mail = mail.filter(({ at }) => at > now);
  }
}
