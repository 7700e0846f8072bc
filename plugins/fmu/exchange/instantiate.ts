import type { Fmu, InstanceOptions, ModelExchange } from '../../../src/fmi/index.js';
import { InputError } from '../../../src/protocol/errors.js';
import { prepareSolver } from '../../../src/solvers/index.js';
import type { Traits } from '../model/frame.js';
import type { FmuOptions } from '../options.js';

export async function instantiateModelExchange(
  fmu: Fmu,
  instanceOptions: InstanceOptions,
  options: FmuOptions,
  samplesInputs: boolean,
): Promise<Traits<ModelExchange>> {
  if (options.eventMode === false) {
    throw new InputError('model exchange cannot do without event mode', {
      key: ['eventMode'],
      hint: 'Remove the key, or choose interface cs.',
    });
  }
  await prepareSolver(options);
  return {
    instance: await fmu.instantiateModelExchange(instanceOptions),
    hasSolver: true,
    usesEventMode: true,
    returnsEarly: false,
    hasFixedStep: false,
    samplesInputs,
    takesSignals: !samplesInputs,
    outputOrder: 2,
    isStrict: false,
  };
}
