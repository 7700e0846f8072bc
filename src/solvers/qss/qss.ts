import type { Method, Step } from '../method.js';
import { type Problem, underflows } from '../problem.js';
import { Agenda } from './agenda.js';
import { CHANGE_WIDTH, QssStep, timeWithin } from './cubics.js';
import type { Group } from './dependencies.js';
import { quantizeImplicitly } from './linearly-implicit.js';
import { QuantizedSystem } from './quantized-system.js';

export interface QssSettings {
  order: number;
  linearlyImplicit: boolean;
  /** The quantum of a state that has this value and nominal value. */
  quantumOf(value: number, nominal: number): number;
  maxStep: number;
}

interface Memory {
  spans: readonly number[];
  quantizations: number;
  /** Samples that looked stiff, less those that did not. */
  stiffness: number;
}

const FIRST_SPAN = 1e-6;
const SPAN_GROWTH = 8;
/** Differences are taken over this share of a span: enough to rise above rounding, too little to blur. */
const GAP_SHARE = 0.01;
/** Spans further apart than this cannot share one gap. */
const SPAN_SPREAD = 300;
/** A prime, so that states that take turns are all sampled. */
const QUANTIZATIONS_A_STIFFNESS_SAMPLE = 61;
const STIFF_SAMPLES_TO_ADVISE = 50;

/**
 * Quantized state systems (Kofman), of order 1 to 3, and their linearly implicit forms (Migoni) of order 1 and 2.
 *
 * Each state is quantized anew when it strays a quantum from q, and then only the derivatives that read it are
 * evaluated. That alone would overlook an f that bends with time or along a straight q. So each polynomial is
 * also checked against f at the far end of its span, and has a deadline up to which it is trusted.
 */
export class QssMethod implements Method<Memory> {
  private readonly system: QuantizedSystem;
  private readonly agenda: Agenda;
  private readonly quanta: Float64Array;
  private readonly deadlines: Float64Array;
  /** For each state, the time from its last quantization to the next, as then expected. */
  private spans: number[] = [];
  private quantizations = 0;
  private stiffness = 0;
  private time = 0;
  private barrier = 0;
  private fineUntil = 0;
  private changes: number[] = [];
  private changesAStep = 0;
  private failure?: { error: unknown };

  constructor(
    private readonly problem: Problem,
    private readonly settings: QssSettings,
  ) {
    this.system = new QuantizedSystem(problem);
    this.agenda = new Agenda(problem.size);
    this.quanta = new Float64Array(problem.size);
    this.deadlines = new Float64Array(problem.size);
  }

  start(state: Float64Array, memory: Memory | undefined, barrier: number, fineUntil = 0): void {
    const { system, settings } = this;
    const { everything } = system.dependencies;
    this.spans = memory?.spans.slice() ?? Array.from(state, () => FIRST_SPAN);
    this.quantizations = memory?.quantizations ?? 0;
    this.stiffness = memory?.stiffness ?? 0;
    this.barrier = barrier;
    this.fineUntil = fineUntil;
    this.time = this.changesAStep = 0;
    this.failure = undefined;
    system.reset(state);
    // Each pass yields one more derivative of x, which q needs for the next.
    for (let order = 1; order <= settings.order; order++) {
      for (const i of everything.states) system.follow(i, 0, order);
      this.fit(everything, 0, Infinity, order);
    }
    for (const i of everything.states) {
      this.quanta[i] = settings.quantumOf(state[i], this.problem.nominals[i]);
      this.plan(i, 0, 0);
    }
  }

  /** A step holds enough quantizations to outweigh copying every state, but few just after a restart. */
  step(barrier: number): Step<Memory> {
    if (this.failure) throw this.failure.error;
    const { agenda, system, settings } = this;
    this.barrier = barrier;
    const snapshot = system.x.snapshot();
    const changes: number[] = (this.changes = []);
    const latest = Math.min(barrier, this.time + settings.maxStep);
    let end = agenda.firstTime;
    try {
      for (; end < latest && changes.length < this.changesAStep * CHANGE_WIDTH; end = agenda.firstTime) {
        this.quantize(agenda.first, end);
      }
    } catch (error) {
      this.failure = { error };
    }
    this.time = Math.min(end, latest);
    this.changesAStep = Math.min(2 * this.changesAStep + 1, 32 + this.problem.size);
    const memory = { spans: this.spans.slice(), quantizations: this.quantizations, stiffness: this.stiffness };
    const notice =
      this.stiffness >= STIFF_SAMPLES_TO_ADVISE
        ? `the model is stiff, which makes qss${settings.order} slow; solver liqss2 or cvode suits it better`
        : undefined;
    return new QssStep(this.time, snapshot, changes, settings.order, memory, notice);
  }

