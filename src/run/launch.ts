// Takes a run through its phases: plan, started models, simulation, results. However it ends, nothing is left running.
import type { LiveView } from '../live/view.js';
import { isInputError } from '../protocol/errors.js';
import { ResultFolder } from '../results/folder.js';
import type { RunSummary } from '../results/summary.js';
import type { RunContext } from './context.js';
import { Models } from './models/models.js';
import { Recording } from './observers/recording.js';
import { livePortOf } from './options.js';
import type { PlacedPlan } from './planning.js';
import { onProcessExit, shutDown, statusAfter, type Results } from './results.js';
import { Simulation } from './simulation.js';
import { startModels, type StartedModels } from './starting.js';
import { summarize } from './summarize.js';

/** A run in one go. */
export async function runToEnd(context: RunContext, planning: Promise<PlacedPlan>): Promise<Results> {
  const launched = await launch(context, planning);
  return launched instanceof Simulation ? launched.runToEnd() : launched;
}

/** A simulation at its start, or the results of a run that did not get that far. */
export async function launch(context: RunContext, planning: Promise<PlacedPlan>): Promise<Simulation | Results> {
  const { cancellation } = context;
  const placed = await planning.catch(cancellation.cancel);
  if (!placed) return context.close().then(() => ({ reason: cancellation.reason }));
  const { plan, federation } = placed;
  const models = new Models(plan, context.factory, federation?.relay);
  const folder = checkFolder(context, placed);
  const withdraw = onProcessExit(context, (reason) => {
    const { summary, recording } = falseStart(context, placed, folder, reason);
    if (summary) recording?.abandon(summary);
  });
  let live: LiveView | undefined;
  try {
    if (cancellation.isCancelled) throw cancellation.reason;
    const started = await startModels(context, placed, models);
    live = await openLiveView(context, started);
    return new Simulation(context, started, folder, live);
  } catch (error) {
    cancellation.cancel(error);
    await Promise.all([shutDown(context, placed, models), live?.close()]);
    const { summary, recording } = falseStart(context, placed, folder, cancellation.reason);
    if (summary) await recording?.end(summary).catch(cancellation.cancel);
    return { summary, reason: cancellation.reason, resultsElsewhere: federation?.resultsElsewhere };
  } finally {
    withdraw();
  }
}

/** Starts the models and joins their ports, but simulates nothing. Throws what went wrong. */
export async function tryOut(
  context: RunContext,
  planning: Promise<PlacedPlan>,
): Promise<Pick<StartedModels, 'plan' | 'wiring'>> {
  const { cancellation } = context;
  const placed = await planning.catch(cancellation.cancel);
  if (!placed) return context.close().then(() => Promise.reject(cancellation.reason));
  const models = new Models(placed.plan, context.factory, placed.federation?.relay);
  const started = await startModels(context, placed, models).catch(cancellation.cancel);
  await shutDown(context, placed, models);
  if (!started || cancellation.isCancelled) throw cancellation.reason;
  return started;
}

async function openLiveView({ options, log }: RunContext, started: StartedModels): Promise<LiveView | undefined> {
  const port = livePortOf(options);
  if (port === undefined) return undefined;
  const elsewhere = started.federation?.resultsElsewhere;
  if (elsewhere) return void log.warn(`--live has no effect but on ${elsewhere}, which has the results`);
  const [{ LiveServer }, { LiveView }] = await Promise.all([import('../live/server.js'), import('../live/view.js')]);
  const server = await LiveServer.listen(port);
  (options.onAddress ?? log.log)(`live view: ${server.address}`);
  return new LiveView(server, started.wiring.recorded, started.plan.ticksPerSecond);
}

function checkFolder({ options, cancellation }: RunContext, { plan }: PlacedPlan): ResultFolder | undefined {
  try {
    return options.out === undefined ? undefined : new ResultFolder(options.out, options.format ?? plan.defaultFormat);
  } catch (error) {
    cancellation.cancel(error);
    return undefined;
  }
}

/** Input that was refused leaves the folder as it was. Any other failure replaces its results with none. */
function falseStart(
  context: RunContext,
  { plan, federation }: PlacedPlan,
  folder: ResultFolder | undefined,
  reason: unknown,
): { summary?: RunSummary; recording?: Recording } {
  if (isInputError(reason)) return {};
  const summary = summarize(context, plan, {
    status: statusAfter(reason),
    failure: reason,
    recorded: [],
    tallies: [],
    tickReached: plan.startTick,
    recordedEvents: 0,
    timings: { setup: (performance.now() - context.began) / 1000, run: 0 },
  });
  if (!folder || federation?.resultsElsewhere) return { summary };
  try {
    return { summary, recording: new Recording(context, plan, { recorded: [], channels: [] }, folder) };
  } catch {
    // The reason for which the run did not start matters more.
    return { summary };
  }
}
