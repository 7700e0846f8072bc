/**
 * The strongly connected components of a graph, each after all those that lead to it, with its nodes in rising order.
 * Kosaraju's algorithm, without recursion since chains can be long.
 */
export function stronglyConnected(successors: readonly (readonly number[])[]): number[][] {
  const predecessors = successors.map((): number[] => []);
  successors.forEach((targets, node) => targets.forEach((target) => predecessors[target].push(node)));
  const visited = new Set<number>();
  // From the last node back, so that components which do not depend on one another keep their order.
  const finished = [...successors.keys()].reverse().flatMap((node) => postorder(node, successors, visited));
  visited.clear();
  return finished
    .reverse()
    .map((node) => postorder(node, predecessors, visited).sort((a, b) => a - b))
    .filter((component) => component.length > 0);
}

/** The unvisited nodes that `root` reaches, each after those that it leads to. */
export function postorder(root: number, neighbours: readonly (readonly number[])[], visited: Set<number>): number[] {
  const order: number[] = [];
  const path: { node: number; next: number }[] = [];
  const enter = (node: number): void => {
    if (!visited.has(node)) path.push({ node, next: 0 });
    visited.add(node);
  };
  for (enter(root); path.length > 0;) {
    const last = path.at(-1)!;
    if (last.next < neighbours[last.node].length) enter(neighbours[last.node][last.next++]);
    else order.push(path.pop()!.node);
  }
  return order;
}
