import {
  openFmu,
  takesStartValue,
  type CoSimulation,
  type Fmu,
  type Instance,
  type InstanceOptions,
  type ModelDescription,
  type ModelExchange,
  type Variable,
} from '../../../src/fmi/index.js';
import type { Setup } from '../../../src/protocol/definition.js';
import { InputError, suggest } from '../../../src/protocol/errors.js';
import { toPort, type InitContext } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import { readTableFile, type TableFile } from '../../../src/tables/index.js';
import { instantiateCoSimulation } from '../cosim/instantiate.js';
import { NO_CONDITIONS } from '../discrete/conditions.js';
import { loadDiscreteParts } from '../discrete/load.js';
import { DiscreteSide } from '../discrete/side.js';
import { instantiateModelExchange } from '../exchange/instantiate.js';
import { openOptionsOf, type FmuOptions } from '../options.js';
import type { DiscretePart } from '../public.js';
import { chooseInterface, chooseStep, chooseTolerance, inOwnTime, samplesInputs } from './choices.js';
import { Clocks, samplesByClock } from './clocks.js';
import type { Frame, Traits } from './frame.js';
import { idleSettings } from './idle-settings.js';
import { Inputs } from './inputs.js';
import { Modes } from './modes.js';
import { Outbox } from './outbox.js';
import { observedBlock } from './outputs.js';
import { describePorts } from './ports.js';
import { openTableInput } from './table-input.js';
import { Timeline } from './timeline.js';

/** What is known of a model before `init`. */
export interface Blueprint {
  fmu: Fmu;
  options: FmuOptions;
  setup: Setup;
  discreteParts: readonly DiscretePart[];
  inputFile?: TableFile;
}

/** The ports of a model that links inside a system use. */
export interface Joints {
  inputs: readonly string[];
  outputs: readonly string[];
}

export type AnyFrame = Frame<CoSimulation> | Frame<ModelExchange>;

export const isCoSimulation = (frame: AnyFrame): frame is Frame<CoSimulation> => !frame.hasSolver;

export async function readBlueprint(options: FmuOptions, setup: Setup): Promise<Blueprint> {
  const path = setup.resolvePath(options.file, 'file');
  const fmu = await openFmu(path, setup, openOptionsOf(options, setup));
  const discreteParts = await loadDiscreteParts(options, fmu.description, setup);
  const inputFile = options.input && (await readTableFile(options.input, setup, 'input'));
  return { fmu, options, setup, discreteParts, inputFile };
}

/** Builds the pieces of a model, with the FMU in initialisation mode. */
export async function assemble(blueprint: Blueprint, given: InitContext, joints?: Joints): Promise<AnyFrame> {
  const { fmu, options, setup } = blueprint;
  const context = inOwnTime(given, fmu.description, setup.coupling);
  const instanceOptions: InstanceOptions = {
    name: context.name,
    log: (level, message) => (level === 'info' ? setup.inform(message) : context.warn(message)),
    debugLogging: options.debugLogging,
  };
  const isSampled = samplesInputs(options, setup.coupling);
  const around = <Kind extends Instance>(traits: Traits<Kind>): Frame<Kind> => {
    // The kernel's polynomials are in the time unit that the scenario gives.
    const usable = context === given ? traits : { ...traits, takesSignals: false, outputOrder: 0 };
    try {
      return assembleAround(usable, blueprint, context, joints);
    } catch (error) {
      traits.instance.close();
      throw error;
    }
  };
  if (chooseInterface(options, fmu.description) === 'me') {
    return around(await instantiateModelExchange(fmu, instanceOptions, options, isSampled));
  }
  const isStopped = joints !== undefined && (joints.inputs.length > 0 || blueprint.discreteParts.length > 0);
  const use = {
    isInterruptible: context.linkedInputs.length > 0 || isStopped,
    samplesInputs: isSampled,
    isStrict: setup.coupling.method !== 'hold',
    allowsEventMode: options.eventMode !== false,
  };
  return around(await instantiateCoSimulation(fmu, instanceOptions, use));
}

