const BINS = 64;
/** Variation below this share of a signal's size is taken for a solver's noise. */
const NOISE = 1e-6;

/**
 * The error of holding a sampled quantity: the time integral of half of each change, over the time integral of the
 * deviation from the mean. Two values at one time are a jump, which holding gets right.
 */
export class HoldError {
  changes = 0;
  /** Those that came as long after the last change as that one did after its own forerunner. */
  evenChanges = 0;
  private readonly spread = new Spread();
  private integral = 0;
  private travel = 0;
  private least = Infinity;
  private most = -Infinity;
  private tick = NaN;
  private value = NaN;
  private changeTick = NaN;
  private changeInterval = NaN;

  note(tick: number, value: number): void {
    const ticks = tick - this.tick;
    if (ticks > 0 && Number.isFinite(value + this.value)) {
      this.integral += (Math.abs(value - this.value) / 2) * ticks;
      this.travel += Math.abs(value - this.value);
      this.least = Math.min(this.least, value, this.value);
      this.most = Math.max(this.most, value, this.value);
      this.spread.add(this.value / 2 + value / 2, ticks);
      if (value !== this.value) this.countChange(tick);
    }
    this.tick = tick;
    this.value = value;
  }

  repeat(tick: number): void {
    this.note(tick, this.value);
  }

  /**
   * At most 1. The last value counts as right until `endTick`. In a cycle an error comes back round, and so adds up
   * with every swing of the signal.
   */
  share(endTick: number, isInCycle: boolean): number {
    if (Number.isFinite(endTick)) this.repeat(Math.max(endTick, this.tick));
    if (this.integral === 0) return 0;
    const range = Math.max(this.most - this.least, NOISE * Math.abs(this.most));
    // An undamped loop of two held links gains one link's error with each radian, and a swing is π of them.
    const gain = isInCycle ? 1 + Math.PI * Math.max(0, this.travel / range - 1) : 1;
    const share = (gain * this.integral) / this.spread.deviation();
    return share <= 1 ? share : 1;
  }

  private countChange(tick: number): void {
    const interval = tick - this.changeTick;
    this.changes++;
    if (Math.abs(interval - this.changeInterval) <= 1) this.evenChanges++;
    this.changeTick = tick;
    this.changeInterval = interval;
  }
}

/** The weighted deviation of values from their mean, in bounded memory: a histogram whose bins widen as needed. */
class Spread {
  private origin = NaN;
  private width = 0;
  private weights = new Float64Array(BINS);
  /** Of the values less `origin`, times their weights. */
  private sums = new Float64Array(BINS);

  add(value: number, weight: number): void {
    if (Number.isNaN(this.origin)) this.origin = value;
    const offset = value - this.origin;
    if (!Number.isFinite(offset)) return;
    this.width ||= Math.abs(offset);
    while (Math.abs(offset) > (BINS / 2 - 1) * this.width) this.widen();
    const bin = BINS / 2 + (offset === 0 ? 0 : Math.floor(offset / this.width));
    this.weights[bin] += weight;
    this.sums[bin] += offset * weight;
  }

  /** Exact but for the bin that holds the mean. */
  deviation(): number {
    const { weights, sums } = this;
    const weight = weights.reduce((a, b) => a + b);
    const mean = sums.reduce((a, b) => a + b) / weight;
    const deviation = sums.reduce((total, sum, bin) => total + Math.abs(sum - mean * weights[bin]), 0);
    return Math.max(deviation, NOISE * Math.abs(this.origin + mean) * weight);
  }

  private widen(): void {
    const merged = (bins: Float64Array): Float64Array<ArrayBuffer> => {
      const wider = new Float64Array(BINS);
      bins.forEach((content, bin) => (wider[BINS / 4 + (bin >> 1)] += content));
      return wider;
    };
    this.weights = merged(this.weights);
    this.sums = merged(this.sums);
    this.width *= 2;
  }
}
