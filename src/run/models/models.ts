import type { Command } from '../../protocol/definition.js';
import { checkDescription, SharedDescriptions, type CheckedDescription } from '../../protocol/description.js';
import { inContext, RunError, toSimgateError, type SimgateError } from '../../protocol/errors.js';
import { PROTOCOL_VERSION, type Description, type InitContext, type Plugin } from '../../protocol/plugin.js';
import { deriveSeed } from '../../protocol/seed.js';
import { toTime } from '../../protocol/time.js';
import { copyValue, type Value } from '../../protocol/values.js';
import type { ModelPlan, Plan } from '../../scenario/plan.js';
import { snapToWhole } from '../../scenario/timebase.js';
import { SharedProcesses } from '../../transport/shared-process.js';
import type { PluginProcess } from '../../transport/plugin-process.js';
import { startFailure } from './blame.js';
import type { MemberRelay } from '../../distribution/member-relay.js';
import { Isolation } from './isolation.js';
import { joinedLinksOf } from '../systems/fold.js';
import type { SystemPlan } from '../systems/form.js';
import { describeAsOne, MemberFailure, startSystem, type SystemOrder, type SystemRunner } from '../systems/running.js';
import { isCommand, type ModelFactory } from './factory.js';
import type { WatchedModel } from './watched-model.js';

type Context = Omit<InitContext, 'warn'>;
type Started = [SystemRunner, readonly CheckedDescription[]];

export interface StartedSystem extends SystemPlan {
  runner: SystemRunner;
  /** Of the one model that the kernel sees. */
  description: CheckedDescription;
}

/** Enough to hide the start-up of interpreters, and too few to starve them into their timeouts. */
const STARTED_AT_ONCE = 8;

const TIMEOUT_WITHOUT_ISOLATE = 'its timeout has no effect without `isolate: true`';

const LOOKAHEAD_IN_SYSTEM = 'its lookahead has no effect in a continuous system; give its links a `delay`';

export function ticksPerUnit(plan: Plan, model: ModelPlan): number {
  return snapToWhole(plan.ticksPerSecond * model.timeUnit);
}

/** Starts and closes the models that run in this thread or in processes of its own. */
export class Models {
  // By index in the plan. An object for each model would come to lie between the models, and spread them over memory.
  readonly descriptions: CheckedDescription[] = [];
  readonly plugins: (Plugin | undefined)[] = [];
  readonly processes = new Map<number, WatchedModel>();
  /** By first member, whose place in `plugins` or `processes` the system takes. */
  readonly systems = new Map<number, StartedSystem>();
  private readonly sharedDescriptions = new SharedDescriptions();
  private readonly sharedProcesses = new SharedProcesses();
  private isClosed = false;

  constructor(
    private readonly plan: Plan,
    private readonly factory: ModelFactory,
    private readonly relay?: MemberRelay,
  ) {}

  /** Lets the systems on other hosts start and call their members on this one. */
  async admitGuests(systems: readonly SystemPlan[]): Promise<void> {
    const { plan, relay, factory } = this;
    if (!relay) return;
    const guests = systems.flatMap(({ members, anchor }) =>
      relay.isElsewhere(anchor) ? members.filter((member) => !relay.isElsewhere(member)) : [],
    );
    if (guests.length === 0) return;
    const { launchMember } = await import('../systems/launch.js');
    relay.admit(guests, (model, listener) => launchMember(plan.models[model], plan.seed, factory, listener));
  }

  /** Rejects with the error of the first model, as declared, that fails. */
  async start(indices: readonly number[], systems: readonly SystemPlan[] = []): Promise<void> {
    const contextOf = contextsOf(this.plan, systems);
    const systemOf = new Map(systems.flatMap((system) => system.members.map((member) => [member, system])));
    const starting: Promise<void>[] = [];
    for (const index of indices) {
      const system = systemOf.get(index);
      if (system && system.members[0] !== index) continue;
      if (starting.length === STARTED_AT_ONCE) await starting.shift();
      const started = system
        ? this.startSystem(system, system.members.map(contextOf))
        : this.startOne(index, contextOf(index));
      started.catch(() => {});
      starting.push(started);
    }
    for (const started of starting) await started;
  }

