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
/** Below about 4 ticks a bounce is lost in the rounding. */
const SHORTEST_BOUNCE = 16;
/** When an indicator shows whether it rests or drops away, in periods after its last bounce. */
const PROBATION = { from: 3, to: 100 };

/**
 * Ends a run whose state events would never let time get on.
 *
 * Bounces that come ever faster end in one that is lost between two ticks. Some models notice that and come to rest,
 * as Modelica's textbook ball does. The others would drop through their floor, which is where Zeno behaviour shows.
 */
export class EventWatch {
  private readonly rhythms = new Map<number, Rhythm>();
  private readonly chatterPeriod: number;
  /** One tick's overshoot in the fast direction may take many ticks to undo in the slow one. */
  private readonly lopsidedChatterPeriod: number;
  /** A model's own hysteresis may swallow a longer bounce than rounding does. */
  private readonly suspectBounce: number;
  /** The last bounce of the indicators whose bounces have shrunk to almost nothing. */
  private readonly suspects = new Map<number, { tick: number; period: number; rising: boolean }>();

  constructor(
    private readonly context: SolverContext,
    private readonly nameOf: (indicator: number) => string,
  ) {
    const { start, stop, ticksPerUnit } = context;
    this.chatterPeriod = Math.max(8, Math.min(1e-6 * (stop - start), 1e-5) * ticksPerUnit);
    this.lopsidedChatterPeriod = Math.max(this.chatterPeriod, 1e-7 * (stop - start) * ticksPerUnit);
    this.suspectBounce = Math.max(SHORTEST_BOUNCE, Math.min(1e-6 * ticksPerUnit, 1000));
  }

  /** Time has reached this crossing, where the indicators have these values. */
  record({ tick, crossings }: Ahead, values: Float64Array): void {
    for (const { index, rising } of crossings) {
      const key = 2 * index + Number(rising);
      const rhythm = this.rhythms.get(key);
      if (!rhythm) {
        this.rhythms.set(key, { last: tick, period: NaN, ratio: NaN, shrinking: 0, shrunkFrom: NaN, rapid: 0 });
        continue;
      }
      const period = tick - rhythm.last;
      const staysBriefly = (this.rhythms.get(key ^ 1)?.last ?? -Infinity) - rhythm.last <= period / 2;
      const opposite = this.rhythms.get(key ^ 1)?.last ?? -Infinity;
      const turnsAtOnce = opposite > rhythm.last && Math.min(opposite - rhythm.last, tick - opposite) <= BLUR;
      this.extend(rhythm, tick, turnsAtOnce ? this.lopsidedChatterPeriod : this.chatterPeriod);
      const suspect = this.suspects.get(index);
      // In a bounce of two or three ticks, either half may be the brief one.
      const isOtherHalf = suspect?.rising === !rising && tick - suspect.tick <= SHORTEST_BOUNCE;
      if (suspect?.rising === rising && period <= 2 * suspect.period + SHORTEST_BOUNCE) {
        Object.assign(suspect, { tick, period });
      } else if (!isOtherHalf && staysBriefly && hasConverged(rhythm, this.suspectBounce)) {
        this.suspects.set(index, { tick, period, rising });
      }
      // An indicator that only says yes or no would not show the drop.
      if (Math.abs(values[index]) >= 1 && hasConverged(rhythm, SHORTEST_BOUNCE)) throw this.zeno(index);
      if (rhythm.rapid >= CHATTER_PERIODS) throw suspect ? this.zeno(index) : this.chatter(index, period);
    }
  }

  /** The error, if an indicator is dropping away after its last bounce, judging by two samples in a row. */
  inspect(tick: number, values: Float64Array, earlierValues: Float64Array): RunError | undefined {
    if (this.suspects.size === 0) return undefined;
    for (const [index, suspect] of this.suspects) {
      const since = (tick - suspect.tick) / Math.max(suspect.period, SHORTEST_BOUNCE);
      const isOnProbation = since >= PROBATION.from && since <= PROBATION.to && values[index] > 0 === suspect.rising;
      if (isOnProbation && Math.abs(values[index]) > 1.1 * Math.abs(earlierValues[index])) return this.zeno(index);
    }
    return undefined;
  }

  zeno(index: number): RunError {
    return new RunError(`the events of ${this.nameOf(index)} come ever faster, without end (Zeno behaviour)`, {
      hint: 'Let the model come to rest, as a ball does below some small speed.',
    });
  }

  private extend(rhythm: Rhythm, tick: number, chatterPeriod: number): void {
    const period = tick - rhythm.last;
    const ratio = period / rhythm.period;
    const keepsShrinking = period <= rhythm.period + BLUR && ratio < 2 * rhythm.ratio && rhythm.ratio < 2 * ratio;
    rhythm.shrinking = keepsShrinking ? rhythm.shrinking + 1 : 0;
    if (!keepsShrinking) rhythm.shrunkFrom = rhythm.period;
    rhythm.rapid = period <= chatterPeriod ? rhythm.rapid + 1 : 0;
    [rhythm.last, rhythm.period, rhythm.ratio] = [tick, period, ratio];
  }

  private chatter(index: number, period: number): RunError {
    const gap = (period / this.context.ticksPerUnit).toPrecision(2);
    return new RunError(`${this.nameOf(index)} chatters: it has switched ${CHATTER_PERIODS} times, ${gap} s apart`, {
      hint: 'Give the switch some hysteresis, or a mode in which the state slides along the threshold.',
    });
  }
}

/** Whether the next bounce but one is too short. The fewer the periods that show it, the more they must shrink. */
function hasConverged({ period, ratio, shrinking, shrunkFrom }: Rhythm, shortest: number): boolean {
  const hasShrunk = shrinking > 0 && shrunkFrom >= period * (shrinking >= 6 ? 10 : 1000);
  return hasShrunk && period * ratio * ratio < shortest;
}
