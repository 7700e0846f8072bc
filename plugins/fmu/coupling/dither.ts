import type { Feed } from './feed.js';
import type { Response } from './probe.js';
import { meanOf } from './segment.js';

/** The offset, as a share of the input's change over a step. */
const SHARE = 0.05;
/** A response must stand out this far from the error of the last prediction. */
const CLEAR = 4;

/**
 * Measures how an FMU with a fixed step answers to one input, since it cannot creep. The input is a little off for one
 * step, and the taps are compared with where they were heading. The next step makes up for it.
 */
export class Dither {
  private readonly offset: number;
  private readonly expected: number[];
  /** By tap, how far a prediction of one order less lies from that. */
  private readonly doubts: number[];

  /** Before the step is given its inputs. */
  constructor(
    readonly feed: Feed,
    private readonly from: number,
    private readonly to: number,
  ) {
    const { connection } = feed;
    const course = connection.over(from, to, 2);
    const { histories } = connection.member;
    this.offset = feed.offset = 2 * SHARE * (meanOf(course) - course.start);
    this.expected = histories.map((history) => history.over(from, to, 3).end);
    this.doubts = histories.map((history, i) => {
      const { start, end } = history.over(from, to, 2);
      return end === start ? Infinity : Math.abs(end - this.expected[i]);
    });
  }

  /** After the step. Undefined if the taps were too lively to tell. */
  conclude(): Response | undefined {
    const { feed, offset, expected, doubts } = this;
    const { values } = feed.connection.member.taps;
    feed.offset = -offset;
    if (offset === 0 || doubts.every((doubt) => doubt === Infinity)) return undefined;
    const slopes = values.map((value, i) => {
      const deviation = value - expected[i];
      return Math.abs(deviation) > CLEAR * doubts[i] ? deviation / offset / (this.to - this.from) : 0;
    });
    const zeros = new Float64Array(values.length);
    return { slopes, jumps: zeros, decays: zeros, settlingRate: 0 };
  }
}