function assembleAround<Kind extends Instance>(
  traits: Traits<Kind>,
  { options, setup, discreteParts, inputFile }: Blueprint,
  context: InitContext,
  joints?: Joints,
): Frame<Kind> {
  const { instance, hasSolver } = traits;
  const { description } = instance;
  const driven = { ...context, linkedInputs: [...context.linkedInputs, ...(joints?.inputs ?? [])] };
  const timeline = new Timeline(context, chooseStep(options, description, context), !traits.hasFixedStep);
  const startValues = distribute(context.parameters, description, discreteParts);
  const isCoupled = joints !== undefined && joints.inputs.length > 0 && !traits.samplesInputs;
  const tolerance = options.tolerance ?? chooseTolerance(traits, isCoupled ? setup.coupling : undefined);
  const isEverSet = driven.linkedInputs.length > 0 || options.input !== undefined || discreteParts.length > 0;
  const isNudged = traits.isStrict && !traits.hasFixedStep && isEverSet;
  const experiment = { start: context.start, stop: isNudged ? timeline.nudgedStop : timeline.latestTime, tolerance };
  instance.enterInitialization(experiment, startValues);

  const fromKernel = context.linkedInputs.flatMap((name) => description.variablesByName.get(name) ?? []);
  const ports = {
    ...describePorts(traits, discreteParts, options, driven, joints?.outputs),
    asksToWait: setup.coupling.method !== 'hold' && samplesByClock(description, fromKernel),
  };
  const followsSlopes = hasSolver || (joints !== undefined && !traits.hasFixedStep);
  const table = inputFile && openTableInput(inputFile, { ...traits, followsSlopes }, driven);
  const linked = [...ports.linked.values()].filter(({ name }) => !options.discreteInputs.includes(name));
  const inputs = new Inputs(instance, [...linked, ...(table?.variables ?? [])], startValues);
  table?.apply(inputs, timeline);
  const outbox = new Outbox(setup.coupling.method !== 'hold');
  const hasClocks = traits.usesEventMode && description.variables.some(({ clock }) => clock);
  const clocks = hasClocks ? new Clocks(instance, timeline, outbox, ports.observed, context.warn) : undefined;

  const ownPorts = new Set(discreteParts.flatMap(({ outputs = [] }) => outputs.map((port) => toPort(port).name)));
  const portIndices = new Map(ports.outputs.flatMap(({ name }, i) => (ownPorts.has(name) ? [[name, i] as const] : [])));
  const discrete =
    discreteParts.length > 0
      ? new DiscreteSide(discreteParts, { ...traits, timeline, inputs, outbox, portIndices, warn: context.warn })
      : undefined;
  idleSettings(options, traits, driven, discrete?.conditions.count ?? 0).forEach((message) => context.warn(message));
  return {
    ...traits,
    context,
    options,
    timeline,
    ports,
    inputs,
    observed: observedBlock(instance, ports.observed),
    outbox,
    modes: new Modes(traits, timeline, inputs, clocks, experiment, context.warn),
    conditions: discrete?.conditions ?? NO_CONDITIONS,
    discrete,
    table,
    exploreTicks: Math.max(1, timeline.tickOf((options.exploreStep ?? Infinity) / context.timeUnit)),
    inform: setup.inform,
  };
}

/** Gives the discrete parts their parameters, and returns the FMU's. A name that both have goes to both. */
function distribute(
  parameters: Record<string, Value>,
  { variables, variablesByName }: ModelDescription,
  discreteParts: readonly DiscretePart[],
): Map<Variable, Value> {
  const startValues = new Map<Variable, Value>();
  const defaults = discreteParts.map((part) => part.parameters ?? {});
  for (const [name, value] of Object.entries(parameters)) {
    const key = ['parameters', name];
    const variable = variablesByName.get(name);
    const owner = defaults.find((own) => Object.hasOwn(own, name));
    if (!variable && !owner) {
      const names = [...variables.filter(takesStartValue).map((v) => v.name), ...defaults.flatMap(Object.keys)];
      throw new InputError(`the FMU has no variable "${name}"`, { key, hint: suggest(name, names) });
    }
    if (owner && typeof owner[name] !== typeof value) {
      throw new InputError(`parameter "${name}" takes a ${typeof owner[name]}, not a ${typeof value}`, { key });
    }
    if (owner) owner[name] = value;
    if (variable) startValues.set(variable, value);
  }
  return startValues;
}
