import { RunError } from '../protocol/errors.js';
import type { Ahead, SolverContext } from './types.js';

/** The history of one indicator's crossings in one direction. Times are in ticks. */
interface Rhythm {
  last: number;
  period: number;
  /** The last period over the one before. */
  ratio: number;
  /** How many periods in a row have shrunk at a like ratio, and the period that they began from. */
  shrinking: number;
  shrunkFrom: number;
  /** How many periods in a row were short enough to be chatter. */
  rapid: number;
}

const CHATTER_PERIODS = 10_000;
/** Rounding each crossing to a tick blurs a period by this much. */
const BLUR = 2;
/** Below about 4 ticks a bounce is lost in the rounding, and the ball drops through its floor unnoticed. */
const SHORTEST_BOUNCE = 16;

/** Ends a run whose state events would never let time get on. */
export class EventWatch {
  private readonly rhythms = new Map<number, Rhythm>();
  private readonly chatterPeriod: number;

  constructor(
    private readonly context: SolverContext,
    private readonly nameOf: (indicator: number) => string,
  ) {
    const { start, stop, ticksPerUnit } = context;
    this.chatterPeriod = Math.max(8, Math.min(1e-6 * (stop - start), 1e-5) * ticksPerUnit);
  }

  record({ tick, crossings }: Ahead): void {
    for (const { index, rising } of crossings) {
      const key = 2 * index + Number(rising);
      const rhythm = this.rhythms.get(key);
      if (rhythm) this.extend(rhythm, tick, index);
      else this.rhythms.set(key, { last: tick, period: NaN, ratio: NaN, shrinking: 0, shrunkFrom: NaN, rapid: 0 });
    }
  }

  private extend(rhythm: Rhythm, tick: number, index: number): void {
    const period = tick - rhythm.last;
    const ratio = period / rhythm.period;
    const keepsShrinking = period <= rhythm.period + BLUR && ratio < 2 * rhythm.ratio && rhythm.ratio < 2 * ratio;
    rhythm.shrinking = keepsShrinking ? rhythm.shrinking + 1 : 0;
    if (!keepsShrinking) rhythm.shrunkFrom = rhythm.period;
    rhythm.rapid = period <= this.chatterPeriod ? rhythm.rapid + 1 : 0;
    [rhythm.last, rhythm.period, rhythm.ratio] = [tick, period, ratio];

    // The fewer the periods that show it, the further they must have shrunk.
    const converges = keepsShrinking && rhythm.shrunkFrom >= period * (rhythm.shrinking >= 6 ? 10 : 1000);
    if (converges && period * ratio * ratio < SHORTEST_BOUNCE) {
      throw new RunError(`the events of ${this.nameOf(index)} come ever faster, without end (Zeno behaviour)`, {
        hint: 'Let the model come to rest, as a ball does below some small speed.',
      });
    }
    if (rhythm.rapid >= CHATTER_PERIODS) {
      const gap = (period / this.context.ticksPerUnit).toPrecision(2);
      throw new RunError(`${this.nameOf(index)} chatters: it has switched ${CHATTER_PERIODS} times, ${gap} s apart`, {
        hint: 'Give the switch some hysteresis, or a mode in which the state slides along the threshold.',
      });
    }
  }
}
