import { RunError } from '../../../src/protocol/errors.js';
import { LinearSolver } from '../../../src/solvers/runge-kutta/lu.js';
import type { Connection } from './connection.js';
import type { Member } from './member.js';
import { clamp } from './segment.js';

/** Residuals are shares of a value's size. This one is enough. */
const SOLVED = 1e-11;
/** This one will do where noise stops the iteration. */
const NEARLY_SOLVED = 1e-6;
const NOISE_MARGIN = 4;
/** Against the first and the second, a value counts as at least this share of its nominal size. */
const FLOOR = 1e-6;
const NOISY_FLOOR = 1e-3;
/** An iteration that cuts the residual less than this gets a new Jacobian. */
const QUICK = 0.1;
const MOST_ITERATIONS = 60;
const MOST_HALVINGS = 20;
const MOST_FOR_CHEAP_JACOBIAN = 20;
const MOST_SUBSTITUTIONS = 6;
/** So long a step comes from a singular Jacobian, and round-off would hide the residual at its end. */
const LONGEST_STEP = 1e13;

/** Gives every connection of a loop these values, and reads what comes back round. */
export type Round = (values: Float64Array, returned: Float64Array) => void;

/**
 * Inputs that follow from one another at once, solved by Newton's method with halved steps where whole ones fail.
 * It starts as plain substitution, which is all that a loop needs if it exists only because the FMUs do not declare their
 * dependencies. A Jacobian is kept from one solution to the next, for as long as it works.
 */
export class AlgebraicLoop {
  private values: Float64Array;
  private residuals: Float64Array;
  private trial: Float64Array;
  private trialResiduals: Float64Array;
  private readonly step: Float64Array;
  /** The size of each value, with its nominal size as a floor. */
  private readonly weights: Float64Array;
  private jacobian?: LinearSolver;
  private trustsDerivatives = true;
  /** The residual below which a fresh Jacobian has been seen not to help. */
  private noise = 0;

  constructor(readonly connections: readonly Connection[]) {
    const vector = (): Float64Array => new Float64Array(connections.length);
    [this.values, this.residuals, this.trial, this.trialResiduals] = [vector(), vector(), vector(), vector()];
    [this.step, this.weights] = [vector(), vector()];
  }

  solve(round: Round): void {
    this.connections.forEach(({ value }, i) => (this.values[i] = value));
    this.evaluate(round, this.values, this.residuals);
    if (!this.jacobian && this.connections.length > MOST_FOR_CHEAP_JACOBIAN) this.substitute(round);
    for (let iteration = 0, isFresh = false; iteration < MOST_ITERATIONS; iteration++) {
      if (this.weigh() <= SOLVED) return;
      const isNear = this.weigh(NOISY_FLOOR) <= NEARLY_SOLVED;
      const remaining = this.tryStep(round, isFresh && !isNear ? MOST_HALVINGS : 0);
      if (remaining > QUICK && isNear) {
        if (isFresh) this.noise = NOISE_MARGIN * this.weigh(NOISY_FLOOR);
        if (this.weigh(NOISY_FLOOR) <= this.noise) return;
      }
      const isStuck: boolean = isFresh && remaining === 1;
      if (isStuck && !this.trustsDerivatives) break;
      if (isStuck) this.trustsDerivatives = false;
      isFresh = remaining > QUICK;
      if (isFresh) this.linearize(round);
    }
    this.jacobian = undefined;
    throw new UnsolvedLoop(this.connections);
  }

  /** A few rounds, which may first make things worse, settle a loop that is none. If they do not, nothing changes. */
  private substitute(round: Round): void {
    const start = this.values.slice();
    for (let rounds = 0; rounds < MOST_SUBSTITUTIONS && this.weigh() > SOLVED; rounds++) {
      this.residuals.forEach((residual, i) => (this.values[i] += residual));
      this.evaluate(round, this.values, this.residuals);
    }
    if (this.weigh() <= SOLVED) return;
    this.values.set(start);
    this.evaluate(round, this.values, this.residuals);
  }

