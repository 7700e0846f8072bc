import type { Coupling } from '../../../src/protocol/system.js';
import type { Feed } from './feed.js';

/** An estimated error above this share of a signal's variation gets a warning. */
const LARGE_ERROR = 0.01;

const errorOf = (feed: Feed): number => feed.estimate.share(feed.isInCycle);

export function linkErrors(feeds: readonly Feed[], linkCount: number): number[] {
  const errors = Array.from({ length: linkCount }, () => 0);
  for (const feed of feeds) {
    for (const { link } of feed.connection.sources) errors[link] = Math.max(errors[link], errorOf(feed));
  }
  return errors;
}

/** Names the worst link, if any has a large error. */
export function warnOfLargeErrors(feeds: readonly Feed[], { tolerance }: Coupling): void {
  const large = feeds.filter((feed) => errorOf(feed) > LARGE_ERROR).sort((a, b) => errorOf(b) - errorOf(a));
  if (large.length === 0) return;
  const { name, member } = large[0].connection;
  const error = errorOf(large[0]);
  const size = error >= 1 ? 'as large as the signal' : `about ${Number((100 * error).toPrecision(2))}% of the signal`;
  const others = large.length > 1 ? `, and ${large.length - 1} more ${large.length > 2 ? 'are' : 'is'} above 1%` : '';
  member.frame.context.warn(`the coupling error on ${name} is ${size}${others}; ${cureFor(large[0], tolerance)}`);
}

function cureFor({ connection: { member, sources } }: Feed, tolerance: number | undefined): string {
  const sampler = sources.find((source) => source.member.histories[source.element].isStaircase)?.member;
  if (sampler)
    return `"${sampler.name}" holds its output between steps, so give it "sampleInputs: true" if that is meant`;
  const isRigid = [member, ...sources.map((source) => source.member)].some(({ frame }) => frame.hasFixedStep);
  if (isRigid) return 'give its models a shorter step';
  if (tolerance) return 'give coupling a smaller tolerance';
  return 'give its models a shorter step, or set "coupling: { tolerance: 1e-4 }"';
}