  /** The name of the model at fault for what the agent of this one has thrown: in a system, a member or all. */
  culprit(index: number): string {
    const { members = [index], runner } = this.systems.get(index) ?? {};
    const names = members.map((member) => this.plan.models[member].name);
    return names[runner?.activeMember ?? -1] ?? names.join(' + ');
  }

  /** Closes all of them, and returns the failure of the first as declared. */
  async close(): Promise<SimgateError | undefined> {
    if (this.isClosed) return undefined;
    this.isClosed = true;
    const guestsClosed = this.relay?.close();
    const closable = [...this.plan.models.keys()].filter((i) => this.plugins[i]?.close || this.processes.has(i));
    const [failures] = await Promise.all([Promise.all(closable.map((index) => this.closeOne(index))), guestsClosed]);
    return failures.find(Boolean);
  }

  private async closeOne(index: number): Promise<SimgateError | undefined> {
    let failure: SimgateError | undefined;
    try {
      if (this.processes.has(index)) failure = await this.processes.get(index)!.close();
      else await this.plugins[index]!.close!();
    } catch (error) {
      failure = toSimgateError(error);
    }
    return failure && inContext(`model "${this.culprit(index)}", when closing`, failure);
  }

  private async startOne(index: number, context: Context): Promise<void> {
    const model = this.plan.models[index];
    try {
      const description = await (model.isolate ? this.startIsolated(index, context) : this.startHere(index, context));
      this.descriptions[index] = this.sharedDescriptions.share(checkDescription(description));
    } catch (error) {
      throw startFailure(this.plan, model, error);
    }
  }

  private async startSystem(system: SystemPlan, contexts: Context[]): Promise<void> {
    const { plan, factory, relay } = this;
    const { members, links } = system;
    const models = members.map((member) => plan.models[member]);
    for (const { name, timeout, isolate, lookahead } of models) {
      if (timeout !== undefined && !isolate) factory.messages.warn(TIMEOUT_WITHOUT_ISOLATE, name);
      if (lookahead) factory.messages.warn(LOOKAHEAD_IN_SYSTEM, name);
    }
    const order: SystemOrder = { models, contexts, links, seed: plan.seed };
    const apart = members.findIndex((member) => plan.models[member].isolate || relay?.isElsewhere(member));
    try {
      const [runner, descriptions] = await (apart < 0
        ? this.startSystemHere(system, order)
        : this.startSystemApart(system, order, apart));
      members.forEach((member, i) => (this.descriptions[member] = descriptions[i]));
      this.systems.set(members[0], { ...system, runner, description: describeAsOne(models, descriptions) });
    } catch (error) {
      throw error instanceof MemberFailure ? startFailure(plan, models[error.member], error.error) : error;
    }
  }

  private async startSystemHere({ members }: SystemPlan, order: SystemOrder): Promise<Started> {
    const running = await startSystem(order, this.factory);
    if (this.isClosed) running.close();
    this.checkOpen();
    this.plugins[members[0]] = running;
    return [running, running.descriptions];
  }

  private async startSystemApart(system: SystemPlan, order: SystemOrder, apart: number): Promise<Started> {
    const { checkCanSplit, explainFarPart, startThread } = await import('../systems/apart.js');
    await checkCanSplit(order, apart, this.factory);
    this.checkOpen();
    const thread = startThread(system, order, this.factory, this.relay);
    this.processes.set(system.members[0], thread);
    return [
      thread,
      await thread.started.catch((failure) => Promise.reject(explainFarPart(failure, system, this.relay))),
    ];
  }