  /** Moves to a better point if there is one, and returns the share of the residual that remains. */
  private tryStep(round: Round, halvings: number): number {
    const { connections, step, weights } = this;
    step.set(this.residuals);
    this.jacobian?.solve(step);
    if (!step.every((change, i) => Math.abs(change) <= LONGEST_STEP * weights[i])) return 1;
    const before = this.norm(this.residuals);
    for (let tries = 0, share = 1; tries <= halvings; tries++, share /= 2) {
      connections.forEach(({ min, max }, i) => (this.trial[i] = clamp(this.values[i] + share * step[i], min, max)));
      this.evaluate(round, this.trial, this.trialResiduals);
      const remaining = this.norm(this.trialResiduals) / before;
      if (!(remaining <= 1 - share / 4)) continue;
      [this.values, this.trial] = [this.trial, this.values];
      [this.residuals, this.trialResiduals] = [this.trialResiduals, this.residuals];
      return remaining;
    }
    this.evaluate(round, this.values, this.residuals);
    return 1;
  }

  /** Factors the identity less the slopes of what comes back round. */
  private linearize(round: Round): void {
    const { connections, values, residuals, trial, trialResiduals } = this;
    const jacobian = (this.jacobian ??= new LinearSolver(connections.length));
    const undeclared = connections.flatMap(({ member, element }, column) => {
      const slopes = this.trustsDerivatives ? member.slopes(element) : undefined;
      if (!slopes) return [column];
      connections.forEach((row, i) => (jacobian.rows[i][column] = Number(i === column) - row.slope(member, slopes)));
      return [];
    });
    for (const column of undeclared) {
      const { max, variable } = connections[column];
      const size = (variable.type === 'Float32' ? 1e-3 : 1e-6) * this.weights[column];
      trial.set(values);
      trial[column] += values[column] + size <= max ? size : -size;
      this.evaluate(round, trial, trialResiduals);
      const change = trial[column] - values[column];
      jacobian.rows.forEach((row, i) => (row[column] = (residuals[i] - trialResiduals[i]) / change));
    }
    if (undeclared.length > 0) this.evaluate(round, values, residuals);
    jacobian.factor();
  }

  private evaluate(round: Round, values: Float64Array, residuals: Float64Array): void {
    round(values, residuals);
    for (let i = 0; i < values.length; i++) residuals[i] -= values[i];
  }

  /** Renews the weights, and returns the largest residual against a size with this share of the nominal as a floor. */
  private weigh(floor = FLOOR): number {
    const { values, residuals, weights } = this;
    let largest = 0;
    this.connections.forEach(({ peak, variable }, i) => {
      const nominal = Math.abs(variable.nominal || 1);
      const size = Math.max(Math.abs(values[i]), Math.abs(values[i] + residuals[i]), peak);
      weights[i] = Math.max(size, nominal);
      largest = Math.max(largest, Math.abs(residuals[i]) / Math.max(size, floor * nominal));
    });
    return largest;
  }

  private norm(residuals: Float64Array): number {
    return Math.sqrt(residuals.reduce((sum, residual, i) => sum + (residual / this.weights[i]) ** 2, 0));
  }
}

export class UnsolvedLoop extends RunError {
  readonly member: Member;

  constructor(connections: readonly Connection[]) {
    super(`${describeLoop(connections)} has no solution that simgate can find`, {
      hint: 'Give its inputs start values near the solution, or break it: with a delay on one link, or "sampleInputs: true" on an FMU that is a sampled controller.',
    });
    this.member = connections[0].member;
    this.member.attend();
  }
}

const MOST_LINKS_NAMED = 8;

export function describeLoop(connections: readonly Connection[]): string {
  const names = [...new Set(connections.map(({ name }) => name))];
  const more = names.length > MOST_LINKS_NAMED ? ` and ${names.length - MOST_LINKS_NAMED} more links` : '';
  return `the algebraic loop ${names.slice(0, MOST_LINKS_NAMED).join(', ')}${more}`;
}
