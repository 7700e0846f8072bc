import { InputError, RunError, suggest } from '../../protocol/errors.js';
import type { Description, PluginClass } from '../../protocol/plugin.js';
import { deriveSeed } from '../../protocol/seed.js';
import { toTick, toTime } from '../../protocol/time.js';
import type { Value } from '../../protocol/values.js';
import type { Group } from '../../scenario/types.js';
import type { GroupDefinition } from '../builders.js';
import {
  toEntries,
  type DirectLink,
  type Exposed,
  type GroupParameters,
  type GroupPorts,
  type Members,
} from '../composition.js';
import { checkParts, type MemberContext, type ModelClass } from '../definition.js';
import type { Rewindable } from '../model.js';
import { Outbox } from '../outbox.js';
import { show, type None } from '../ports.js';
import { SettledMember, type Message } from './member.js';
import { isSame, settle } from './settle.js';
import { gather, Wiring } from './wiring.js';

export interface SettledDefinition<M, Inputs, Outputs> extends Omit<GroupDefinition<M, Inputs, Outputs>, 'links'> {
  links?: readonly NoInfer<DirectLink<M>>[];
  /** How many microsteps without an input pass before the outputs leave. 1 by default. */
  wait?: number;
}

/** A group whose members agree on an instant before anything leaves it. It runs as one model. */
export function settled<
  const M extends Members,
  const Inputs extends Exposed<M, 'inputs'> = None,
  const Outputs extends Exposed<M, 'outputs'> = None,
>(
  definition: SettledDefinition<M, Inputs, Outputs>,
): ModelClass<GroupPorts<M, Inputs, 'inputs'>, GroupPorts<M, Outputs, 'outputs'>, GroupParameters<M>> {
  checkParts('settled()', definition, ['models', 'links', 'inputs', 'outputs', 'wait']);
  const { wait = 1 } = definition;
  if (!Number.isInteger(wait) || wait < 0) throw new InputError(`wait is ${show(wait)}, not a number of microsteps`);
  const group = { ...definition, models: toEntries(definition.models ?? {}) } as Group;
  checkGroup(group);
  return class Settled extends SettledGroup {
    constructor() {
      // Each model has its own copy of its file, and so of this class. One class for all keeps thousands fast.
      if (new.target === Settled) return new SettledGroup(group, wait);
      super(group, wait);
    }
  };
}

function checkGroup({ models, links = [] }: Group): void {
  for (const [name, entry] of Object.entries(models)) {
    if (typeof entry?.plugin !== 'function' || !('checkpoint' in entry.plugin.prototype)) {
      throw new InputError(`member "${name}" of a settled group cannot be evaluated again`, {
        hint: 'Members are made with atomic, stepped, hybrid or settled. Link other models to the ports of the group.',
      });
    }
    checkParts(`member "${name}" of a settled group`, entry, ['plugin', 'parameters']);
  }
  for (const link of links) {
    const extra = Object.keys(link).find((key) => key !== 'from' && key !== 'to');
    if (!extra) continue;
    throw new InputError(`the link from "${link.from}" in a settled group cannot have "${extra}"`, {
      hint: 'These links have only from and to. Do the rest in a member, or on a link outside the group.',
    });
  }
}

class SettledGroup implements Rewindable {
  private members: SettledMember[] = [];
  private stages: SettledMember[][] = [];
  private wiring!: Wiring;
  private ticksPerUnit = 1;
  private expectsInputs = false;
  private readonly outbox = new Outbox();
  /** What the group has received in this instant, which its members see as the outputs of one more model. */
  private readonly outside = { outputs: [] as Message[] };
  /** What has left the group in this instant. */
  private sent: Message[] = [];
  private tick = -Infinity;
  /** The internal events still to come in this instant. The last one settles it. */
  private countdown = 0;
  private hasHadEvent = false;

  constructor(
    private readonly group: Group,
    private readonly wait: number,
  ) {}

