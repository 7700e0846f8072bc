import { basename, isAbsolute } from 'node:path';
import { simgateVersion } from '../platform/package-path.js';
import { messageOf } from '../protocol/errors.js';
import { PROTOCOL_VERSION } from '../protocol/plugin.js';
import { toTime } from '../protocol/time.js';
import { isWrittenFloat } from '../protocol/values.js';
import { RESULT_FORMAT_VERSION, type RunSummary, type Tally } from '../results/summary.js';
import type { Endpoint, Plan } from '../scenario/plan.js';
import { nameOfInput, withoutCaller } from './caller.js';
import type { RunContext } from './context.js';

export interface Facts extends Pick<RunSummary, 'status' | 'recorded'> {
  failure: unknown;
  tallies: readonly Tally[];
  tickReached: number;
  recordedEvents: number;
  timings: Omit<RunSummary['timings'], 'models'>;
}

/** The options that can change a result. Where the models run cannot. */
const OVERRIDES = ['start', 'stop', 'timeZone', 'seed', 'resolution', 'coupling', 'set', 'record', 'fmu'] as const;

export function summarize({ options, log }: RunContext, wholePlan: Plan, facts: Facts): RunSummary {
  const { status, recorded, tallies, recordedEvents } = facts;
  const plan = withoutCaller(wholePlan);
  const seconds = (tick: number): number => toTime(tick, plan.ticksPerSecond);
  const tallied = new Map(tallies.flatMap(({ models }) => models).map((model) => [model.index, model]));
  const models = plan.models.map(({ name, plugin, host, parameters }, i) => ({
    name,
    plugin: typeof plugin !== 'string' ? 'ts' : isAbsolute(plugin) ? basename(plugin) : plugin,
    host,
    ...(Object.keys(parameters).length > 0 && { parameters: toJsonFields(parameters) }),
    internalEvents: tallied.get(i)?.internalEvents ?? 0,
    externalEvents: tallied.get(i)?.externalEvents ?? 0,
  }));
  const errors = new Map(tallies.flatMap(({ links }) => links).map(({ index, error }) => [index, error]));
  const end = ({ model, port }: Endpoint): { model: string; port: string } => ({ model: models[model].name, port });
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    status,
    error: status === 'failed' ? messageOf(facts.failure) : undefined,
    title: plan.title,
    source: plan.source,
    format: options.format ?? plan.defaultFormat,
    start: seconds(plan.startTick),
    stop: seconds(plan.stopTick),
    timeReached: seconds(facts.tickReached),
    calendar: plan.calendar.start || plan.calendar.timeZone ? plan.calendar : undefined,
    resolution: seconds(1),
    seed: plan.seed,
    coupling: plan.coupling,
    overrides: overridesOf(options),
    ...(plan.inputs.length > 0 && { inputs: plan.inputs.map((input) => nameOfInput(plan, input)) }),
    counts: {
      internalEvents: sum(models.map(({ internalEvents }) => internalEvents)),
      externalEvents: sum(models.map(({ externalEvents }) => externalEvents)),
      recordedEvents,
      roundTrips: sum(tallies.map(({ roundTrips }) => roundTrips)),
    },
    versions: { simgate: simgateVersion(), protocol: PROTOCOL_VERSION, node: process.versions.node },
    models,
    links: plan.links.map(({ from, to, delay }, i) => ({
      from: end(from),
      to: end(to),
      delay,
      ...(status === 'done' && errors.has(i) && { couplingError: errors.get(i) }),
    })),
    recorded,
    warnings: log.warnings,
    timings: {
      ...facts.timings,
      models: Object.fromEntries(models.map(({ name }, i) => [name, tallied.get(i)?.seconds ?? 0])),
    },
  };
}

/** Those that were given. The command line gives `set` and `fmu` even if they are empty. */
function overridesOf(options: RunContext['options']): Record<string, unknown> {
  const given = toJsonFields(Object.fromEntries(OVERRIDES.map((key) => [key, options[key]])));
  for (const key of ['set', 'fmu']) if (Object.keys(given[key] ?? {}).length === 0) delete given[key];
  return given;
}

function toJsonFields(record: object): Record<string, unknown> {
  const fields = Object.entries(record).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([name, field]) => [name, toJsonData(field)]));
}

/** Where JSON falls short, a number is text, and bytes are written as in events.csv. */
function toJsonData(given: unknown): unknown {
  const value = isWrittenFloat(given) ? Number(given) : given;
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Uint8Array) return { $bytes: Buffer.from(value).toString('base64') };
  return Symbol.iterator in value ? Array.from(value as Iterable<unknown>, toJsonData) : toJsonFields(value);
}
