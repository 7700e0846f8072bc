import type { Scanner } from '../scanner.js';
import type { Ahead } from '../types.js';
import { type Gauge, moved, type StateSource } from './gauge.js';

/** An event that turns an indicator round brings it back within this many ticks, since it is at most one tick deep. */
const LONGEST_RETURN = 10_000;
/** In multiples of a step's error: how far a straight line is trusted ahead. */
const FURTHEST_MOVE = 1000;

/**
 * Notices a bounce that is too small to undo the depth of its own crossing. The ball would then drop through its
 * floor. This needs no history of shrinking bounces, which rounding may blur and a dull ball does not have.
 */
export class ReboundWatch {
  private readonly state: Float64Array;
  private readonly slopes: Float64Array;
  private readonly values: Float64Array;
  private last?: Ahead;
  /** The indicators that an event has sent back towards their threshold. */
  private returning: Ahead['crossings'] = [];

  constructor(
    private readonly gauge: Gauge,
    private readonly stateAt: StateSource,
  ) {
    [this.state, this.slopes, this.values] = [gauge.vector(), gauge.vector(), gauge.indicatorVector()];
  }

  /** Time has reached the crossing. */
  record(crossing: Ahead): void {
    this.last = crossing;
  }

  startScan({ tick, values }: Scanner): void {
    const { last } = this;
    if (!last || tick > last.tick) {
      if (this.returning.length > 0) this.returning = [];
      return;
    }
    const beyond = [...this.returning, ...last.crossings].filter(({ index, rising }) => values[index] > 0 === rising);
    const turned = this.crossWithin(tick, LONGEST_RETURN, beyond);
    const isOlder = (crossing: Ahead['crossings'][number]) => !last.crossings.includes(crossing);
    this.returning = [...new Set(beyond)].filter((crossing) => isOlder(crossing) || turned.includes(crossing));
  }

  /** The indicator, if any, that is moving away again and has not been back. */
  findLost(tick: number): number | undefined {
    if (this.returning.length === 0) return undefined;
    const since = tick - this.last!.tick + 1;
    if (since > 10 * LONGEST_RETURN) this.returning = [];
    return this.crossWithin(tick, -2 * since, this.returning)[0]?.index;
  }

  /** Those that a straight line would take back across, forward or backward in time. */
  private crossWithin(tick: number, ticks: number, crossings: Ahead['crossings']): Ahead['crossings'] {
    const { gauge, state, slopes, values } = this;
    if (crossings.length === 0 || gauge.size === 0) return [];
    this.stateAt(tick, state);
    if (!gauge.derivatives(tick, state, slopes)) return [];
    const time = Math.min(ticks / gauge.ticksPerUnit, gauge.timeToMove(state, slopes, FURTHEST_MOVE));
    if (!gauge.indicators(tick, moved(state, slopes, time), values)) return [];
    return crossings.filter(({ index, rising }) => values[index] > 0 !== rising);
  }
}
