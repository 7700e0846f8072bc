import { loadAddon } from '../platform/addon.js';
import { InputError } from '../protocol/errors.js';
import { DenseStep, type Method, type Step } from './method.js';
import { type Problem, underflows } from './problem.js';

/** native/cvode.cpp. It keeps no reference to JavaScript objects, so the collector frees it with its method. */
interface Cvode {
  /** From time 0. */
  start(state: Float64Array, relativeTolerance: number, absoluteTolerances: Float64Array, maxStep: number): void;
  /**
   * Takes one step and gives its end, or NaN if it fails. Meanwhile it fills `state` and calls `evaluate`, which
   * fills `derivatives`. At last it fills `coefficients` as DenseStep takes them.
   */
  step(
    barrier: number,
    evaluate: (time: number) => boolean,
    state: Float64Array,
    derivatives: Float64Array,
    coefficients: Float64Array,
  ): number;
}

interface Addon {
  Cvode: new (size: number) => Cvode;
}

/** Backward differentiation goes up to order 5. */
const TERMS = 6;

let addon: Addon | undefined;

export async function loadCvode(): Promise<void> {
  addon ??= await loadAddon<Addon>('cvode');
  if (addon) return;
  throw new InputError('solver cvode needs SUNDIALS, which is not installed', {
    key: ['solver'],
    hint: 'Install SUNDIALS 6 or later with its headers (Debian, Ubuntu: apt install libsundials-dev) and run again. Or leave solver out: the default switches to a stiff method by itself.',
  });
}

/** The backward differentiation formulas of SUNDIALS CVODE. */
export class CvodeMethod implements Method<undefined> {
  private readonly cvode: Cvode;
  private readonly state: Float64Array;
  private readonly derivatives: Float64Array;
  private readonly evaluate = (time: number): boolean => this.problem.derivatives(time, this.state, this.derivatives);
  private time = 0;

  constructor(
    private readonly problem: Problem,
    private readonly tolerance: number,
    private readonly maxStep: number,
  ) {
    if (!addon) throw new Error('prepareSolver must come before createIntegrator');
    this.cvode = new addon.Cvode(problem.size);
    this.state = new Float64Array(problem.size);
    this.derivatives = new Float64Array(problem.size);
  }

  start(state: Float64Array): void {
    const absoluteTolerances = this.problem.nominals.map((nominal) => nominal * this.tolerance);
    this.cvode.start(state, this.tolerance, absoluteTolerances, this.maxStep);
    this.time = 0;
  }

  step(barrier: number): Step<undefined> {
    const { problem, time } = this;
    const coefficients = new Float64Array(problem.size * TERMS);
    const end = this.cvode.step(barrier, this.evaluate, this.state, this.derivatives, coefficients);
    if (end !== barrier && underflows(end - time, time)) throw problem.obstacle(time);
    problem.statistics.steps++;
    this.time = end;
    return new DenseStep(time, end, coefficients, TERMS, undefined);
  }
}
