import { stronglyConnected } from '../../../src/graph/components.js';
import type { Coupling, SystemLink } from '../../../src/protocol/system.js';
import { warnOfUnlocatedEvents } from '../cosim/explorer.js';
import { Equations } from '../exchange/equations.js';
import { isCoSimulation, type AnyFrame } from '../model/assemble.js';
import { Feedthrough } from '../model/feedthrough.js';
import type { Method, Motion } from '../model/frame.js';
import { Cluster, isTie } from './cluster.js';
import { connect, refuseUnsolvableLoops } from './connect.js';
import type { Connection } from './connection.js';
import { Feed } from './feed.js';
import { SolvedMember, SteppedMember, type Attention, type Member } from './member.js';
import { assignRoles, steppingOrder, type Edge, type Role } from './roles.js';
import { Settler } from './settler.js';
import { ControlledSteps, FixedSteps, type StepRule } from './step-rules.js';
import { Stepping } from './stepping.js';
import { Sweep } from './sweep.js';
import { Wave } from './wave.js';

export interface CouplingMethod extends Method {
  /** If this tick is only a solver's pause, takes it, so that the system need not stop there. */
  skips?(tick: number): boolean;
  /** The links' signals have no history from this tick on. */
  restart?(tick: number): void;
}

/** How the FMUs of a system are arranged and moved. */
export interface Formation {
  /** In the order of their dependencies. */
  members: Member[];
  motions: Map<Member, Motion>;
  connections: Connection[];
  /** The connections that have a coupling error: all but those between model-exchange FMUs. */
  feeds: Feed[];
  settler: Settler;
  method: CouplingMethod;
  /** Some of its members can step side by side. */
  canShareSteps: boolean;
}

const STAGES: readonly Role[] = ['leader', 'scout', 'solved', 'follower'];

export function arrange(
  frames: readonly AnyFrame[],
  links: readonly SystemLink[],
  { tolerance }: Coupling,
  attention: Attention,
  threads: number,
): Formation {
  const variableOf = ({ member, port }: SystemLink['from']) =>
    frames[member].instance.description.variablesByName.get(port)!;
  const tapped = frames.map(() => new Set<ReturnType<typeof variableOf>>());
  for (const { from } of links) tapped[from.member].add(variableOf(from));
  const edges = links.map(({ from, to }): Edge => {
    const structure = Feedthrough.of(frames[to.member].instance.description);
    const found = [...tapped[to.member]].map((tap) => structure.between(variableOf(to), tap));
    const feedthrough = (['declared', 'possible'] as const).find((kind) => found.includes(kind)) ?? 'none';
    return { from: from.member, to: to.member, feedthrough };
  });
  const order = steppingOrder(frames, edges);
  const roles = assignRoles(frames, edges, order, tolerance !== undefined);
  const cycleOf = componentsOf(frames.length, edges);
  const isCyclic = ({ from, to }: Pick<Edge, 'from' | 'to'>): boolean => cycleOf[from] === cycleOf[to];
  const retrying = new Set(
    edges.filter((edge) => edge.feedthrough === 'declared' && isCyclic(edge)).map(({ to }) => to),
  );

  const byIndex = frames.map((frame, index): Member => {
    attention.member = index;
    const parts = { index, attention, tapped: [...tapped[index]] };
    if (!isCoSimulation(frame)) return new SolvedMember(new Equations(frame), parts);
    warnOfUnlocatedEvents(frame);
    const retries = retrying.has(index) && frame.hasFixedStep && !frame.samplesInputs && frame.instance.canSaveState;
    return new SteppedMember(frame, parts, roles[index] === 'scout' || retries);
  });
  connect(byIndex, links);
  const members = order.map((index) => byIndex[index]);
  const connections = members.flatMap(({ inputs }) => inputs);
  refuseUnsolvableLoops(connections);
  const settler = new Settler(connections, (input, { variable }) => input.reaches(variable) !== 'none');
  const feeds = connections
    .filter((connection) => !isTie(connection))
    .map((connection) => {
      const to = connection.member.index;
      return new Feed(
        connection,
        connection.sources.some(({ member }) => isCyclic({ from: member.index, to })),
        tolerance,
      );
    });

  const isInterruptible = feeds.length > 0 || frames.some(({ context }) => context.linkedInputs.length > 0);
  const clusters = groupByTies(byIndex, connections).map((group) => new Cluster(group, isInterruptible, tolerance));
  const motions = new Map<Member, Motion>();
  for (const member of members) if (member instanceof SteppedMember) motions.set(member, member.driver);
  for (const { members: own, integration } of clusters) {
    for (const member of own) motions.set(member, integration.motionOf(member.equations));
  }
  const formation = { members, motions, connections, feeds, settler };
  if (feeds.length === 0) return { ...formation, method: clusters[0], canShareSteps: false };

  const stepsOf = ({ timeline }: AnyFrame): number => timeline.step * timeline.ticksPerUnit;
  const step = frames.reduce((least, frame) => Math.min(least, stepsOf(frame)), Infinity);
  const places = new Map(order.map((index, place) => [index, STAGES.indexOf(roles[index]) * order.length + place]));
  const predicts = feeds.some(({ connection: { member, sources } }) =>
    sources.some(
      (source) => !member.frame.samplesInputs && places.get(source.member.index)! >= places.get(member.index)!,
    ),
  );
  const start = frames[0].timeline.now;
  const rule: StepRule = tolerance ? new ControlledSteps(step, tolerance) : new FixedSteps(step, predicts);
  const wavesOf = (role: Role): Wave[] =>
    Wave.group(members.filter(({ index }) => roles[index] === role) as SteppedMember[]);
  const ranks = { leaders: wavesOf('leader'), scouts: wavesOf('scout'), clusters, followers: wavesOf('follower') };
  const inOrder = (waves: Wave[]): SteppedMember[] => waves.flatMap((wave) => wave.members);
  const units = [...inOrder(ranks.leaders), ...inOrder(ranks.scouts), ...clusters, ...inOrder(ranks.followers)];
  return {
    ...formation,
    method: new Sweep(ranks, new Stepping(units, feeds, settler, step, threads), rule, start),
    canShareSteps: [ranks.leaders, ranks.scouts, ranks.followers].flat().some((wave) => wave.members.length > 1),
  };
}

/** By node, the number of its strongly connected component. */
function componentsOf(count: number, edges: readonly Pick<Edge, 'from' | 'to'>[]): number[] {
  const successors = Array.from({ length: count }, (): number[] => []);
  for (const { from, to } of edges) successors[from].push(to);
  const numbers: number[] = [];
  stronglyConnected(successors).forEach((component, number) => component.forEach((node) => (numbers[node] = number)));
  return numbers;
}

function groupByTies(members: readonly Member[], connections: readonly Connection[]): SolvedMember[][] {
  const edges = connections.filter(isTie).flatMap(({ member: { index: to }, sources }) =>
    sources.flatMap(({ member: { index: from } }) => [
      { from, to },
      { from: to, to: from },
    ]),
  );
  const numbers = componentsOf(members.length, edges);
  const groups: SolvedMember[][] = [];
  for (const member of members) if (member instanceof SolvedMember) (groups[numbers[member.index]] ??= []).push(member);
  return groups.filter(Boolean);
}
