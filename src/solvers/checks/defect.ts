import type { Piece } from '../method.js';
import { locateByBisection } from '../roots.js';
import type { Drift } from './drift.js';
import type { Gauge } from './gauge.js';

/** A stretch of a step in which the derivatives do something that the method did not see. */
export interface Oversight {
  /** Its first tick. */
  tick: number;
  state: number;
  /** In ticks, if it is a clear pulse that ends within the step. */
  width?: number;
  /** The largest defect seen in it, where 1 is the most that a smooth step shows. */
  peak: number;
}

/** A pulse stands out by this factor from the defect just before it. */
const CLEAR_EXCESS = 30;
const USES_OF_A_SENSITIVITY = 16;

/** Compares the slope of a step's curve with the derivatives on it, at ticks that the method never evaluated. */
export class Defect {
  private readonly state: Float64Array;
  private readonly derivatives: Float64Array;
  private readonly slopes: Float64Array;
  private readonly spans: Float64Array;
  /** How far the states' own errors move each derivative. In a stiff system, that explains a large defect. */
  private sensitivity?: Float64Array;
  private uses = 0;
  private worstState = 0;

  constructor(
    private readonly gauge: Gauge,
    private readonly drift: Drift,
  ) {
    const vector = () => gauge.vector();
    [this.state, this.derivatives, this.slopes, this.spans] = [vector(), vector(), vector(), vector()];
  }

  /** The equations may have changed. */
  forget(): void {
    this.sensitivity = undefined;
  }

  /** Looks at one tick of a piece that is sound at the earlier tick `sound`. The probe stands for `gap` ticks. */
  inspect(piece: Piece, sound: number, tick: number, gap: number): Oversight | undefined {
    let peak = this.excessAt(piece, tick);
    if (Number.isNaN(peak)) return undefined;
    if (peak <= 1) {
      this.drift.noteState(tick, this.state);
      this.drift.add(gap / this.gauge.ticksPerUnit, this.derivatives, this.slopes);
      return undefined;
    }
    const state = this.worstState;
    const isOff = (at: number) => {
      const excess = this.excessAt(piece, at);
      if (excess > peak) peak = excess;
      return excess > 1;
    };
    const first = locateByBisection(sound, tick, isOff);
    for (let inside = tick, stride = Math.ceil((tick - first + 1) / 2); inside + stride < piece.lastTick; stride *= 2) {
      if (isOff(inside + stride)) {
        inside += stride;
        continue;
      }
      const width = locateByBisection(inside, inside + stride, (at) => !isOff(at)) - first;
      const isClear = first > sound + 1 && peak > CLEAR_EXCESS * this.excessAt(piece, first - 1);
      return { tick: first, state, peak, width: isClear ? width : undefined };
    }
    return { tick: first, state, peak };
  }

  /** The largest defect, where 1 is the most that a sound step shows. NaN if the system cannot be evaluated. */
  private excessAt({ step, origin }: Piece, tick: number): number {
    const { gauge, state, derivatives } = this;
    const time = (tick - origin) / gauge.ticksPerUnit;
    step.stateAt(time, state);
    if (!gauge.derivatives(tick, state, derivatives)) return NaN;
    step.slopesAt(time, this.slopes, this.spans);
    if (++this.uses > USES_OF_A_SENSITIVITY) this.forget();
    const excess = this.excess();
    if (excess <= 1) return excess;
    this.sensitivity = gauge.sensitivity(gauge.derivatives, tick, state, derivatives, gauge.errorsOf(state));
    this.uses = 0;
    return this.excess();
  }

  private excess(): number {
    const { gauge, state, derivatives, slopes, spans, sensitivity } = this;
    let largest = 0;
    for (let i = 0; i < state.length; i++) {
      const allowed = gauge.errorOf(state, i) / spans[i] + (sensitivity ? sensitivity[i] : 0);
      const excess = Math.abs(derivatives[i] - slopes[i]) / allowed;
      if (excess <= largest || Number.isNaN(excess)) continue;
      largest = excess;
      this.worstState = i;
    }
    return largest / gauge.accuracy.slack;
  }
}
