import { stronglyConnected } from '../../../src/graph/components.js';
import { AlgebraicLoop } from './algebraic-loop.js';
import type { Connection, Source } from './connection.js';

/** Whether a source follows an input of its own member at once. */
export type Follows = (input: Connection, source: Source) => boolean;

/** Connections in groups, each after those that it follows from. A group that follows from itself is a loop. */
export function dependencyOrder(
  connections: readonly Connection[],
  follows: Follows,
): { group: Connection[]; isLoop: boolean }[] {
  const places = new Map(connections.map((connection, place) => [connection, place]));
  const successors = connections.map((): number[] => []);
  connections.forEach(({ sources }, place) => {
    for (const source of sources) {
      const causes = source.member.inputs.filter((input) => places.has(input) && follows(input, source));
      for (const cause of causes) successors[places.get(cause)!].push(place);
    }
  });
  return stronglyConnected(successors).map((component) => ({
    group: component.map((place) => connections[place]),
    isLoop: component.length > 1 || successors[component[0]].includes(component[0]),
  }));
}

/** Passes values along connections at one tick, so that every input agrees with its sources. */
export class Settler {
  private readonly stages: (Connection | AlgebraicLoop)[];
  private tick = NaN;
  private highestOrder = 0;

  constructor(connections: readonly Connection[], follows: Follows) {
    this.stages = dependencyOrder(connections, follows).map(({ group, isLoop }) =>
      isLoop ? new AlgebraicLoop(group) : group[0],
    );
  }

  /** Members that stand elsewhere take no part, and their outputs are predicted to this order at most. */
  settle(tick: number, highestOrder = 0): void {
    this.tick = tick;
    this.highestOrder = highestOrder;
    for (const stage of this.stages) {
      if (stage instanceof AlgebraicLoop) this.solve(stage);
      else if (this.isLive(stage)) stage.correct(stage.read(tick, highestOrder));
    }
  }

  private solve(loop: AlgebraicLoop): void {
    const { connections } = loop;
    const live = connections.map((connection) => this.isLive(connection));
    if (!live.includes(true)) return;
    loop.solve((values, returned) => {
      connections.forEach((connection, i) => live[i] && connection.write(values[i]));
      connections.forEach((connection, i) => {
        returned[i] = live[i] ? connection.read(this.tick, this.highestOrder) : values[i];
      });
    });
  }

  private isLive({ member, sources }: Connection): boolean {
    return member.standsAt(this.tick) && sources.every((source) => source.member.isReadable);
  }
}
