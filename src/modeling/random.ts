const WARM_UP_DRAWS = 15;

/** A seeded generator (SFC32): the same seed gives the same numbers in any process and on any machine. */
export class Random {
  private a = 0;
  private b: number;
  private c = 0;
  private counter = 1;

  constructor(seed: number) {
    this.b = seed | 0;
    for (let i = 0; i < WARM_UP_DRAWS; i++) this.nextWord();
  }

  /** From `low` up to, but not including, `high`. */
  uniform(low = 0, high = 1): number {
    const fraction = ((this.nextWord() >>> 5) * 2 ** 26 + (this.nextWord() >>> 6)) / 2 ** 53;
    return low + (high - low) * fraction;
  }

  /** From `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return low + Math.floor(this.uniform(0, high - low + 1));
  }

  exponential(mean = 1): number {
    return -mean * Math.log1p(-this.uniform());
  }

  normal(mean = 0, deviation = 1): number {
    return mean + deviation * Math.sqrt(this.exponential(2)) * Math.cos(this.uniform(0, 2 * Math.PI));
  }

  private nextWord(): number {
    const word = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + word) | 0;
    return word;
  }
}