  async init(host: MemberContext): Promise<Description> {
    const names = Object.keys(this.group.models);
    for (const name of Object.keys(host.parameters)) {
      if (names.some((member) => name.startsWith(`${member}.`))) continue;
      throw new InputError(`there is no parameter "${name}"`, {
        key: ['parameters', name],
        hint: `A group's parameters are MEMBER.PARAMETER. ${suggest(name.split('.')[0], names)}`,
      });
    }
    this.ticksPerUnit = host.ticksPerUnit;
    this.members = names.map((name) => this.createMember(name, host));
    for (const member of this.members) await member.init();
    this.wiring = new Wiring(this.group, this.members, this.outside, (message) => host.warn(message));
    this.stages = this.wiring.stages();
    this.expectsInputs = host.linkedInputs.length > 0;
    return { inputs: this.wiring.inputs, outputs: this.wiring.outputs };
  }

  getNextInternalEventTime(): number {
    const earliest = (tick: number, member: SettledMember) => Math.min(tick, member.nextTick());
    return toTime(this.countdown > 0 ? this.tick : this.members.reduce(earliest, Infinity), this.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    // This microstep may yet bring inputs, so it does not count as one without.
    if (this.enter(time)) this.countdown = this.expectsInputs ? this.wait + 2 : 1;
    this.hasHadEvent = true;
    if (--this.countdown === 0) this.sendSettledOutputs();
    this.outbox.release();
  }

  processExternalEvent(value: Value, time: number, port: string): void {
    this.enter(time);
    this.outside.outputs.push([this.wiring.inputs.findIndex(({ name }) => name === port), value, !this.hasHadEvent]);
    this.countdown = this.wait + 1;
  }

  getOutputEvent(port: string): Value | undefined {
    const index = this.wiring.outputs.findIndex(({ name }) => name === port);
    return this.outbox.valueOn(index, port);
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    this.outbox.collect(emit);
  }

  checkpoint(time: number): () => void {
    this.enter(time);
    const restores = this.members.map((member) => member.checkpoint(time));
    const reopen = () => Object.assign(this, { tick: -Infinity, countdown: 0 });
    reopen();
    return () => {
      for (const restore of restores) restore();
      reopen();
    };
  }

  private createMember(name: string, host: MemberContext): SettledMember {
    const { plugin, parameters } = this.group.models[name];
    const fromGroup = Object.entries(host.parameters)
      .filter(([key]) => key.startsWith(`${name}.`))
      .map(([key, value]) => [key.slice(name.length + 1), value]);
    const { links = [], inputs = {} } = this.group;
    const fromOutside = (host.fedInputs ?? host.linkedInputs).flatMap((port) => inputs[port] ?? []);
    const fed = [...links.map(({ to }) => to), ...fromOutside].map(String);
    return new SettledMember(name, new (plugin as PluginClass)() as Rewindable, {
      ...host,
      name: `${host.name}/${name}`,
      seed: deriveSeed(host.seed, name),
      parameters: { ...parameters, ...Object.fromEntries(fromGroup) },
      // A member gets all its inputs at once, so one that is itself settled has nothing to wait for.
      linkedInputs: [],
      fedInputs: fed.filter((end) => end.startsWith(`${name}.`)).map((end) => end.slice(name.length + 1)),
    });
  }

  /** Returns whether this time begins a new instant, which makes the one before it final. */
  private enter(time: number): boolean {
    const tick = toTick(time, this.ticksPerUnit);
    if (tick === this.tick) return false;
    for (const member of this.members) member.accept();
    this.tick = tick;
    this.outside.outputs = [];
    this.sent = [];
    this.hasHadEvent = false;
    return true;
  }

  private sendSettledOutputs(): void {
    settle(this.stages, this.wiring, this.tick);
    const outputs = gather(this.wiring.leaving);
    const fresh = [...outputs];
    for (const message of this.sent) {
      const index = fresh.findIndex((candidate) => isSame(candidate, message));
      if (index < 0) throw this.tooLate(message);
      fresh.splice(index, 1);
    }
    for (const [port, value] of fresh) this.outbox.add(port, value);
    this.sent = outputs;
  }

  private tooLate([port, value]: Message): RunError {
    const output = `${show(value)} on "${this.wiring.outputs[port].name}"`;
    return new RunError(`an input came too late in the instant: ${output} has left the group and no longer holds`, {
      hint: `Move the sender into the group, give its link a delay, or raise the group's wait above ${this.wait}.`,
    });
  }
}
