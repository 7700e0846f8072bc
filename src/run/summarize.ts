import { basename, isAbsolute } from 'node:path';
import { simgateVersion } from '../platform/package-path.js';
import { messageOf } from '../protocol/errors.js';
import { PROTOCOL_VERSION } from '../protocol/plugin.js';
import { toTime } from '../protocol/time.js';
import { RESULT_FORMAT_VERSION, type RunSummary, type Tally } from '../results/summary.js';
import type { Endpoint, Plan } from '../scenario/plan.js';

export interface Facts extends Pick<RunSummary, 'status' | 'format' | 'recorded' | 'warnings'> {
  failure: unknown;
  tallies: readonly Tally[];
  tickReached: number;
  recordedEvents: number;
  setupSeconds: number;
  runSeconds: number;
}

export function summarize(plan: Plan, facts: Facts): RunSummary {
  const { status, format, recorded, warnings, tallies, recordedEvents } = facts;
  const seconds = (tick: number): number => toTime(tick, plan.ticksPerSecond);
  const tallied = new Map(tallies.flatMap(({ models }) => models).map((model) => [model.index, model]));
  const models = plan.models.map(({ name, plugin, host }, i) => ({
    name,
    plugin: typeof plugin !== 'string' ? 'ts' : isAbsolute(plugin) ? basename(plugin) : plugin,
    host,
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
    source: plan.source,
    format,
    start: seconds(plan.startTick),
    stop: seconds(plan.stopTick),
    timeReached: seconds(facts.tickReached),
    calendar: plan.calendar.start || plan.calendar.timeZone ? plan.calendar : undefined,
    resolution: seconds(1),
    seed: plan.seed,
    coupling: plan.coupling,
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
    warnings,
    timings: {
      setup: facts.setupSeconds,
      run: facts.runSeconds,
      models: Object.fromEntries(models.map(({ name }, i) => [name, tallied.get(i)?.seconds ?? 0])),
    },
  };
}