  private quantize(state: number, time: number): void {
    const { system, settings, spans } = this;
    this.problem.statistics.steps++;
    const quantum = settings.quantumOf(system.x.value(state, time), this.problem.nominals[state]);
    this.quanta[state] = quantum;
    let damping = 0;
    // The implicit q leads x by half a quantum, which would swamp a motion that is finer than that.
    if (settings.linearlyImplicit && time >= this.fineUntil) {
      this.fit(system.dependencies.of(state), time, spans[state]);
      damping = system.damping(state, time, quantum);
      quantizeImplicitly(system, state, time, settings.order, damping, quantum);
    } else {
      system.follow(state, time, settings.order);
    }
    const affected = system.dependencies.affectedBy(state);
    this.fit(affected, time, spans[state]);
    if (!settings.linearlyImplicit && ++this.quantizations % QUANTIZATIONS_A_STIFFNESS_SAMPLE === 0) {
      const outlastsItsTimeConstant = -system.damping(state, time, quantum) * spans[state] > 0.5;
      this.stiffness = Math.max(0, this.stiffness + (outlastsItsTimeConstant ? 1 : -1));
    }
    this.plan(state, time, damping);
    for (const i of affected.derivatives) {
      system.x.log(i, this.changes);
      if (i !== state) this.agenda.set(i, time + this.timeToQuantum(i, time, this.deadlines[i] - time));
    }
  }

  /** Fits polynomials that will be replaced after `lifetime` at the latest. */
  private fit(group: Group, time: number, lifetime: number, order = this.settings.order): void {
    const { system, spans } = this;
    lifetime = Math.min(lifetime, this.barrier - time);
    let shortest = lifetime;
    let longest = 0;
    for (const i of group.derivatives) {
      shortest = Math.min(shortest, spans[i]);
      longest = Math.max(longest, spans[i]);
    }
    if (order === 1 || Math.min(longest, lifetime) <= SPAN_SPREAD * shortest) {
      system.fit(group, time, order, GAP_SHARE * shortest);
    } else {
      for (const i of group.derivatives) this.fit(system.dependencies.of(i), time, lifetime, order);
    }
  }

  /** Sets the span, deadline and next time of a state that was just quantized and fitted. */
  private plan(state: number, time: number, damping: number): void {
    const { system, settings, spans } = this;
    const room = this.barrier - time;
    for (;;) {
      const fittedFor = spans[state];
      const longest = Math.min(SPAN_GROWTH * fittedFor, settings.maxStep);
      const toQuantum = this.timeToQuantum(state, time, longest);
      let trusted = Math.min(2 * toQuantum, longest);
      for (; ; trusted = Math.min(trusted, room) / 2) {
        if (underflows(trusted, time)) throw this.problem.obstacle(time);
        const reach = Math.min(trusted, room);
        // The defect grows as d^order, and a damped state forgets it.
        const drift = (system.defect(state, time + reach) * reach) / (settings.order + 1 - damping * reach);
        if (drift <= this.quanta[state]) break;
      }
      const span = Math.min(toQuantum, trusted);
      // A span that the barrier cut short says nothing for a longer one.
      spans[state] = span > room ? Math.min(span, Math.max(fittedFor, room)) : span;
      if (settings.order === 1 || span > 10 * GAP_SHARE * Math.min(fittedFor, room)) {
        this.deadlines[state] = trusted < room ? time + trusted : this.barrier;
        this.agenda.set(state, span < room ? time + span : this.barrier);
        return;
      }
      this.fit(system.dependencies.of(state), time, span);
    }
  }

  private timeToQuantum(state: number, time: number, longest: number): number {
    const { x, q } = this.system;
    const c0 = x.value(state, time) - q.value(state, time);
    const c1 = x.slope(state, time) - q.slope(state, time);
    const c2 = x.square(state, time) - q.square(state, time);
    return timeWithin(this.quanta[state], Math.max(0, longest), c0, c1, c2, x.cube(state));
  }
}
