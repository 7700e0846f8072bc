/** The greatest value that the parabola through three points takes between the times `from` and `to`, if it peaks there. */
function peakOf(times: ArrayLike<number>, values: ArrayLike<number>, first: number, from: number, to: number): number {
  const [t0, t1, t2] = [times[first], times[first + 1], times[first + 2]];
  const rise = (values[first + 1] - values[first]) / (t1 - t0);
  const bend = ((values[first + 2] - values[first + 1]) / (t2 - t1) - rise) / (t2 - t0);
  const top = (t0 + t1) / 2 - rise / (2 * bend);
  const isBetween = bend < 0 && top > from && top < to;
  return isBetween ? values[first] + (top - t0) * (rise + bend * (top - t1)) : -Infinity;
}

/**
 * Notices a condition that has likely turned true and false again between two looks at it. The looks before and the
 * looks after must agree on that, so that a kink or a jump is not taken for one.
 */
export class NearMisses {
  /** Of the last four looks. */
  private readonly times = new Float64Array(4).fill(NaN);
  private readonly histories: Float64Array[];

  constructor(
    private readonly names: readonly string[],
    private readonly warn: (message: string) => void,
  ) {
    this.histories = names.map(() => new Float64Array(4).fill(NaN));
  }

  note(time: number, values: Float64Array): void {
    const { times, histories } = this;
    const isLater = time !== times[3];
    if (isLater) times.copyWithin(0, 1)[3] = time;
    for (let i = 0; i < histories.length; i++) {
      const history = histories[i];
      if (isLater) history.copyWithin(0, 1);
      else if (history[3] !== values[i]) history.fill(NaN);
      history[3] = values[i];
      if (isLater && history[1] <= 0 && history[2] <= 0 && this.peaksAboveZero(history)) this.tell(i);
    }
  }

  private peaksAboveZero(history: Float64Array): boolean {
    const { times } = this;
    return peakOf(times, history, 0, times[1], times[2]) > 0 && peakOf(times, history, 1, times[1], times[2]) > 0;
  }

  private tell(condition: number): void {
    this.warn(`${this.names[condition]} seems to have held for less than a step, unseen; set a shorter exploreStep`);
  }
}
