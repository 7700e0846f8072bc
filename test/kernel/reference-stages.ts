/** Whether a path of these links leads from one model to another. */
export function reaches(links, from, to, seen = new Set()) {
  if (seen.has(from)) return false;
  seen.add(from);
  return links.some((link) => link.source === from && (link.target === to || reaches(links, link.target, to, seen)));
}

const cycleOf = (model, models, links) =>
  [...models.keys()].filter(
    (other) => other === model || (reaches(links, model, other) && reaches(links, other, model)),
  );

/** A model that waits for another that waits for it. */
const deadlocked = (models, links) =>
  models.findIndex(({ waits }, i) => waits && cycleOf(i, models, links).some((j) => j !== i && models[j].waits));

/** The links, with numbered ends, over which one time's events can set off others, and a model that cannot wait. */
export function instantLinks(models, links) {
  const undelayed = links.filter(({ delay }) => delay === 0);
  const instant =
    deadlocked(models, undelayed) < 0
      ? undelayed
      : undelayed.filter(({ target }) => models[target].waits || models[target].lookahead === 0);
  return { instant, deadlocked: deadlocked(models, instant) };
}

/** The stage of each model and of each link, by recursion up the links. */
export function stagesOf(models, links) {
  const { instant } = instantLinks(models, links);
  const entry = (cycle, among, floor) =>
    Math.max(
      floor,
      ...among
        .filter(({ source, target }) => cycle.includes(target) && !cycle.includes(source))
        .map(({ source, settled }) => finished(source, among, floor) + (settled ? 1 : 0)),
    );
  /** The links within a model's cycle, and for one with a waiting model, the graph that leads up to that model. */
  const within = (model, among, floor) => {
    const cycle = cycleOf(model, models, among);
    const inner = among.filter(({ source, target }) => cycle.includes(source) && cycle.includes(target));
    const waiter = cycle.find((member) => models[member].waits);
    const start = entry(cycle, among, floor);
    return { cycle, inner, waiter, start, opened: inner.filter(({ source }) => source !== waiter) };
  };
  const finished = (model, among, floor) => {
    const { cycle, inner, waiter, start, opened } = within(model, among, floor);
    if (waiter !== undefined && cycle.length > 1) return finished(waiter, opened, start);
    return start + (waiter !== undefined || inner.some(({ settled }) => settled) ? 1 : 0);
  };
  const linkStage = (link, among, floor) => {
    const { inner, waiter, start, opened } = within(link.source, among, floor);
    if (waiter !== undefined && opened.includes(link)) return linkStage(link, opened, start);
    return finished(link.source, among, floor) + (inner.includes(link) ? 0 : 1);
  };
  return {
    ofModels: models.map(({ waits }, i) => (waits ? finished(i, instant, 0) : 0)),
    ofLinks: links.map((link) => (link.settled ? linkStage(link, instant, 0) : 0)),
  };
}
