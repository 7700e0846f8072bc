import type { Notices } from '../notices.js';
import type { Scanner } from '../scanner.js';
import type { Ahead } from '../types.js';
import { type Gauge, moved, type StateSource } from './gauge.js';
import { ReboundWatch } from './rebound.js';
import { NO_PULSES, type Spacing } from './spacing.js';

/** How many times further from its threshold an indicator must be before and after a near miss. */
const APPROACH = 10;
/** About what it costs to locate the jump of an indicator. */
const LOOKS_A_JUMP = 50;
const LEAST_DRIFT_OF_A_RUN = 20;
const SHARE_OF_RUN_PAST_STOP = 1e-4;
/** Of a state's size: what the quanta may add to it during one contact. */
const MOST_CONTACT_ERROR = 0.02;
/** In radians of the fastest motion. Over a longer time, the quanta's errors also cancel and decay. */
const LONGEST_CONTACT = 10;

/** Watches the search for crossings, and tells where the solver's error, not the model, decides about an event. */
export class IndicatorAudit {
  readonly rebounds: ReboundWatch;
  private readonly state: Float64Array;
  /** For each indicator: its furthest from 0 of late, whether it nears 0, and the error within which it has turned. */
  private readonly peaks: Float64Array;
  private readonly isNearing: Uint8Array;
  private readonly turns = new Map<number, { tick: number; error: number }>();
  private pulses = NO_PULSES;
  private jumps = 0;
  private lastCrossing = -Infinity;
  /** The indicators that jump at the crossing ahead. */
  private jumping: { index: number; rising: boolean; isInTime: boolean }[] = [];

  constructor(
    private readonly gauge: Gauge,
    private readonly spacing: Spacing,
    private readonly notices: Notices,
    private readonly stateAt: StateSource,
  ) {
    this.rebounds = new ReboundWatch(gauge, stateAt);
    this.state = gauge.vector();
    this.peaks = gauge.indicatorVector();
    this.isNearing = new Uint8Array(this.peaks.length);
  }

  gapAt(tick: number): number {
    return this.spacing.gapAt(tick, this.pulses, LOOKS_A_JUMP * this.jumps);
  }

  startScan(scanner: Scanner): void {
    const { tick } = scanner;
    this.rebounds.startScan(scanner);
    this.isNearing.fill(0);
    if (this.turns.size > 0) for (const [index, turn] of this.turns) if (turn.tick > tick) this.turns.delete(index);
  }

  /** After a stride with no crossing. */
  follow({ tick, values, trial: earlier }: Scanner): void {
    const { peaks, isNearing, turns } = this;
    for (let i = 0; i < values.length; i++) {
      const distance = Math.abs(values[i]);
      const before = Math.abs(earlier[i]);
      if (isNearing[i] && distance > before && APPROACH * before < peaks[i]) this.noteTurn(i, tick, before, values);
      isNearing[i] = distance < before ? 1 : 0;
      peaks[i] = Math.max(peaks[i], distance);
    }
    if (turns.size === 0) return;
    for (const [index, turn] of turns) {
      if (Math.abs(values[index]) < APPROACH * turn.error) continue;
      const what = `${this.nameOf(index)} turns back within the solver's error of its threshold`;
      this.tell('graze', tick, `${what} near ${this.gauge.seconds(turn.tick, 4)}, so events may be missed`);
    }
  }

  /** The scanner has found a crossing. One at the edge of the scan may be that of a time event. */
  foresee(scanner: Scanner, isAtEdge: boolean): void {
    const { gauge, state } = this;
    const { tick, crossings } = scanner;
    const jumped = isAtEdge ? [] : crossings.filter(({ index }) => scanner.hasJumped(index));
    this.jumping = [];
    if (jumped.length > 0) {
      const earlier = gauge.indicatorVector();
      this.stateAt(tick, state);
      const isKnown = gauge.indicators(tick - 1, state, earlier);
      this.jumping = jumped.map((jump) => ({ ...jump, isInTime: isKnown && earlier[jump.index] > 0 !== jump.rising }));
    }
    if (gauge.accuracy.key === 'quantum' && !this.notices.has('contact')) this.judgeContact(tick, crossings[0].index);
  }

