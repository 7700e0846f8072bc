import { toTick } from '../../protocol/time.js';
import type { Notices } from '../notices.js';
import { type Gauge, scatter } from './gauge.js';

/** What the pulses so far have taught. It is replaced, not changed, so that what lay ahead of an input can be dropped. */
export interface Pulses {
  /** The last jump of each derivative or indicator. */
  readonly edges: Readonly<Record<string, { tick: number; rising: boolean }>>;
  /** The shortest of late, and when one like it was last seen. */
  readonly shortest?: { width: number; tick: number };
  /** The widest spacing up to the last pulse. */
  readonly widestGap: number;
}

export const NO_PULSES: Pulses = { edges: {}, widestGap: 0 };

/** The spacing is this share of the time so far, which finds a cycle in its first period, however long the run. */
const SHARE_OF_ELAPSED = 1 / 500;
const SHARE_OF_RUN = { least: 1e-6, most: 1 / 2000 };
/** For a system that does not read the time, though a state may still serve as its clock. */
const TIMELESS_FACTOR = 10;
/** For so many of its widths, another pulse is expected. */
const PULSE_MEMORY = 10_000;

/** How far apart, in ticks, the checks look at a system. What lasts that long cannot fall between two of them. */
export class Spacing {
  private readonly startTick: number;
  private readonly span: number;

  constructor(
    private readonly gauge: Gauge,
    private readonly notices: Notices,
    private readonly limits: { outputStep: number; maxStep: number },
  ) {
    const { start, stop, ticksPerUnit } = gauge.context;
    this.startTick = toTick(start, ticksPerUnit);
    this.span = (stop - start) * ticksPerUnit;
  }

  /** A system that has needed much `work` gets as many looks again. They are uneven, so that no cycle hides. */
  gapAt(tick: number, pulses: Pulses, work: number): number {
    const gap = Math.min(this.promisedGap(tick, pulses), (tick - this.startTick) / work || Infinity);
    return Math.max(1, Math.floor(gap * (1 - 0.3 * scatter(Math.abs(tick) % 1_000_003))));
  }

  /** Half of the pulse that is to be expected. */
  pulseGap(tick: number, { shortest }: Pulses): number {
    if (!shortest) return Infinity;
    return shortest.width / 2 + Math.max(0, tick - shortest.tick - PULSE_MEMORY * shortest.width) * SHARE_OF_ELAPSED;
  }

  /** A jump back makes a pulse of the time since the jump before. */
  afterJump(pulses: Pulses, name: string, tick: number, rising: boolean): Pulses {
    const last = pulses.edges[name];
    if (last?.rising === !rising && tick > last.tick) pulses = this.afterPulse(pulses, name, tick, tick - last.tick);
    return { ...pulses, edges: { ...pulses.edges, [name]: { tick, rising } } };
  }

  /** One that is narrower than the spacing has been was found by luck, so the user is told. */
  afterPulse(pulses: Pulses, name: string, tick: number, width: number): Pulses {
    const { gauge, limits } = this;
    const widestGap = Math.max(pulses.widestGap, this.promisedGap(tick, pulses));
    if (width < 0.99 * Math.min(widestGap, limits.maxStep * gauge.ticksPerUnit)) {
      const found = `${name} has a pulse of only ${gauge.seconds(width, 2)} near ${gauge.seconds(tick)}`;
      const advice = `set maxStep to ${gauge.seconds(width / 2, 2)}, or make the pulses time events`;
      this.notices.add('pulse', tick, `${found}, and others may have been stepped over; ${advice}`);
    }
    const expected = 2 * this.pulseGap(tick, pulses);
    const shortest = width <= 2 * expected ? { width: Math.min(width, expected), tick } : pulses.shortest;
    return { edges: pulses.edges, shortest, widestGap };
  }

  private promisedGap(tick: number, pulses: Pulses): number {
    const { gauge, span } = this;
    const grown = Math.max((tick - this.startTick) * SHARE_OF_ELAPSED, span * SHARE_OF_RUN.least);
    const factor = gauge.problem.system.readsTime === false ? TIMELESS_FACTOR : 1;
    const gap = factor * Math.min(grown, span * SHARE_OF_RUN.most);
    return Math.min(gap, this.limits.outputStep * gauge.ticksPerUnit, this.pulseGap(tick, pulses));
  }
}
