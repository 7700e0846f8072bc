import type { Step } from '../method.js';
import { shift } from '../polynomial.js';

/** A cubic is stored as the time that it counts from, then its four coefficients. */
const WIDTH = 5;

function valueOf(data: ArrayLike<number>, at: number, time: number): number {
  const d = time - data[at];
  return data[at + 1] + d * (data[at + 2] + d * (data[at + 3] + d * data[at + 4]));
}

/** One polynomial of time for each state, of degree 3 at most. */
export class Cubics {
  private readonly data: number[];

  constructor(size: number) {
    this.data = new Array<number>(size * WIDTH).fill(0);
  }

  set(state: number, time: number, c0: number, c1: number, c2: number, c3: number): void {
    const { data } = this;
    const at = state * WIDTH;
    data[at] = time;
    data[at + 1] = c0;
    data[at + 2] = c1;
    data[at + 3] = c2;
    data[at + 4] = c3;
  }

  value(state: number, time: number): number {
    return valueOf(this.data, state * WIDTH, time);
  }

  slope(state: number, time: number): number {
    const { data } = this;
    const at = state * WIDTH;
    const d = time - data[at];
    return data[at + 2] + d * (2 * data[at + 3] + 3 * d * data[at + 4]);
  }

  /** Half the second derivative. */
  square(state: number, time: number): number {
    const { data } = this;
    const at = state * WIDTH;
    return data[at + 3] + 3 * (time - data[at]) * data[at + 4];
  }

  cube(state: number): number {
    return this.data[state * WIDTH + 4];
  }

  snapshot(): number[] {
    return this.data.slice();
  }

  /** Appends the state's index and cubic, as QssStep reads them. */
  log(state: number, changes: number[]): void {
    const { data } = this;
    const at = state * WIDTH;
    changes.push(state, data[at], data[at + 1], data[at + 2], data[at + 3], data[at + 4]);
  }
}

export const CHANGE_WIDTH = WIDTH + 1;

/** A run of quantizations: the states' cubics at its start, and those that replaced them, in order of time. */
export class QssStep<Memory> implements Step<Memory> {
  constructor(
    readonly end: number,
    private readonly snapshot: readonly number[],
    private readonly changes: readonly number[],
    private readonly order: number,
    readonly memory: Memory,
    readonly notice?: string,
  ) {}

  stateAt(time: number, out: Float64Array): void {
    const { snapshot, changes } = this;
    for (let i = 0; i < out.length; i++) out[i] = valueOf(snapshot, i * WIDTH, time);
    for (let at = 0; at < changes.length && changes[at + 1] <= time; at += CHANGE_WIDTH) {
      out[changes[at]] = valueOf(changes, at + 1, time);
    }
  }

  slopesAt(time: number, slopes: Float64Array, spans: Float64Array): void {
    const { snapshot, changes } = this;
    const take = (state: number, data: readonly number[], at: number) => {
      const d = (spans[state] = time - data[at]);
      slopes[state] = data[at + 2] + d * (2 * data[at + 3] + 3 * d * data[at + 4]);
    };
    for (let i = 0; i < slopes.length; i++) take(i, snapshot, i * WIDTH);
    for (let at = 0; at < changes.length && changes[at + 1] <= time; at += CHANGE_WIDTH)
      take(changes[at], changes, at + 1);
  }

  polynomialAt(time: number, state: number): number[] {
    const { changes } = this;
    let cubic = this.snapshot.slice(state * WIDTH, (state + 1) * WIDTH);
    for (let at = 0; at < changes.length && changes[at + 1] <= time; at += CHANGE_WIDTH) {
      if (changes[at] === state) cubic = changes.slice(at + 1, at + CHANGE_WIDTH);
    }
    return shift(cubic.slice(1, this.order + 2), time - cubic[0]);
  }
}

/** How long c0 + c1 d + c2 d² + c3 d³ stays within ± band, to three digits, or `longest` if it stays so long. */
export function timeWithin(band: number, longest: number, c0: number, c1: number, c2: number, c3: number): number {
  if (Math.abs(c0) >= band) return 0;
  const isOutside = (d: number) => Math.abs(c0 + d * (c1 + d * (c2 + d * c3))) >= band;
  // It can come back inside only after a turning point. Where there is none, these are NaN or infinite.
  const root = -(c2 + (c2 < 0 ? -1 : 1) * Math.sqrt(c2 * c2 - 3 * c3 * c1));
  const turn = c1 / root;
  const otherTurn = root / (3 * c3);
  let outside = longest;
  if (turn > 0 && turn < outside && isOutside(turn)) outside = turn;
  if (otherTurn > 0 && otherTurn < outside && isOutside(otherTurn)) outside = otherTurn;
  if (!isOutside(outside)) return longest;
  let inside = 0;
  while (outside - inside > outside / 1024 && outside > 1e-300) {
    const middle = (inside + outside) / 2;
    if (isOutside(middle)) outside = middle;
    else inside = middle;
  }
  return inside;
}
