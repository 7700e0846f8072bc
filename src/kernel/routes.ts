import type { Agent } from './agent.js';
import type { Link } from './link.js';

/** Where a route leads, if not to the agent that gets the value here and now. */
export const enum Target {
  Nowhere = -1,
  Recorder = -2,
  /** The recorder, which takes only the value of a polynomial. */
  SignalRecorder = -3,
  /** The link has to transform the value, hold it or send it to another host. */
  Indirect = -4,
}

/** The fields of a route. */
export const enum Route {
  Target,
  /** A link's index, or the recorder's channel. */
  Key,
  /** The target's input, as an index into `portNames`. */
  Port,
  /** The same output's next route, or -1. */
  Next,
  Size,
}

/**
 * Where each output goes, in one flat array. With thousands of models, following objects from port to link to
 * receiver would miss the cache at every step. A route is known by its place in the array.
 */
export class Routes {
  /** By link index. */
  readonly links: Link[] = [];
  /** The first route of each output in order, and then all the further ones. */
  readonly table: Int32Array;
  /** By agent, where its outputs start. */
  readonly starts: Int32Array;
  /** Each name once, so that it stays in the cache. */
  readonly portNames: string[];
  /** By link index: a route straight to its receiver. */
  readonly arrivals: Int32Array;

  constructor(agents: readonly Agent[], links: readonly Link[]) {
    for (const link of links) this.links[link.index] = link;
    this.starts = new Int32Array(agents.length + 1);
    for (const { index, outlets } of agents) this.starts[index + 1] = this.starts[index] + Route.Size * outlets.length;
    this.arrivals = new Int32Array(this.links.length);

    const table = new Array<number>(this.starts[agents.length]).fill(Target.Nowhere);
    const names = new Map<string, number>();
    const put = (route: number, target: number, key: number, name = ''): number => {
      if (!names.has(name)) names.set(name, names.size);
      table[route + Route.Target] = target;
      table[route + Route.Key] = key;
      table[route + Route.Port] = names.get(name)!;
      table[route + Route.Next] = -1;
      return route;
    };
    const putArrival = (route: number, { target, index, input }: Link): number =>
      (this.arrivals[index] = put(route, target!.index, index, target!.inputs[input].name));
    for (const agent of agents) {
      agent.outlets.forEach((outlet, output) => {
        if (outlet === undefined) return;
        let last = -1;
        const place = (): number =>
          (last =
            last < 0 ? this.starts[agent.index] + Route.Size * output : (table[last + Route.Next] = table.length));
        for (const channel of outlet.channels)
          put(place(), outlet.isSignal ? Target.SignalRecorder : Target.Recorder, channel);
        for (const link of outlet.links) {
          if (link.isDirect) putArrival(place(), link);
          else put(place(), Target.Indirect, link.index);
        }
      });
    }
    for (const link of links) if (link.target && !link.isDirect) putArrival(table.length, link);
    this.table = Int32Array.from(table);
    this.portNames = [...names.keys()];
  }

  linkOf(route: number): Link {
    return this.links[this.table[route | Route.Key]];
  }
}
