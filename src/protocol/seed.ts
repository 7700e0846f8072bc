import { createHash } from 'node:crypto';

/** A model's seed, from 1 to 2^31 - 1. It depends on no other model, so adding one changes no other's numbers. */
export function deriveSeed(seed: number, name: string): number {
  return (createHash('sha256').update(`${seed}/${name}`).digest().readUInt32BE() % (2 ** 31 - 1)) + 1;
}
