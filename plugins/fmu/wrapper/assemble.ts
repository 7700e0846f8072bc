import type { Setup } from '../../../src/protocol/definition.js';
import { InputError, suggest } from '../../../src/protocol/errors.js';
import { toPort, type InitContext } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import { chooseInterface, chooseStep, createPart } from '../choose-part.js';
import {
  takesStartValue,
  type Fmu,
  type LogLevel,
  type ModelDescription,
  type Variable,
} from '../../../src/fmi/index.js';
import { NO_CONDITIONS } from '../discrete/conditions.js';
import { DiscreteSide } from '../discrete/side.js';
import type { FmuOptions } from '../options.js';
import type { DiscretePart } from '../public.js';
import { Clocks } from './clocks.js';
import type { ContinuousPart } from './continuous-part.js';
import { Inputs } from './inputs.js';
import { Modes } from './modes.js';
import { Outputs } from './outputs.js';
import { describePorts, type Ports } from './ports.js';
import { StartUp } from './start-up.js';
import { openTableInput, type TableInput } from './table-input.js';
import { Timeline } from './timeline.js';

export interface Blueprint {
  fmu: Fmu;
  options: FmuOptions;
  setup: Setup;
  discreteParts: readonly DiscretePart[];
  context: InitContext;
}

export interface Assembly {
  part: ContinuousPart;
  timeline: Timeline;
  ports: Ports;
  inputs: Inputs;
  outputs: Outputs;
  modes: Modes;
  startUp: StartUp;
  discrete?: DiscreteSide;
  table?: TableInput;
}

/** Builds the pieces of a wrapper, with the FMU in initialisation mode. */
export async function assemble(blueprint: Blueprint): Promise<Assembly> {
  const { fmu, options, setup, context } = blueprint;
  const log = (level: LogLevel, message: string): void =>
    level === 'info' ? setup.inform(message) : context.warn(message);
  const instanceOptions = { name: context.name, log, debugLogging: options.debugLogging };
  const part = await createPart(fmu, options, instanceOptions, context.linkedInputs.length > 0);
  try {
    return assembleAround(part, blueprint);
  } catch (error) {
    part.instance.close();
    throw error;
  }
}

function assembleAround(part: ContinuousPart, { fmu, options, setup, discreteParts, context }: Blueprint): Assembly {
  const { instance } = part;
  const { description } = fmu;
  const ports = describePorts(part, discreteParts, options, context);
  const timeline = new Timeline(context, chooseStep(options, description, context), !part.hasFixedStep);
  const startValues = distribute(context.parameters, description, discreteParts);
  const hasSolver = chooseInterface(options, description) === 'me';
  // Some model-exchange FMUs warn of any tolerance, so they hear only of one that the user chose.
  const tolerance = options.tolerance ?? (hasSolver ? undefined : description.defaultExperiment.tolerance);
  const experiment = { start: context.start, stop: timeline.latestTime, tolerance };
  instance.enterInitialization(experiment, startValues);

  const table = options.input && openTableInput(options.input, { instance, setup, context, hasSolver });
  const linked = [...ports.linked.values()].filter(({ name }) => !options.discreteInputs.includes(name));
  const inputs = new Inputs(instance, [...linked, ...(table?.variables ?? [])], startValues);
  table?.apply(inputs, timeline);
  const outputs = new Outputs(part, ports.observed, options.discreteOutputs === 'sampled');
  const hasClocks = part.usesEventMode && description.variables.some(({ clock }) => clock);
  const clocks = hasClocks ? new Clocks(instance, timeline, outputs, ports.observed) : undefined;
  const modes = new Modes(part, timeline, inputs, clocks, experiment);

  const ownPorts = new Set(discreteParts.flatMap(({ outputs = [] }) => outputs.map((port) => toPort(port).name)));
  const portIndices = new Map(ports.outputs.flatMap(({ name }, i) => (ownPorts.has(name) ? [[name, i] as const] : [])));
  const discrete =
    discreteParts.length > 0
      ? new DiscreteSide(discreteParts, { instance, timeline, inputs, outputs, portIndices })
      : undefined;
  part.attach({
    context,
    timeline,
    inputs: inputs.continuous,
    outputs: outputs.block,
    conditions: discrete?.conditions ?? NO_CONDITIONS,
    exploreTicks: Math.max(1, timeline.tickOf((options.exploreStep ?? Infinity) / context.timeUnit)),
  });
  const startUp = new StartUp(ports.linked.size > 0, context.warn);
  return { part, timeline, ports, inputs, outputs, modes, startUp, discrete, table };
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
