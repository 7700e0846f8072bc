import { DEFAULT_TOLERANCE, prepareSolver, type SolverOptions } from '../../../src/solvers/index.js';
import type { ModelExchange } from '../../../src/fmi/index.js';
import type { ContinuousPart } from '../wrapper/continuous-part.js';
import { ExchangePart } from './exchange-part.js';

/** `options` are the user's own. The FMU's default tolerance was chosen for another solver, so it can only tighten. */
export async function createExchangePart(instance: ModelExchange, options: SolverOptions): Promise<ContinuousPart> {
  try {
    await prepareSolver(options);
  } catch (error) {
    instance.close();
    throw error;
  }
  const { tolerance: declared = 0 } = instance.description.defaultExperiment;
  const tightens = declared > 0 && declared < DEFAULT_TOLERANCE && !options.solver?.includes('qss');
  return new ExchangePart(instance, { ...options, tolerance: options.tolerance ?? (tightens ? declared : undefined) });
}
