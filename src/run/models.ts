import type { Command } from '../protocol/definition.js';
import { checkDescription, SharedDescriptions, type CheckedDescription } from '../protocol/description.js';
import { inContext, isInputError, RunError, toSimgateError, type SimgateError } from '../protocol/errors.js';
import { PROTOCOL_VERSION, type Description, type InitContext, type Plugin } from '../protocol/plugin.js';
import { deriveSeed } from '../protocol/seed.js';
import { toTime } from '../protocol/time.js';
import { copyValue, type Value } from '../protocol/values.js';
import { locate, originOfKey } from '../scenario/origin.js';
import type { ModelPlan, Plan } from '../scenario/plan.js';
import { snapToWhole } from '../scenario/timebase.js';
import type { PluginProcess } from '../transport/plugin-process.js';
import { Isolation } from './isolation.js';
import { isCommand, type Workshop } from './workshop.js';

type Context = Omit<InitContext, 'warn'>;

/** Enough to hide the start-up of interpreters, and too few to starve them into their timeouts. */
const STARTED_AT_ONCE = 8;

export function ticksPerUnit(plan: Plan, model: ModelPlan): number {
  return snapToWhole(plan.ticksPerSecond * model.timeUnit);
}

/** Starts and closes the models that run in this thread or in processes of its own. */
export class Models {
  // By index in the plan. An object for each model would come to lie between the models, and spread them over memory.
  readonly descriptions: CheckedDescription[] = [];
  readonly plugins: (Plugin | undefined)[] = [];
  readonly processes = new Map<number, PluginProcess>();
  private readonly sharedDescriptions = new SharedDescriptions();
  private isClosed = false;

  constructor(
    private readonly plan: Plan,
    private readonly workshop: Workshop,
  ) {}

  /** Rejects with the error of the first model, as declared, that fails. */
  async start(indices: readonly number[]): Promise<void> {
    const linkedInputs = namesByModel(this.plan.links.map(({ to }) => to));
    const observed = namesByModel([
      ...(this.plan.record ?? []).flatMap(({ sources }) => sources),
      ...this.plan.links.map(({ from }) => from),
    ]);
    const starting: Promise<void>[] = [];
    for (const index of indices) {
      if (starting.length === STARTED_AT_ONCE) await starting.shift();
      const started = this.startOne(index, [...(linkedInputs.get(index) ?? [])], [...(observed.get(index) ?? [])]);
      started.catch(() => {});
      starting.push(started);
    }
    for (const started of starting) await started;
  }

  /** Closes all of them, and returns the failure of the first as declared. */
  async close(): Promise<SimgateError | undefined> {
    if (this.isClosed) return undefined;
    this.isClosed = true;
    const closable = [...this.plan.models.keys()].filter((i) => this.plugins[i]?.close || this.processes.has(i));
    return (await Promise.all(closable.map((index) => this.closeOne(index)))).find(Boolean);
  }

  private async closeOne(index: number): Promise<SimgateError | undefined> {
    let failure: SimgateError | undefined;
    try {
      if (this.processes.has(index)) failure = await this.processes.get(index)!.close();
      else await this.plugins[index]!.close!();
    } catch (error) {
      failure = toSimgateError(error);
    }
    return failure && inContext(`model "${this.plan.models[index].name}", when closing`, failure);
  }

  private async startOne(index: number, linkedInputs: string[], observedOutputs: string[]): Promise<void> {
    const { plan } = this;
    const model = plan.models[index];
    const perUnit = ticksPerUnit(plan, model);
    const context: Context = {
      name: model.name,
      parameters: copyValue(model.parameters, -1) as Record<string, Value>,
      start: toTime(plan.startTick, perUnit),
      stop: toTime(plan.stopTick, perUnit),
      seed: deriveSeed(plan.seed, model.name),
      ticksPerUnit: perUnit,
      timeUnit: model.timeUnit,
      linkedInputs,
      observedOutputs,
      observesAll: plan.record === undefined,
    };
    try {
      const description = await (model.isolate ? this.startIsolated(index, context) : this.startHere(index, context));
      this.descriptions[index] = this.sharedDescriptions.share(checkDescription(description));
    } catch (thrown) {
      const error = toSimgateError(thrown);
      if (isInputError(error))
        throw locate(originOfKey(model.layers, error.key), inContext(`model "${model.name}"`, error));
      throw inContext(
        `model "${model.name}" at ${toTime(plan.startTick, plan.ticksPerSecond)} s, when starting`,
        error,
      );
    }
  }

  private async startHere(index: number, context: Context): Promise<Description> {
    const model = this.plan.models[index];
    const plugin = await this.workshop.create(model, context.seed);
    if (isCommand(plugin)) return this.initProcess(await this.launch(index, plugin), plugin, context);
    if (this.isClosed) await plugin.close?.();
    this.checkOpen();
    this.plugins[index] = plugin;
    const warn = (message: string): void => this.workshop.messages.warn(String(message), model.name);
    if (model.timeout !== undefined) warn('its timeout has no effect without `isolate: true`');
    // A spread here is slow, and leaves garbage between the models.
    return plugin.init(Object.assign(context, { warn }));
  }

  private async startIsolated(index: number, context: Context): Promise<Description> {
    const isolation = new Isolation(this.workshop.temporaryFolder());
    let command = isolation.prepare(this.plan.models[index], context.seed);
    // It may compile something before it connects.
    const process = await this.launch(index, command, Infinity).catch((error: unknown) => {
      const program = isolation.handedOver();
      if (!program) throw error;
      return this.launch(index, (command = program));
    });
    return this.initProcess(process, command, context);
  }

  private async launch(index: number, command: Command, connectTimeout?: number): Promise<PluginProcess> {
    const { PluginProcess } = await import('../transport/plugin-process.js');
    const { messages } = this.workshop;
    const model = this.plan.models[index];
    this.checkOpen();
    const process = new PluginProcess(command, {
      timeout: model.timeout,
      connectTimeout,
      onLine: (line) => messages.log(line, model.name),
      onWarning: (message) => messages.warn(message, model.name),
    });
    // It may take the place of one that has handed over to a program.
    const earlier = this.processes.get(index);
    this.processes.set(index, process);
    await Promise.all([process.connected, earlier?.close()]);
    return process;
  }

  private async initProcess(process: PluginProcess, { parameters }: Command, context: Context): Promise<Description> {
    const { description, failure } = await process.request([
      {
        kind: 'init',
        version: PROTOCOL_VERSION,
        context: { ...context, parameters: parameters ?? context.parameters },
      },
    ]);
    if (failure) throw failure;
    if (description!.version !== PROTOCOL_VERSION) {
      throw new RunError(
        `it speaks protocol version ${description!.version}, and this simgate version ${PROTOCOL_VERSION}`,
        {
          hint: "Set `version` in the description, and build the plugin against this simgate's devs.proto.",
        },
      );
    }
    process.canRunAhead = description!.canRunAhead;
    return description!;
  }

  private checkOpen(): void {
    if (this.isClosed) throw new RunError('the run has ended');
  }
}

function namesByModel(endpoints: readonly { model: number; port: string }[]): Map<number, Set<string>> {
  const names = new Map<number, Set<string>>();
  for (const { model, port } of endpoints) names.set(model, (names.get(model) ?? new Set<string>()).add(port));
  return names;
}
