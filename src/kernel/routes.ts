import type { Agent } from './agent.js';
import type { Link } from './link.js';

/**
 * Where each output goes, in flat arrays. With thousands of models, following objects from port to link to receiver
 * would miss the cache at every step.
 */
export class Routes {
  /** The destinations of outlet i are those from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Int32Array;
  /** A link's index, or the complement (~) of a recorder channel. */
  readonly destinations: Int32Array;
  /** By link index. */
  readonly links: Link[] = [];
  readonly targets: Int32Array;
  readonly inputs: Int32Array;
  /** 1 for a link that only hands the value over, here and now. */
  readonly isDirect: Uint8Array;
  /** The channels that record the value of a polynomial. */
  readonly signalChannels = new Set<number>();

  constructor(agents: readonly Agent[], links: readonly Link[]) {
    const starts = [0];
    const destinations: number[] = [];
    for (const agent of agents) {
      agent.firstOutlet = starts.length - 1;
      for (const outlet of agent.outlets) {
        for (const channel of outlet?.channels ?? []) {
          destinations.push(~channel);
          if (outlet!.isSignal) this.signalChannels.add(channel);
        }
        for (const { index } of outlet?.links ?? []) destinations.push(index);
        starts.push(destinations.length);
      }
    }
    this.starts = Int32Array.from(starts);
    this.destinations = Int32Array.from(destinations);

    for (const link of links) this.links[link.index] = link;
    this.targets = new Int32Array(this.links.length);
    this.inputs = new Int32Array(this.links.length);
    this.isDirect = new Uint8Array(this.links.length);
    for (const { index, target, input, delay, transform } of links) {
      this.targets[index] = target?.index ?? -1;
      this.inputs[index] = input;
      this.isDirect[index] = Number(target !== undefined && delay === 0 && transform === undefined);
    }
  }
}
