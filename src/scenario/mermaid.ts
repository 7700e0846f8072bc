import type { Plan } from './plan.js';

/** Entity codes keep a name from being read as Mermaid, Markdown or HTML. */
function label(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N} _.,/→()[\]+-]/gu, (character) => `#${character.codePointAt(0)};`)}"`;
}

/** The coupling graph. The links within each of `cycles` are drawn thick. */
export function toMermaid({ models, links }: Plan, cycles: readonly number[][]): string {
  const cycleOf = new Map(cycles.flatMap((cycle) => cycle.map((model) => [model, cycle] as const)));
  const nodes = models.map(
    ({ name, plugin }, i) => `m${i}[${label(typeof plugin === 'string' ? `${name} (${plugin})` : name)}]`,
  );
  const edges = links.map(({ from, to, delay }) => {
    const isInCycle = delay === 0 && cycleOf.has(from.model) && cycleOf.get(from.model) === cycleOf.get(to.model);
    const text = `${from.port} → ${to.port}${delay > 0 ? `, ${delay} s` : ''}`;
    return `m${from.model} ${isInCycle ? '==>' : '-->'}|${label(text)}| m${to.model}`;
  });
  const notes = cycles.map(
    (cycle) => `%% cycle with no lookahead: ${label(cycle.map((model) => models[model].name).join(', '))}`,
  );
  return ['flowchart LR', ...nodes, ...edges, ...notes].join('\n  ');
}
