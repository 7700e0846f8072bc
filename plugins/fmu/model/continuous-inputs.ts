import { evaluate, shift } from '../../../src/solvers/polynomial.js';
import type { NumberBlock, Variable } from '../../../src/fmi/index.js';

interface Curve {
  coefficients: readonly number[];
  origin: number;
}

/** The continuous inputs that a link or a table drives. Each element of the block is held, or follows a polynomial. */
export class ContinuousInputs {
  /** The block holds values that the FMU has not seen. Whoever writes the block may clear this. */
  unwritten = false;
  /** Something has been set, here or elsewhere, since the FMU's last step. */
  awaitsStep = false;
  /** Some element follows a polynomial, so the block needs `evaluate` whenever the time changes. */
  varying = false;
  private readonly curves = new Map<number, Curve>();

  constructor(
    readonly variables: readonly Variable[],
    readonly block: NumberBlock,
  ) {}

  hold(element: number, value: number): void {
    this.block.values[element] = value;
    this.unwritten = true;
    if (this.varying && this.curves.delete(element)) this.varying = this.curves.size > 0;
  }

  /** The coefficients are those of the time since `origin`. */
  follow(element: number, coefficients: readonly number[], origin: number): void {
    this.hold(element, coefficients[0]);
    if (coefficients.every((coefficient, power) => power === 0 || coefficient === 0)) return;
    this.curves.set(element, { coefficients, origin });
    this.varying = true;
  }

  /** Fills the block for any time. */
  evaluate(time: number): void {
    if (!this.varying) return;
    for (const [element, { coefficients, origin }] of this.curves) {
      this.block.values[element] = evaluate(coefficients, time - origin);
    }
    this.unwritten = true;
  }

  polynomialAt(element: number, time: number): number[] {
    const curve = this.curves.get(element);
    return curve ? shift(curve.coefficients, time - curve.origin) : [this.block.values[element]];
  }

  /** Brings the FMU's inputs up to date. */
  write(time: number): void {
    this.evaluate(time);
    if (!this.unwritten) return;
    this.block.write();
    this.awaitsStep = true;
    this.unwritten = false;
  }
}
