import type { Member, SteppedMember } from './member.js';

/** Handing a step to another thread costs about this much. */
const LEAST_MILLISECONDS_A_STEP = 0.05;

/** Members of which none needs another's step to take its own, so that they may step side by side. */
export class Wave {
  readonly members: SteppedMember[] = [];
  /** Whether its last steps were worth sharing out. The results are the same either way. */
  isHeavy = true;

  /** Each member goes into the first wave that keeps the order of all its links. */
  static group(members: readonly SteppedMember[]): Wave[] {
    const waves: Wave[] = [];
    const placed = new Map<Member, number>();
    // A member whose outputs an earlier one has predicted must not step before that one.
    const earliest = new Map<Member, number>();
    for (const member of members) {
      const sources = member.inputs.flatMap((input) => input.sources.map((source) => source.member));
      const afterSources = sources.reduce((most, source) => Math.max(most, (placed.get(source) ?? -1) + 1), 0);
      const place = Math.max(afterSources, earliest.get(member) ?? 0);
      for (const source of sources) earliest.set(source, Math.max(place, earliest.get(source) ?? 0));
      placed.set(member, place);
      (waves[place] ??= new Wave()).members.push(member);
    }
    return waves;
  }

  noteDuration(milliseconds: number): void {
    this.isHeavy = milliseconds > LEAST_MILLISECONDS_A_STEP * this.members.length;
  }
}
