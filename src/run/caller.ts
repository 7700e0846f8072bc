// The program that steps a simulation takes part in it as one more model, so that its values travel as any others do.
import type { Description, Plugin } from '../protocol/plugin.js';
import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { errorAt } from '../scenario/origin.js';
import type { LinkPlan, ModelPlan, Plan, RecordPlan } from '../scenario/plan.js';
import type { Wiring } from '../scenario/wiring.js';

/** It is always due at the end of the present time. That event sends what is queued, and begins the next step. */
export class Caller implements Plugin {
  /** Its outputs, each named after the input that it feeds. */
  readonly names: readonly string[];
  private queued: [output: number, value: Value][] = [];
  private dueTick: number;
  private nextTick: number;

  constructor(private readonly plan: Plan) {
    this.names = plan.inputs.map((input) => nameOfInput(plan, input));
    this.dueTick = this.nextTick = plan.startTick;
  }

  get hasQueued(): boolean {
    return this.queued.length > 0;
  }

  queue(output: number, value: Value): void {
    this.queued.push([output, value]);
  }

  /** Where the coming step ends. */
  aimAt(tick: number): void {
    this.nextTick = tick;
  }

  init(): Description {
    return { inputs: [], outputs: this.names };
  }

  getNextInternalEventTime(): number {
    return toTime(this.dueTick, this.plan.ticksPerSecond);
  }

  processInternalEvent(): void {
    this.dueTick = this.nextTick;
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    for (const [output, value] of this.queued) emit(output, value);
    this.queued = [];
  }

  getOutputEvent(): undefined {}

  processExternalEvent(): void {}
}

/** The caller's index among the models of a plan, or -1. */
export function callerOf({ inputs, models }: Plan): number {
  return inputs.length > 0 ? models.length - 1 : -1;
}

/** Its model and its links come last, so that all others keep their indices. */
export function withCaller(plan: Plan, caller: Caller): Plan {
  const { models, links, inputs, coupling } = plan;
  const origin = { label: 'inputs', directory: process.cwd(), path: [] };
  const model: ModelPlan = {
    name: '(caller)',
    plugin: { create: () => caller },
    options: {},
    parameters: {},
    isolate: false,
    timeout: undefined,
    timeUnit: 1,
    lookahead: undefined,
    host: undefined,
    waitForInputs: undefined,
    coupling,
    isInCycle: false,
    layers: [{ ...origin, keys: [] }],
  };
  const added = inputs.flatMap(({ sources }, output) => {
    const port = caller.names[output];
    if (sources.length === 0) throw errorAt(origin, `"${port}" leads nowhere, as its group lists no member for it`);
    return sources.map((to): LinkPlan => ({
      from: { model: models.length, port, origin },
      to,
      delay: 0,
      operations: [],
      convert: false,
      statesConvert: true,
      settled: false,
      combine: links.find((link) => link.to.model === to.model && link.to.port === to.port)?.combine,
      isStream: false,
      origin,
    }));
  });
  return { ...plan, models: [...models, model], links: [...links, ...added] };
}

/** The plan as the user wrote it. */
export function withoutCaller(plan: Plan): Plan {
  const caller = callerOf(plan);
  if (caller < 0) return plan;
  const links = plan.links.filter(({ from }) => from.model !== caller);
  return { ...plan, models: plan.models.slice(0, caller), links };
}

/** A scenario with no `record` means the outputs of its own models. The caller's columns would be the last. */
export function withoutCallersColumns(plan: Plan, wiring: Wiring): Wiring {
  if (plan.record !== undefined || plan.inputs.length === 0) return wiring;
  const kept = -plan.inputs.length;
  return { ...wiring, channels: wiring.channels.slice(0, kept), recorded: wiring.recorded.slice(0, kept) };
}

export function nameOfInput({ isSingleFmu }: Plan, { model, port }: RecordPlan): string {
  return isSingleFmu ? port : `${model}.${port}`;
}
