import type { FmuModel } from '../model/fmu-model.js';
import { UnsolvedLoop } from './algebraic-loop.js';
import type { Connection } from './connection.js';
import type { Formation } from './formation.js';
import type { Member } from './member.js';
import { Settler } from './settler.js';

/** An initial input that is this near to its source, as a share of its size, is not worth another initialisation. */
const NEAR_ENOUGH = 1e-9;

/** Takes the FMUs of a system through initialisation mode, with inputs that agree with their sources. */
export class Initialization {
  /** An initial state may follow any input, whatever the FMU declares for the run. */
  private readonly settler: Settler;

  constructor(
    private readonly formation: Formation,
    private readonly modelOf: (member: Member) => FmuModel,
    private readonly tick: number,
  ) {
    this.settler = new Settler(formation.connections, () => true);
  }

  /** In initialisation mode, whenever inputs from outside have changed. */
  settle(): void {
    const { members, settler } = this.formation;
    for (const member of members) member.isStale = true;
    try {
      this.settler.settle(this.tick);
    } catch (error) {
      if (!(error instanceof UnsolvedLoop)) throw error;
      // It is an error only if the loop outlasts initialisation.
      settler.settle(this.tick);
      error.member.frame.context.warn(
        `at the start time, ${error.message}, so initial states may not fit their inputs`,
      );
    }
  }

  finish(): void {
    const { members } = this.formation;
    this.settle();
    for (const member of members) this.exit(member);
    // Some FMUs compute their outputs only on leaving initialisation mode.
    for (const member of members) {
      if (member.hasEnded || member.frame.modes.hasTicked || !member.inputs.some((input) => this.isOutdated(input)))
        continue;
      const values = member.inputs.map((input) => input.read(this.tick, 0));
      this.reenter(member);
      member.inputs.forEach((input, i) => input.write(values[i]));
      this.exit(member);
    }
  }

  reenter(member: Member): void {
    member.attend();
    member.isInitializing = true;
    for (const history of member.histories) history.forgetAfter(-Infinity);
    this.modelOf(member).reenterInitialization();
  }

  private exit(member: Member): void {
    for (const input of member.inputs) {
      if (input.sources.every((source) => !source.member.isInitializing)) input.write(input.read(this.tick, 0));
    }
    member.attend();
    this.modelOf(member).exitInitialization();
    member.isInitializing = member.isStale = false;
    member.readTaps();
    member.record(this.tick);
  }

  private isOutdated(input: Connection): boolean {
    const value = input.read(this.tick, 0);
    return Math.abs(value - input.value) > NEAR_ENOUGH * Math.max(Math.abs(value), input.variable.nominal ?? 1);
  }
}
