import type { Variable } from '../../../src/fmi/index.js';
import { toPort, type Port } from '../../../src/protocol/plugin.js';
import type { JoinablePorts, SystemMember } from '../../../src/protocol/system.js';
import { readBlueprint } from '../model/assemble.js';
import { samplesInputs } from '../model/choices.js';
import { portOf } from '../model/ports.js';
import { isClocked, isContinuous } from '../model/variables.js';
import type { FmuOptions } from '../options.js';

/** Continuous variables join a system, but for those that the scenario holds on purpose or gives to a discrete part. */
export async function joinablePorts(
  { options, setup }: SystemMember<FmuOptions>,
  names: { inputs: string[]; outputs: string[] },
): Promise<JoinablePorts> {
  const { fmu, discreteParts } = await readBlueprint(options, setup);
  const isSampled = samplesInputs(options, setup.coupling);
  const portsOf = (side: 'inputs' | 'outputs', fits: (variable: Variable) => boolean): Port[] => {
    const own = new Set(discreteParts.flatMap((part) => part[side] ?? []).map((port) => toPort(port).name));
    return names[side]
      .flatMap((name) => (own.has(name) ? [] : (fmu.description.variablesByName.get(name) ?? [])))
      .filter((variable) => isContinuous(variable) && !isClocked(variable) && fits(variable))
      .map((variable) => portOf(variable));
  };
  return {
    inputs: portsOf('inputs', ({ name, causality }) => causality === 'input' && !options.discreteInputs.includes(name)),
    // What a sampled FMU sends is held until its next step.
    outputs: portsOf('outputs', () => !isSampled),
    held: isSampled ? [...names.inputs, ...names.outputs] : options.discreteInputs,
    isPresumedHeld: isSampled && options.sampleInputs === 'implied',
    hasPartInSystem: options.discrete !== undefined || options.input !== undefined,
  };
}
