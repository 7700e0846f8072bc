import { InputError, suggest } from '../../../src/protocol/errors.js';
import { toPort, type InitContext, type Port, type PortType } from '../../../src/protocol/plugin.js';
import type { ModelDescription, Variable } from '../../../src/fmi/index.js';
import type { FmuOptions } from '../options.js';
import type { DiscretePart } from '../public.js';
import type { Traits } from './frame.js';
import { isArray, isClocked, isContinuous, isFloat, isSettable, lengthOf } from './variables.js';

export interface ObservedVariable {
  /** The index among the outputs. */
  port: number;
  variable: Variable;
  isSignal: boolean;
}

interface DescribedPorts {
  inputs: Port[];
  outputs: Port[];
  /** By port, the variables that links set. */
  linked: Map<string, Variable>;
  observed: ObservedVariable[];
}

export interface Ports extends DescribedPorts {
  /** Its clocks are to tick after the inputs of their time. */
  asksToWait: boolean;
}

const PORT_TYPES: Partial<Record<Variable['type'], PortType>> = {
  Boolean: 'boolean',
  Clock: 'boolean',
  String: 'string',
  Binary: 'bytes',
};

export function portOf(variable: Variable, isSignal = false): Port {
  const { name, unit, relativeQuantity } = variable;
  const scalarType = isFloat(variable) ? 'number' : (PORT_TYPES[variable.type] ?? 'integer');
  const type = isSignal ? 'signal' : isArray(variable) ? 'list' : scalarType;
  const baseUnit = variable.baseUnit && relativeQuantity ? { ...variable.baseUnit, offset: 0 } : variable.baseUnit;
  return { name, type, unit, baseUnit, relative: relativeQuantity, continuous: isContinuous(variable) };
}

/** The options that list continuous variables, and of which causality. */
const NAMED = { signals: 'output', discreteInputs: 'input' } as const;

const canBeSignal = (variable: Variable): boolean => isContinuous(variable) && !isArray(variable);

/** The FMU's inputs and outputs, any other variable that the scenario names, and the ports of the discrete parts. */
export function describePorts(
  traits: Traits,
  discreteParts: readonly DiscretePart[],
  options: FmuOptions,
  context: InitContext,
  joinedOutputs: readonly string[] = [],
): DescribedPorts {
  const { description } = traits.instance;
  const [linkedNames, observedNames] = [new Set(context.linkedInputs), new Set(context.observedOutputs)];
  const ownInputs = portsByName(discreteParts.flatMap(({ inputs = [] }) => inputs));
  const ownOutputs = portsByName(discreteParts.flatMap(({ outputs = [] }) => outputs));
  // FMI 3 aliases have no causality of their own, and would repeat each output.
  const isListedOutput = (v: Variable): boolean =>
    v.causality === 'output' && !(v.aliasOf && description.fmiVersion === 3);

  const inputs = description.variables.filter(
    (v) => isSettable(v) && !ownInputs.has(v.name) && (v.causality === 'input' || linkedNames.has(v.name)),
  );
  const namedOutputs = new Set([...observedNames, ...joinedOutputs]);
  const outputs = description.variables.filter(
    (v) => !ownOutputs.has(v.name) && (isListedOutput(v) || namedOutputs.has(v.name)),
  );
  for (const name of linkedNames) if (!ownInputs.has(name)) refuseUnsettable(description.variablesByName.get(name));
  checkNames(options, 'signals', description);
  checkNames(options, 'discreteInputs', description);
  const signalNames = new Set(traits.outputOrder > 0 ? options.signals : []);
  if (signalNames.size === 0 && options.signals.length > 0) {
    context.warn('the FMU gives no output derivatives, so its signals are plain values');
  }
  const isHeld = (v: Variable): boolean => traits.samplesInputs || options.discreteInputs.includes(v.name);
  const takesSignal = (v: Variable): boolean => traits.takesSignals && canBeSignal(v) && !isHeld(v);
  const observed = outputs
    .map((variable, port) => ({ port, variable, isSignal: signalNames.has(variable.name) }))
    .filter(({ variable }) => context.observesAll || observedNames.has(variable.name));
  // An array of one element links to a scalar as well as to an array.
  const linkable = (v: Variable, isSignal: boolean): Port =>
    isArray(v) && lengthOf(v, traits.instance) === 1 ? { ...portOf(v), type: undefined } : portOf(v, isSignal);
  return {
    inputs: [
      ...inputs.map((v) => ({
        ...linkable(v, takesSignal(v)),
        continuous: isContinuous(v) && !isHeld(v),
        sampled: isHeld(v) || isClocked(v) || undefined,
      })),
      ...ownInputs.values(),
    ],
    outputs: [...outputs.map((v) => linkable(v, signalNames.has(v.name))), ...ownOutputs.values()],
    linked: new Map(inputs.filter((v) => linkedNames.has(v.name)).map((v) => [v.name, v])),
    observed,
  };
}

function portsByName(ports: readonly (string | Port)[]): Map<string, Port> {
  return new Map(ports.map(toPort).map((port) => [port.name, port]));
}

/** The host would say only that there is no such input. */
function refuseUnsettable(variable: Variable | undefined): void {
  if (!variable || isSettable(variable) || variable.causality === 'output') return;
  throw new InputError(`a link leads to "${variable.name}", which cannot be set while the FMU runs`, {
    hint: 'Links may lead to inputs, tunable parameters and triggered clocks. Start values go under parameters.',
  });
}

function checkNames(options: FmuOptions, key: keyof typeof NAMED, { variables }: ModelDescription): void {
  const candidates = variables.filter((v) => v.causality === NAMED[key] && canBeSignal(v)).map((v) => v.name);
  options[key].forEach((name, index) => {
    if (candidates.includes(name)) return;
    throw new InputError(`"${name}" is no continuous ${NAMED[key]}`, {
      key: [key, index],
      hint: suggest(name, candidates),
    });
  });
}