  /** Time has reached the crossing. */
  record(crossing: Ahead): void {
    const { tick, crossings } = crossing;
    this.rebounds.record(crossing);
    this.lastCrossing = tick;
    for (const { index } of crossings) {
      this.turns.delete(index);
      this.peaks[index] = 0;
    }
    for (const { index, rising, isInTime } of this.jumping.splice(0)) {
      this.jumps++;
      if (isInTime) this.pulses = this.spacing.afterJump(this.pulses, this.nameOf(index), tick, rising);
    }
  }

  /** The scan has reached the stop time with no crossing. */
  finish({ tick, values }: Scanner): void {
    const { gauge, state } = this;
    const [slopes, later] = [gauge.vector(), gauge.indicatorVector()];
    this.stateAt(tick, state);
    if (gauge.size === 0 || !gauge.derivatives(tick, state, slopes)) return;
    const longest = SHARE_OF_RUN_PAST_STOP * (gauge.context.stop - gauge.context.start);
    const time = Math.min(
      gauge.timeToMove(state, slopes, Math.max(gauge.accuracy.drift, LEAST_DRIFT_OF_A_RUN)),
      longest,
    );
    if (!gauge.indicators(tick, moved(state, slopes, time), later)) return;
    const index = later.findIndex((value, i) => value > 0 !== values[i] > 0);
    if (index < 0) return;
    const what = `at the stop time, ${this.nameOf(index)} is within the solver's error of its threshold`;
    this.notices.add('stop', tick, `${what}; set stop a little later to get its event`);
  }

  private noteTurn(index: number, tick: number, distance: number, values: Float64Array): void {
    const { gauge, state, peaks } = this;
    if (this.notices.has('graze')) return;
    this.stateAt(tick, state);
    const sensitivity = gauge.sensitivity(gauge.indicators, tick, state, values, gauge.errorsOf(state));
    const error = gauge.accuracy.drift * sensitivity[index];
    if (distance < error && peaks[index] > APPROACH * error) this.turns.set(index, { tick, error });
    peaks[index] = 0;
  }

  /** A stiff contact turns the quantum of a position into a large error of the speed. */
  private judgeContact(tick: number, index: number): void {
    const { gauge, state } = this;
    const duration = (tick - this.lastCrossing) / gauge.ticksPerUnit;
    const slopes = gauge.vector();
    if (duration === Infinity) return;
    this.stateAt(tick - 1, state);
    if (!gauge.derivatives(tick - 1, state, slopes)) return;
    const quanta = gauge.errorsOf(state);
    const respond = (errors: Float64Array) => gauge.sensitivity(gauge.derivatives, tick - 1, state, slopes, errors);
    let response = respond(quanta);
    const victim = response.findIndex(
      (rate, i) => (rate * duration) / 2 > MOST_CONTACT_ERROR * gauge.scaleOf(state, i),
    );
    if (victim < 0) return;
    // The fastest rate, by power iteration. An oscillation grows unevenly, so it is the mean of two rounds.
    const growths: number[] = [];
    for (let round = 0; round < 6; round++) {
      const growth = response.reduce((largest, rate, i) => Math.max(largest, rate / quanta[i]), 0);
      growths.push(growth);
      if (growth > 0) response = respond(response.map((rate) => rate / growth));
    }
    if (Math.sqrt(growths[4] * growths[5]) * duration > LONGEST_CONTACT) return;
    const when = `the ${gauge.seconds(tick - this.lastCrossing, 2)} before ${this.nameOf(index)} crosses`;
    const what = `the quantum is too coarse for ${when} at ${gauge.seconds(tick, 4)}`;
    this.tell('contact', tick, `${what}, so ${gauge.problem.nameOf(victim)} and later events are inexact`);
  }

  private tell(kind: string, tick: number, message: string): void {
    this.notices.add(kind, tick, `${message}; set a smaller ${this.gauge.accuracy.key}`);
  }

  private nameOf(index: number): string {
    return this.gauge.problem.indicatorNameOf(index);
  }
}
