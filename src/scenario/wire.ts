import type { CheckedDescription } from '../protocol/description.js';
import { InputError, suggest } from '../protocol/errors.js';
import type { Port } from '../protocol/plugin.js';
import { toTick } from '../protocol/time.js';
import type { RecordedPort } from '../results/summary.js';
import { warnOfForgottenLinks } from './advice.js';
import { checkFanIn, fanIns, gathers, itemPort } from './combine.js';
import { checkNumeric, checkTypes, typeAfterScaling } from './link-types.js';
import { below, errorAt, locate, type Origin } from './origin.js';
import type { Endpoint, LinkPlan, Plan, RecordPlan } from './plan.js';
import { unitConversion, type Conversion } from '../units/index.js';
import { hasUserFunction, nameOf, type WiredLink, type Wiring } from './wiring.js';

type Side = 'inputs' | 'outputs';

export function wire(plan: Plan, descriptions: readonly CheckedDescription[], warn: (message: string) => void): Wiring {
  const ports = new PortFinder(plan, descriptions);
  const warnOf = onceAnEntry(warn);
  const links = plan.links.map((link) => wireLink(plan, link, ports, warnOf(link)));
  const fanned = fanIns(plan);
  const warnOfFanIn = onceAnEntry(warn);
  for (const indices of fanned) {
    const first = plan.links[indices[0]];
    // A model of a family tells its senders apart.
    if (descriptions[first.to.model].family && !first.combine) continue;
    checkFanIn(
      indices.map((index) => links[index]),
      plan,
      warnOfFanIn(first),
    );
  }
  const stray = plan.links.find(({ initial, to }) => initial !== undefined && !descriptions[to.model].family);
  const mixed = plan.links.find(({ initial, combine }) => initial !== undefined && combine);
  if (mixed && !stray)
    throw errorAt(below(mixed.origin, 'initial'), 'initial and combine do not go together', 'Leave out combine.');
  if (stray) {
    throw errorAt(
      below(stray.origin, 'initial'),
      `model "${plan.models[stray.to.model].name}" takes no initial value from a link`,
      "Give the input its first value in the model's parameters, or with `plugin: schedule`.",
    );
  }
  const combined = fanned.filter(([first]) => plan.links[first].combine);
  const record = plan.record ?? everyOutput(plan, descriptions);
  const channels = record
    .flatMap(({ sources }, column) =>
      sources.map((source) => ({ model: source.model, output: ports.find(source, 'outputs').index, column })),
    )
    .sort((a, b) => a.model - b.model || a.output - b.output);
  const recorded = record.map(({ model, port, sources }): RecordedPort => {
    const { type, unit, continuous } =
      sources.length > 0 ? ports.find(sources[0], 'outputs').port : ({} as Partial<Port>);
    return { model, port, column: plan.isSingleFmu ? port : `${model}.${port}`, type, unit, continuous };
  });
  const lookaheads = plan.models.map(({ lookahead, timeUnit }, i) => {
    const ticks = (lookahead ?? descriptions[i].lookahead * timeUnit) * plan.ticksPerSecond;
    // Down to a whole tick, which keeps the promise true, but not for mere round-off.
    return Math.floor(ticks + Math.min(0.25, 1e-6 + ticks * 1e-15));
  });
  const wiring = { descriptions, links, combined, channels, recorded, lookaheads };
  warnOfForgottenLinks(plan, wiring, warn);
  return wiring;
}

/** An entry with a range stands for many links, and one warning is enough for all. */
function onceAnEntry(warn: (message: string) => void): (link: LinkPlan) => (message: string) => void {
  const told = new Set<Origin>();
  return ({ origin }) =>
    (message) => {
      if (!told.has(origin)) warn(message);
      told.add(origin);
    };
}

function everyOutput({ models }: Plan, descriptions: readonly CheckedDescription[]): RecordPlan[] {
  return models.flatMap(({ name, layers }, model) =>
    descriptions[model].outputs.map(({ name: port }) => ({
      model: name,
      port,
      sources: [{ model, port, origin: layers[0] }],
    })),
  );
}

