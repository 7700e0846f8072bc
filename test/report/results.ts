import { csvField, toJson } from '../../src/results/text.js';
import { scratch } from '../support/simgate.js';

export const EVENTS_HEADER = 'time,microstep,model,port,value\n';

/** A folder as a run leaves it. Each port is [model, port, further keys]. */
export function results(csv, ports, overrides = {}) {
  const names = [...new Set(ports.map(([model]) => model))];
  const run = {
    formatVersion: 1,
    status: 'done',
    format: 'events',
    start: 0,
    stop: 10,
    timeReached: 10,
    seed: 0,
    counts: { internalEvents: 0, externalEvents: 0, recordedEvents: 0 },
    versions: { simgate: '0.1.0' },
    models: names.map((name) => ({ name, plugin: 'ts', internalEvents: 1, externalEvents: 1 })),
    links: [],
    recorded: ports.map(([model, port, more]) => ({ model, port, column: `${model}.${port}`, ...more })),
    warnings: [],
    timings: { setup: 1, run: 3, models: Object.fromEntries(names.map((name) => [name, 1 / names.length])) },
    ...overrides,
  };
  return scratch({ 'run.json': JSON.stringify(run), [`${run.format}.csv`]: csv });
}

/** A line of events.csv for the model m. */
export const eventRow = (time, port, value) => `${time},0,m,${port},${csvField(toJson(value))}\n`;
