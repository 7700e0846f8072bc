import { toTick } from '../../protocol/time.js';
import { createIntegrator } from '../../solvers/index.js';
import type { Integrator, SolverContext, SolverOptions } from '../../solvers/types.js';
import type { ContinuousSystem } from './system.js';

/** In ticks. A guard that turns true this soon after a tick has missed it by round-off alone. */
const HAIR = 1e-3;

const LOOKS_A_SENDING = 4;

const SIGNAL_TOLERANCE = 1e-7;

/** A model's continuous state through time: where it stands, and how far it can go before something happens. */
export class Trajectory {
  readonly ticksPerUnit: number;
  readonly tolerance: number;
  tick: number;
  private readonly integrator: Integrator;
  private readonly stopTick: number;
  private readonly present: Float64Array;
  private readonly trial: Float64Array;
  /** The crossing that the last look ahead found. An early one comes a hair after its tick. */
  private crossing?: { tick: number; isEarly: boolean; lateBy?: number };

  constructor(
    readonly system: ContinuousSystem,
    options: SolverOptions,
    host: SolverContext,
    outputStep?: number,
  ) {
    this.ticksPerUnit = host.ticksPerUnit;
    this.tolerance = options.tolerance ?? SIGNAL_TOLERANCE;
    this.tick = toTick(host.start, host.ticksPerUnit);
    this.stopTick = toTick(host.stop, host.ticksPerUnit);
    this.integrator = createIntegrator(system, options, host, { outputStep });
    this.present = new Float64Array(system.stateCount);
    this.trial = new Float64Array(system.stateCount);
    this.restart();
  }

  /** Goes on from the model's state as it stands. */
  restart(): void {
    this.system.store(this.present);
    this.integrator.restart(this.tick, this.present);
    this.crossing = undefined;
    this.load();
  }

  /** Returns the last tick that can be reached, and whether the model must have an event there. */
  lookAhead(limit: number, barrier: number): { horizon: number; isEvent: boolean } {
    const { tick, reason, crossings, lateBy, hasWarning = false } = this.integrator.lookAhead(limit, barrier);
    if (reason !== 'crossing') {
      return { horizon: tick, isEvent: reason === 'pause' || limit <= this.stopTick || hasWarning };
    }
    const early = tick - 1 + HAIR;
    const isEarly =
      early / this.ticksPerUnit > this.system.earliestTime &&
      crossings.some(({ index, rising }) => rising && (this.load(early), this.system.holds(index)));
    this.crossing = { tick: isEarly ? tick - 1 : tick, isEarly, lateBy };
    return { horizon: this.crossing.tick, isEvent: true };
  }

  /** Moves to a tick up to the horizon, and loads it. */
  advance(tick: number): void {
    const { integrator, system, present } = this;
    const crossing = tick === this.crossing?.tick ? this.crossing : undefined;
    if (tick > this.tick) system.earliestTime = -Infinity;
    if (crossing?.isEarly) {
      system.earliestTime = (tick + HAIR) / this.ticksPerUnit;
      integrator.stateAt(tick + HAIR, present);
      // The integrator watches for Zeno behaviour, so it has to pass the crossing as it found it.
      integrator.commit(tick + 1);
    } else {
      if (crossing?.lateBy) system.earliestTime = (tick + crossing.lateBy) / this.ticksPerUnit;
      integrator.commit(tick);
      if (tick > this.tick) integrator.stateAt(tick, present);
    }
    this.tick = tick;
    this.load();
    if (crossing) this.restart();
  }

  /** How far on from a tick a signal that has been sent so often should be looked at again. */
  probeGap(tick: number, sendings: number): number {
    return this.integrator.probeGap?.(tick, LOOKS_A_SENDING * sendings) ?? Infinity;
  }

  noteJump(name: string, rising: boolean): void {
    this.integrator.noteJump?.(name, this.tick, rising);
  }

  /** Puts the values of a tick up to the horizon, whole or not, into the model's state. */
  load(tick = this.tick): void {
    if (tick !== this.tick) this.integrator.stateAt(tick, this.trial);
    this.system.load(tick / this.ticksPerUnit, tick === this.tick ? this.present : this.trial);
  }
}
