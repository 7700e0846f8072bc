import type { CoSimulation, Fmu, InstanceOptions } from '../../../src/fmi/index.js';
import { InputError, RunError } from '../../../src/protocol/errors.js';
import type { Traits } from '../model/frame.js';

interface Use extends Pick<Traits, 'samplesInputs' | 'isStrict'> {
  /** It may have to stop between two communication points, at a time that is not known beforehand. */
  isInterruptible: boolean;
  allowsEventMode: boolean;
}

export async function instantiateCoSimulation(
  fmu: Fmu,
  options: InstanceOptions,
  { isInterruptible, allowsEventMode, samplesInputs, isStrict }: Use,
): Promise<Traits<CoSimulation>> {
  const { coSimulation: offer, variables, eventIndicatorCount } = fmu.description;
  const hasClocks = variables.some(({ clock, causality }) => clock && causality !== 'local');
  if (hasClocks && !allowsEventMode) {
    throw new InputError('the FMU has clocks, which tick only in event mode', { key: ['eventMode'] });
  }
  const variesStep = offer?.canHandleVariableStepSize === true && !samplesInputs;
  // An early return is of use only if it is learnt ahead of time, and an input may undo such a step.
  const earlyReturn =
    allowsEventMode &&
    variesStep &&
    offer.mightReturnEarly &&
    (!isInterruptible || offer.canGetAndSetState || fmu.takesSnapshots);
  // Left to itself, an FMU handles its events on time. It hands them over only where they stay on time.
  const hasStateEvents = offer?.mightReturnEarly || eventIndicatorCount > 0;
  const staysOnTime = earlyReturn || (variesStep && !hasStateEvents);
  const eventMode =
    allowsEventMode && offer?.hasEventMode === true && (staysOnTime || variables.some(({ clock }) => clock));
  const create = async (modes: { eventMode: boolean; earlyReturn: boolean }): Promise<Traits<CoSimulation>> => ({
    instance: await fmu.instantiateCoSimulation({ ...options, ...modes }),
    hasSolver: false,
    usesEventMode: modes.eventMode,
    returnsEarly: modes.earlyReturn,
    hasFixedStep: !variesStep,
    samplesInputs,
    takesSignals: offer?.canInterpolateInputs === true && !samplesInputs,
    outputOrder: offer?.maxOutputDerivativeOrder ?? 0,
    isStrict,
  });
  try {
    return await create({ eventMode, earlyReturn });
  } catch (error) {
    if (!(error instanceof RunError) || !eventMode) throw error;
    const traits = await create({ eventMode: false, earlyReturn: false });
    options.log('warning', 'the FMU refuses the event mode that it declares, and runs without it');
    return traits;
  }
}
