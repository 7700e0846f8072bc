import { InputError } from '../protocol/errors.js';
import type { Accuracy } from './checks/gauge.js';
import { CvodeMethod, loadCvode } from './cvode.js';
import { LookingAhead } from './integrator.js';
import { type Method, StatelessMethod } from './method.js';
import { Problem } from './problem.js';
import { QssMethod, type QssSettings } from './qss/qss.js';
import { AdaptiveMethod } from './runge-kutta/adaptive.js';
import type { Integrator, OdeSystem, SolverContext, SolverOptions } from './types.js';

export { solverOptions } from './options.js';
export * from './types.js';

export const DEFAULT_TOLERANCE = 1e-7;
/** Rounding errors would swamp anything finer. */
const FINEST_TOLERANCE = 1e-14;
/** By order. The steps of QSS1 grow as fast as its quantum shrinks, so it cannot afford as much. */
const DEFAULT_QSS_TOLERANCES = [1e-4, 1e-7, 1e-8];
/** A step that is too long can pass over a pulse in a model that is otherwise at rest. */
const FEWEST_STEPS = 100;

/** Must come before `createIntegrator` where the solver may be cvode. An InputError if that is not installed. */
export async function prepareSolver({ solver }: SolverOptions): Promise<void> {
  if (solver === 'cvode') await loadCvode();
}

/** What the caller needs, whatever the user chose. */
export interface Demands {
  /** A step is taken only once the one before it is committed to its end. */
  pausesAtEachStep?: boolean;
  longestStep?: number;
  /** The time between output points. A pulse that lasts so long is not stepped over. */
  outputStep?: number;
}

export function createIntegrator(
  system: OdeSystem,
  options: SolverOptions,
  context: SolverContext,
  { pausesAtEachStep = false, longestStep = Infinity, outputStep = Infinity }: Demands = {},
): Integrator {
  const problem = new Problem(system);
  const { start, stop, ticksPerUnit } = context;
  const maxStep = Math.min(options.maxStep ?? (stop - start) / FEWEST_STEPS, longestStep);
  const method = createMethod(problem, options, Math.max(maxStep, 1 / ticksPerUnit));
  if ((options.tolerance ?? 1) < FINEST_TOLERANCE) {
    context.warn(`a tolerance of ${options.tolerance} is lost in rounding, so ${FINEST_TOLERANCE} is used`);
  }
  if ((options.maxStep ?? Infinity) * ticksPerUnit < 1 - 1e-9) {
    context.warn('maxStep is shorter than a tick, so a tick is used; set a finer resolution');
  }
  const checks = options.checkSteps === false ? undefined : { accuracy: accuracyOf(options), outputStep, maxStep };
  return new LookingAhead(problem, method, context, pausesAtEachStep, checks);
}

function accuracyOf(options: SolverOptions): Accuracy {
  const { solver = 'rk45' } = options;
  if (solver.includes('qss')) {
    const order = Number(solver.at(-1));
    const stepsABounce = order === 1 ? 256 : undefined;
    return { errorOf: quantumRule(options, order), slack: 8, drift: 5, key: 'quantum', stepsABounce };
  }
  const tolerance = toleranceOf(options);
  const errorOf = (value: number, nominal: number) => tolerance * (Math.abs(value) + nominal);
  const common = { errorOf, slack: 100, key: 'tolerance' } as const;
  return solver === 'cvode' ? { ...common, drift: 50, stepsABounce: 32 } : { ...common, drift: 2 };
}

function toleranceOf({ tolerance = DEFAULT_TOLERANCE }: SolverOptions): number {
  return Math.max(tolerance, FINEST_TOLERANCE);
}

function createMethod(problem: Problem, options: SolverOptions, maxStep: number): Method {
  const { solver = 'rk45' } = options;
  const isQss = solver.includes('qss');
  for (const key of ['quantum', 'relativeQuantum'] as const) {
    if (isQss || options[key] === undefined) continue;
    throw new InputError(`${key} means nothing to solver ${solver}`, {
      key: [key],
      hint: 'Choose a QSS solver such as qss2, or give a tolerance instead.',
    });
  }
  if (problem.size === 0) return new StatelessMethod(maxStep);
  if (isQss) {
    const order = Number(solver.at(-1));
    const quantumOf = quantumRule(options, order);
    return new QssMethod(problem, { order, linearlyImplicit: solver.startsWith('li'), quantumOf, maxStep });
  }
  const tolerance = toleranceOf(options);
  if (solver === 'cvode') return new CvodeMethod(problem, tolerance, maxStep);
  return new AdaptiveMethod(problem, { tolerance, maxStep, maySwitch: options.solver === undefined });
}

function quantumRule(options: SolverOptions, order: number): QssSettings['quantumOf'] {
  const { quantum, tolerance = DEFAULT_QSS_TOLERANCES[order - 1] } = options;
  const relative = Math.max(options.relativeQuantum ?? (quantum === undefined ? tolerance : 0), FINEST_TOLERANCE);
  return (value, nominal) => Math.max(quantum ?? tolerance * nominal, relative * Math.abs(value));
}
