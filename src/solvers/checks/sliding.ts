import { RunError } from '../../protocol/errors.js';
import type { Notices } from '../notices.js';
import { type Gauge, moved } from './gauge.js';
import { findJump } from './jumps.js';

const STEPS_BETWEEN_LOOKS = 1000;
const FINDINGS_TO_TELL = 3;
const MISSES_TO_FORGET = 20;
/** A state may stick for a while and then move on, so the run ends only after this many steps with far more to come. */
const PATIENCE = 200_000;
const HOPELESS_STEPS = 2_000_000;
const POSITIONS = 2 ** 30;

const REMEDY = 'Make the switch an event with some hysteresis, or add a mode in which the state slides along it.';

/** Notices a state that is caught at a jump of its derivative, with both sides pushing it back, as in x' = -sign(x). */
export class SlidingWatch {
  private nextLook = STEPS_BETWEEN_LOOKS;
  private episode?: { state: number; tick: number; steps: number; findings: number; misses: number };

  constructor(
    private readonly gauge: Gauge,
    private readonly notices: Notices,
  ) {}

  get isDue(): boolean {
    return this.gauge.problem.statistics.steps >= this.nextLook;
  }

  get isSliding(): boolean {
    return this.episode !== undefined && this.episode.findings >= FINDINGS_TO_TELL;
  }

  /** A step has been found wrong, as happens to an implicit method that has come to rest on a jump. */
  hasten(): void {
    this.nextLook = 0;
  }

  /** Throws if the run would never end. */
  look(tick: number, state: Float64Array): void {
    const { problem, context } = this.gauge;
    const { steps } = problem.statistics;
    this.nextLook = steps + STEPS_BETWEEN_LOOKS;
    const caught = this.caughtState(tick, state);
    if (caught === undefined) {
      if (this.episode && ++this.episode.misses >= MISSES_TO_FORGET) this.episode = undefined;
      return;
    }
    const episode = (this.episode ??= { state: caught, tick, steps, findings: 0, misses: 0 });
    episode.misses = 0;
    if (++episode.findings < FINDINGS_TO_TELL) return;
    const since = `from about ${this.gauge.seconds(episode.tick, 4)}`;
    this.notices.add('sliding', tick, `${this.describe(caught)}, ${since}. ${REMEDY}`);
    const spent = steps - episode.steps;
    const toCome = (spent * (context.stop * context.ticksPerUnit - tick)) / (tick - episode.tick);
    if (spent >= PATIENCE && toCome > HOPELESS_STEPS) throw this.error(caught);
  }

  /** The better account, if any, of why a method has got stuck here. */
  explain(tick: number, state: Float64Array): RunError | undefined {
    const caught = this.caughtState(tick, state) ?? this.episode?.state;
    return caught === undefined ? undefined : this.error(caught);
  }

  private caughtState(tick: number, state: Float64Array): number | undefined {
    const { gauge } = this;
    const [before, beyond, back] = [gauge.vector(), gauge.vector(), gauge.vector()];
    if (!gauge.derivatives(tick, state, before)) return undefined;
    const reach = gauge.timeToMove(state, before, 10 * gauge.accuracy.slack);
    if (reach === Infinity) return undefined;
    const stateAt = (position: number) => moved(state, before, (reach * position) / POSITIONS);
    const least = gauge.errorsOf(state).map((error) => error / reach);
    const jump = findJump((position, out) => gauge.derivatives(tick, stateAt(position), out), 0, POSITIONS, least);
    if (!jump) return undefined;
    const across = stateAt(jump.at + 1000);
    if (!gauge.derivatives(tick, across, beyond)) return undefined;
    if (!gauge.derivatives(tick, moved(across, beyond, reach / 100), back)) return undefined;
    return (beyond[jump.state] - back[jump.state]) / jump.size > 0.5 ? jump.state : undefined;
  }

  private describe(state: number): string {
    return `the derivative of ${this.gauge.problem.nameOf(state)} chatters: it jumps back and forth with no event`;
  }

  private error(state: number): RunError {
    return new RunError(`${this.describe(state)}, so the run would never end`, { hint: REMEDY });
  }
}
