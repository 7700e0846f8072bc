import { InputError } from './errors.js';

const RANGE = /\{(\d+)\.\.(\d+)\}/;
const MOST_NAMES = 1_000_000;

/** `room{1..3}` stands for room1, room2 and room3. Of several ranges, the last one varies fastest. */
export function expandRanges(text: string): string[] {
  const match = RANGE.exec(text);
  if (!match) return [text];
  const [first, last] = [Number(match[1]), Number(match[2])];
  const tails = expandRanges(text.slice(match.index + match[0].length));
  const length = Math.abs(last - first) + 1;
  if (!(length * tails.length <= MOST_NAMES)) throw new InputError(`a range stands for more than ${MOST_NAMES} names`);
  const heads = Array.from({ length }, (_, i) => text.slice(0, match.index) + (first + (last < first ? -i : i)));
  return heads.flatMap((head) => tails.map((tail) => head + tail));
}

/** Pairs the names of two ranges one to one. A single name pairs with every name of the other side. */
export function pairRanges(from: string, to: string): [from: string, to: string][] {
  const [sources, targets] = [expandRanges(from), expandRanges(to)];
  if (sources.length !== targets.length && sources.length > 1 && targets.length > 1) {
    throw new InputError(`"${from}" stands for ${sources.length} names, but "${to}" for ${targets.length}`, {
      hint: 'Give both ends the same number of names, or one end a single name.',
    });
  }
  if (sources.length === 1) return targets.map((target) => [sources[0], target]);
  return sources.map((source, i) => [source, targets[i] ?? targets[0]]);
}
