import { timeUnitOf, type ModelDescription } from '../../../src/fmi/index.js';
import { InputError } from '../../../src/protocol/errors.js';
import type { InitContext } from '../../../src/protocol/plugin.js';
import type { Coupling } from '../../../src/protocol/system.js';
import type { FmuOptions } from '../options.js';
import type { Traits } from './frame.js';

export { timeUnitOf };

const SOLVER_KEYS = ['solver', 'quantum', 'relativeQuantum', 'maxStep', 'checkSteps'] as const;
const DEFAULT_STEP_COUNT = 500;
const COUPLED_TOLERANCE = 1e-7;

/** Co-simulation, which runs the exporter's own solver, unless the FMU lacks it or the options ask for a solver. */
export function chooseInterface(options: FmuOptions, description: ModelDescription): 'cs' | 'me' {
  const solverKey = SOLVER_KEYS.find((key) => options[key] !== undefined);
  const chosen =
    options.interface ?? (description.modelExchange && (solverKey || !description.coSimulation) ? 'me' : 'cs');
  if (chosen === 'me' || !solverKey) return chosen;
  throw new InputError(`${solverKey} means nothing to co-simulation, where the FMU runs a solver of its own`, {
    key: [solverKey],
    hint: description.modelExchange ? 'Remove it, or choose interface me.' : 'This FMU offers no model exchange.',
  });
}

/** In the model's time unit. */
export function chooseStep(options: FmuOptions, description: ModelDescription, context: InitContext): number {
  const tick = 1 / context.ticksPerUnit;
  if (options.step !== undefined) {
    const step = options.step / context.timeUnit;
    if (step >= tick * (1 - 1e-9)) return step;
    throw new InputError(`a step of ${options.step} s is shorter than the resolution`, {
      key: ['step'],
      hint: 'Give a longer step, or the scenario a finer resolution.',
    });
  }
  const share = (context.stop - context.start) / DEFAULT_STEP_COUNT;
  const internal = description.coSimulation?.fixedInternalStepSize;
  const step =
    description.defaultExperiment.stepSize || (internal ? internal * Math.max(1, Math.round(share / internal)) : share);
  if (Number.isFinite(step)) return Math.max(step, tick);
  throw new InputError('neither the FMU nor the stop time suggests a step', { key: ['step'], hint: 'Give a step.' });
}

/** For the FMU's own solver, where the user gives none. `coupling` is that of a system that sets its inputs. */
export function chooseTolerance({ instance, hasSolver }: Traits, coupling?: Coupling): number | undefined {
  const { tolerance: declared } = instance.description.defaultExperiment;
  // Some model-exchange FMUs warn of any tolerance.
  if (hasSolver || declared === undefined) return undefined;
  // Such a solver starts afresh at each new input, and its errors add up far faster than when it runs alone.
  return coupling ? Math.min(declared, COUPLED_TOLERANCE, (coupling.tolerance ?? 1) / 100) : declared;
}

export function samplesInputs({ sampleInputs }: FmuOptions, { method }: Coupling): boolean {
  return sampleInputs === 'implied' ? method !== 'hold' : sampleInputs === true;
}

/** The context in the time unit that the FMU declares, unless the scenario gives one. */
export function inOwnTime(context: InitContext, description: ModelDescription, { method }: Coupling): InitContext {
  const timeUnit = timeUnitOf(description);
  if (timeUnit === 1 || Math.abs(timeUnit / context.timeUnit - 1) < 1e-9) return context;
  if (context.timeUnit !== 1 || method === 'hold') {
    context.warn(`its time is in units of ${timeUnit} s, but it runs in units of ${context.timeUnit} s; set timeUnit`);
    return context;
  }
  const { start, stop, ticksPerUnit } = context;
  return {
    ...context,
    timeUnit,
    start: start / timeUnit,
    stop: stop / timeUnit,
    ticksPerUnit: ticksPerUnit * timeUnit,
  };
}
