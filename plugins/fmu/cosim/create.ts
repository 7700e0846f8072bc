import { RunError } from '../../../src/protocol/errors.js';
import type { Fmu, InstanceOptions } from '../../../src/fmi/index.js';
import { CoSimulationPart } from './part.js';

/** `isInterruptible` says that an input may arrive between two communication points. */
export async function createCoSimulationPart(
  fmu: Fmu,
  options: InstanceOptions,
  isInterruptible: boolean,
): Promise<CoSimulationPart> {
  const { coSimulation: offer, variables, eventIndicatorCount } = fmu.description;
  const variesStep = offer?.canHandleVariableStepSize === true;
  // An early return is of use only if it is learnt ahead of time, and an input may undo such a step.
  const earlyReturn = variesStep && offer.mightReturnEarly && (!isInterruptible || offer.canGetAndSetState);
  // Left to itself, an FMU handles its events on time. It hands them over only where they stay on time.
  const hasStateEvents = offer?.mightReturnEarly || eventIndicatorCount > 0;
  const staysOnTime = earlyReturn || (variesStep && !hasStateEvents);
  const eventMode = offer?.hasEventMode === true && (staysOnTime || variables.some(({ clock }) => clock));
  const create = async (modes: { eventMode: boolean; earlyReturn: boolean }): Promise<CoSimulationPart> =>
    new CoSimulationPart(await fmu.instantiateCoSimulation({ ...options, ...modes }), { ...modes, isInterruptible });
  try {
    return await create({ eventMode, earlyReturn });
  } catch (error) {
    if (!(error instanceof RunError) || !eventMode) throw error;
    const part = await create({ eventMode: false, earlyReturn: false });
    options.log('warning', 'the FMU refuses the event mode that it declares, and runs without it');
    return part;
  }
}
