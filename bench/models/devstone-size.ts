export type DevstoneKind = 'LI' | 'HI' | 'HO';

/** The internal transitions of all models but the seeder. There are as many external ones. */
export function devstoneTransitions(kind: DevstoneKind, width: number, depth: number): number {
  return (depth - 1) * (kind === 'LI' ? width - 1 : (width * (width - 1)) / 2) + 1;
}