  private async startHere(index: number, context: Context): Promise<Description> {
    const model = this.plan.models[index];
    const plugin = await this.factory.create(model, context.seed);
    if (isCommand(plugin))
      return this.initProcess(await this.launch(index, plugin), plugin.parameters ?? model.parameters, context);
    if (this.isClosed) await plugin.close?.();
    this.checkOpen();
    this.plugins[index] = plugin;
    const warn = (message: string): void => this.factory.messages.warn(String(message), model.name);
    if (model.timeout !== undefined) warn(TIMEOUT_WITHOUT_ISOLATE);
    // A spread here is slow, and leaves garbage between the models.
    return plugin.init(Object.assign(context, { warn }));
  }

  private async startIsolated(index: number, context: Context): Promise<Description> {
    const isolation = new Isolation(this.factory.temporaryFolder());
    let command = isolation.prepare(this.plan.models[index], context.seed);
    // It may compile something before it connects.
    const process = await this.launch(index, command, Infinity).catch((error: unknown) => {
      const program = isolation.handedOver();
      if (!program) throw error;
      return this.launch(index, (command = program));
    });
    return this.initProcess(process, command.parameters ?? this.plan.models[index].parameters, context);
  }

  private async launch(index: number, command: Command, connectTimeout?: number): Promise<PluginProcess> {
    const { PluginProcess } = await import('../../transport/plugin-process.js');
    const { messages } = this.factory;
    const model = this.plan.models[index];
    this.checkOpen();
    const process = new PluginProcess(command, {
      timeout: model.timeout,
      connectTimeout,
      sharing: { name: model.name, processes: this.sharedProcesses },
      onLine: (line) => messages.log(line, model.name),
      onWarning: (message) => messages.warn(message, model.name),
    });
    // It may take the place of one that has handed over to a program.
    const earlier = this.processes.get(index);
    this.processes.set(index, process);
    await Promise.all([process.connected, earlier?.close()]);
    return process;
  }

  private async initProcess(
    process: PluginProcess,
    parameters: Context['parameters'],
    context: Context,
  ): Promise<Description> {
    const { description, failure } = await process.request([
      {
        kind: 'init',
        version: PROTOCOL_VERSION,
        context: { ...context, parameters },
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
    // A confluent model's next time is not known when its inputs come.
    process.hasFixedSchedule = description!.fixedSchedule === true && !description!.confluent;
    return description!;
  }

  private checkOpen(): void {
    if (this.isClosed) throw new RunError('the run has ended');
  }
}

/** What `init` is told, by model. The links inside systems do not count. */
function contextsOf(plan: Plan, systems: readonly SystemPlan[]): (index: number) => Context {
  const joined = joinedLinksOf(systems);
  const links = plan.links.filter((_, link) => !joined.has(link));
  const linkedInputs = namesByModel(links.map(({ to }) => to));
  const observed = namesByModel([
    ...(plan.record ?? []).flatMap(({ sources }) => sources),
    ...links.map(({ from }) => from),
  ]);
  return (index) => {
    const model = plan.models[index];
    const perUnit = ticksPerUnit(plan, model);
    return {
      name: model.name,
      parameters: copyValue(model.parameters, -1) as Record<string, Value>,
      start: toTime(plan.startTick, perUnit),
      stop: toTime(plan.stopTick, perUnit),
      seed: deriveSeed(plan.seed, model.name),
      ticksPerUnit: perUnit,
      timeUnit: model.timeUnit,
      linkedInputs: [...(linkedInputs.get(index) ?? [])],
      observedOutputs: [...(observed.get(index) ?? [])],
      observesAll: plan.record === undefined,
    };
  };
}

function namesByModel(endpoints: readonly { model: number; port: string }[]): Map<number, Set<string>> {
  const names = new Map<number, Set<string>>();
  for (const { model, port } of endpoints) names.set(model, (names.get(model) ?? new Set<string>()).add(port));
  return names;
}