function wireLink(
  { models, ticksPerSecond }: Plan,
  plan: LinkPlan,
  ports: PortFinder,
  warn: (message: string) => void,
): WiredLink {
  const { index: output, port: from } = ports.find(plan.from, 'outputs');
  const { index: input, port: inputPort } = ports.find(plan.to, 'inputs');
  const delayTicks = toTick(plan.delay, ticksPerSecond);
  if (plan.delay > 0 && delayTicks === 0) {
    throw errorAt(
      below(plan.origin, 'delay'),
      `the delay is shorter than a tick of ${1 / ticksPerSecond} s`,
      'Set a finer resolution.',
    );
  }
  if (Math.abs(delayTicks / ticksPerSecond - plan.delay) > 0.01 * plan.delay)
    warn(`a delay of ${plan.delay} s is rounded to ${delayTicks / ticksPerSecond} s; set a finer resolution`);
  try {
    // These copies are only for messages, and slow to make, so links that cannot cause one go without.
    const named = (port: Port, end: Endpoint): Port => ({ ...port, name: nameOf(end, models) });
    const { combine, operations } = plan;
    const to = combine ? itemPort(inputPort, combine, nameOf(plan.to, models)) : inputPort;
    const hasUnit = from.unit || from.baseUnit;
    const conversion =
      hasUnit && plan.convert ? unitConversion(named(from, plan.from), named(to, plan.to), warn) : undefined;
    if (conversion) checkNumeric(named(from, plan.from), `converted from ${from.unit} to ${to.unit}`);
    if (!hasUserFunction(plan) && (from.type !== to.type || operations.length > 0 || combine)) {
      const sent = operations.length > 0 ? typeAfterScaling(named(from, plan.from)) : named(from, plan.from);
      if (combine && !gathers(combine)) checkNumeric(sent, `part of a ${combine}`);
      if (conversion && !from.type)
        checkNumeric({ ...sent, type: to.type }, `converted from ${from.unit} to ${to.unit}`);
      checkTypes(sent, named(to, plan.to));
      if (hasUnit && !plan.convert && !plan.statesConvert) warnIfUnconverted(plan, sent, named(to, plan.to), warn);
    }
    return { plan, output, input, from, to, delayTicks, conversion };
  } catch (error) {
    throw error instanceof InputError ? locate(plan.origin, error) : error;
  }
}

/** Operations take the place of the conversion of units. Only those that are that conversion are sure to mean it. */
function warnIfUnconverted({ operations }: LinkPlan, from: Port, to: Port, warn: (message: string) => void): void {
  let conversion: Conversion | undefined;
  try {
    conversion = unitConversion(from, to);
  } catch {
    // Between different quantities, an operation can only be meant as the whole of it.
  }
  const scale = (operations as Partial<Conversion>[]).reduce((product, { scale = 1 }) => product * scale, 1);
  const hasOffset = (operations as Partial<Conversion>[]).some(({ offset }) => offset);
  if (!conversion || (Math.abs(Math.abs(scale / conversion.scale) - 1) < 0.01 && (hasOffset || !conversion.offset)))
    return;
  warn(
    `"${from.name}" is in ${from.unit} and "${to.name}" in ${to.unit}, and a link with operations converts no units; ` +
      'give it convert: true, or convert: false if the operations do',
  );
}

class PortFinder {
  private readonly indices = new Map<readonly Port[], Map<string, number>>();

  constructor(
    private readonly plan: Plan,
    private readonly descriptions: readonly CheckedDescription[],
  ) {}

  find(endpoint: Endpoint, side: Side): { index: number; port: Port } {
    const ports = this.descriptions[endpoint.model][side];
    if (!this.indices.has(ports)) this.indices.set(ports, new Map(ports.map(({ name }, i) => [name, i])));
    const index = this.indices.get(ports)!.get(endpoint.port);
    if (index === undefined) throw this.unknownPort(endpoint, side);
    return { index, port: ports[index] };
  }

  private unknownPort({ model, port, origin }: Endpoint, side: Side): InputError {
    const description = this.descriptions[model];
    const names = description[side].map(({ name }) => name);
    const otherSide = side === 'inputs' ? 'outputs' : 'inputs';
    let hint = suggest(port, side === 'outputs' ? [...names, ...description.variables] : names);
    if (description[otherSide].some(({ name }) => name === port)) {
      hint = `"${port}" is one of its ${otherSide}, and a link goes from an output to an input. ${hint}`;
    }
    return errorAt(origin, `model "${this.plan.models[model].name}" has no ${side.slice(0, -1)} "${port}"`, hint);
  }
}
