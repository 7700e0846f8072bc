import { Integration } from '../exchange/integration.js';
import { slotsOf, type Ties } from '../exchange/joint-equations.js';
import { Feedthrough } from '../model/feedthrough.js';
import type { Method } from '../model/frame.js';
import type { Connection } from './connection.js';
import { TRIAL, type Member, type SolvedMember } from './member.js';
import type { Creep, Unit } from './probe.js';
import { Settler } from './settler.js';

/** Whether a link is part of the equations of model-exchange FMUs. */
export const isTie = ({ member, sources }: Connection): boolean =>
  member.frame.hasSolver && !member.frame.samplesInputs && sources.every((source) => source.member.frame.hasSolver);

/** Model-exchange members that feed one another, integrated as one set of equations with no coupling error. */
export class Cluster implements Method, Unit {
  readonly integration: Integration;

  constructor(
    readonly members: readonly SolvedMember[],
    isInterruptible: boolean,
    couplingTolerance: number | undefined,
  ) {
    const connections = members.flatMap(({ inputs }) => inputs).filter(isTie);
    const ties = connections.length > 0 ? tiesOf(members, connections) : undefined;
    const parts = members.map(({ equations }) => equations);
    this.integration = new Integration(parts, { isInterruptible, ties, couplingTolerance });
  }

  lookAhead(limit: number, barrier: number): number {
    this.standAt(TRIAL);
    return this.integration.lookAhead(limit, barrier);
  }

  /** As `Integration.pass`. */
  pass(tick: number): boolean {
    this.standAt(TRIAL);
    return this.integration.pass(tick);
  }

  advance(tick: number): void {
    this.standAt(TRIAL);
    this.integration.advance(tick);
    this.standAt(tick);
    for (const member of this.members) if (!member.hasEnded) member.readTaps();
  }

  /** Only on trial: the solver never hears of it. */
  startCreeping(): Creep {
    const step = this.integration.eulerSteps();
    return (ticks) => {
      this.standAt(TRIAL);
      const state = step(ticks);
      if (!state) return undefined;
      for (const member of this.members) if (!member.hasEnded) member.readTaps();
      return [...this.members.flatMap(({ taps }) => [...taps.values]), ...state];
    };
  }

  private standAt(tick: number): void {
    for (const member of this.members) member.tick = tick;
    this.members[0].attend();
  }
}

function tiesOf(members: readonly SolvedMember[], connections: readonly Connection[]): Ties {
  const settler = new Settler(connections, (input, { variable }) => input.reaches(variable) !== 'none');
  const byPart = new Map(members.map((member) => [member.equations, member]));
  return {
    settle() {
      for (const member of members) member.isStale = true;
      settler.settle(members[0].tick);
    },
    turnTo: (part) => byPart.get(part)!.attend(),
    dependencies: jointDependencies(members),
  };
}

/** For each derivative, the joint states that it reads, through any number of links. */
function jointDependencies(members: readonly SolvedMember[]): number[][] {
  const slots = slotsOf(members.map(({ equations }) => equations));
  const slotOf = new Map<Member, (typeof slots)[number]>(members.map((member, i) => [member, slots[i]]));
  return members.flatMap((owner) =>
    Array.from(owner.equations.state, (_, state) => {
      const found = new Set<number>();
      const crossed = new Set<Connection>();
      const open = [{ member: owner as Member, variable: owner.equations.layout?.[state].derivative }];
      for (const { member, variable } of open) {
        const { part, firstState } = slotOf.get(member)!;
        const knowns = variable && Feedthrough.of(member.frame.instance.description).knownsOf(variable);
        part.state.forEach((_, i) => {
          if (!knowns || !part.layout || knowns.includes(part.layout[i].state)) found.add(firstState + i);
        });
        for (const input of member.inputs.filter(isTie)) {
          if (crossed.has(input) || (variable && input.reaches(variable) === 'none')) continue;
          crossed.add(input);
          open.push(...input.sources);
        }
      }
      return [...found].sort((a, b) => a - b);
    }),
  );
}
