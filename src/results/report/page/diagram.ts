import { graphlib, layout } from '@dagrejs/dagre';
import type { ReportedRun } from '../read-summary.js';
import { appendInPages, html, section, svg } from './dom.js';
import { formatCount, shorten } from './format.js';
import { couplingGraph, describeLink, type Arrow, type Box } from './graph.js';

const BOX_HEIGHT = 44;
const LINE_HEIGHT = 14;
const MOST_LABEL_LINES = 4;
/** A wide diagram shrinks to this share of its size, and then scrolls. */
const SMALLEST_SCALE = 0.75;

interface Point {
  x: number;
  y: number;
}

export function diagram(run: ReportedRun, onSelect: (box: Box) => void): HTMLElement {
  const { boxes, arrows, note } = couplingGraph(run);
  return section(
    'Coupling',
    'coupling',
    boxes.length > 0
      ? html('div', { class: 'picture' }, picture(boxes, arrows, onSelect))
      : html('p', {}, 'No model was set up.'),
    note && html('p', { class: 'remark' }, note),
    run.links.length > 0 && linkList(run),
  );
}

function picture(boxes: Box[], arrows: Arrow[], onSelect: (box: Box) => void): SVGElement {
  const graph = new graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: 16,
    edgesep: 12,
    ranksep: 36,
    marginx: 4,
    marginy: 4,
  });
  const idOf = (box: Box): string => `box${boxes.indexOf(box)}`;
  for (const box of boxes) {
    const width =
      28 + Math.max(textWidth(shorten(box.label, 32), '600 13px'), textWidth(shorten(box.detail, 32), '11px'));
    graph.setNode(idOf(box), { width, height: BOX_HEIGHT });
  }
  for (const arrow of arrows) {
    const lines = labelLines(arrow);
    const width = Math.max(...lines.map((line) => textWidth(line, '11px')));
    graph.setEdge(idOf(arrow.from), idOf(arrow.to), { width, height: lines.length * LINE_HEIGHT + 4, labelpos: 'c' });
  }
  layout(graph);

  const { width = 0, height = 0 } = graph.graph();
  const head = { id: 'head', viewBox: '0 0 10 10', refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: 'auto' };
  return svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, style: `width: ${SMALLEST_SCALE * width}px; max-width: ${width}px` },
    svg('marker', head, svg('path', { d: 'M0 0L10 5L0 10z' })),
    ...arrows.map((arrow) =>
      drawArrow(arrow, graph.edge(idOf(arrow.from), idOf(arrow.to)), graph.node(idOf(arrow.from))),
    ),
    ...boxes.map((box) => Object.assign(drawBox(box, graph.node(idOf(box))), { onclick: () => onSelect(box) })),
  );
}

function drawBox(box: Box, { x, y, width }: Point & { width: number }): SVGElement {
  return svg(
    'g',
    { class: 'box', transform: `translate(${x} ${y})` },
    svg('title', {}, `${shorten(box.models.join(', '), 400)}\nClick to see only these results`),
    svg('rect', { x: -width / 2, y: -BOX_HEIGHT / 2, width, height: BOX_HEIGHT, rx: 7 }),
    svg('text', { class: 'name', y: -2 }, shorten(box.label, 32)),
    svg('text', { y: 13 }, shorten(box.detail, 32)),
  );
}

function drawArrow(arrow: Arrow, { x, y, points }: Point & { points: Point[] }, sender: Point): SVGElement {
  const lines = labelLines(arrow);
  const top = y - ((lines.length - 1) * LINE_HEIGHT) / 2 + 4;
  return svg(
    'g',
    { class: 'arrow' },
    svg('title', {}, arrow.labels.slice(0, 40).join('\n')),
    svg('path', {
      d: arrow.from === arrow.to ? loopUnder(sender, top - LINE_HEIGHT) : curveThrough(points),
      'marker-end': 'url(#head)',
    }),
    ...lines.map((line, i) => svg('text', { x, y: top + i * LINE_HEIGHT }, line)),
  );
}

function labelLines({ labels }: Arrow): string[] {
  const shown = labels.length > MOST_LABEL_LINES ? labels.slice(0, MOST_LABEL_LINES - 1) : labels;
  const lines = shown.map((label) => shorten(label, 40));
  return shown === labels ? lines : [...lines, `and ${labels.length - shown.length} more`];
}

/** Rounds each corner off between the middles of its two sides. */
function curveThrough(points: Point[]): string {
  const text = ({ x, y }: Point): string => `${x} ${y}`;
  const middle = (i: number): string =>
    text({ x: (points[i].x + points[i + 1].x) / 2, y: (points[i].y + points[i + 1].y) / 2 });
  const corners = points.slice(1, -1).map((corner, i) => `Q${text(corner)} ${middle(i + 1)}`);
  return `M${text(points[0])}L${middle(0)}${corners.join('')}L${text(points[points.length - 1])}`;
}

/** The layout leaves room for a model's link to itself, but gives no usable path. */
function loopUnder({ x, y }: Point, lowest: number): string {
  const edge = y + BOX_HEIGHT / 2;
  const pull = edge + (4 / 3) * (lowest - edge);
  return `M${x + 12} ${edge}C${x + 20} ${pull} ${x - 20} ${pull} ${x - 12} ${edge}`;
}

const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D;

function textWidth(text: string, font: string): number {
  ruler.font = `${font} system-ui, sans-serif`;
  return ruler.measureText(text).width;
}

function linkList({ links }: ReportedRun): HTMLElement {
  const list = html('ul');
  appendInPages(list, links, 100, ({ from, to, delay }) =>
    html('li', {}, describeLink(`${from.model}.${from.port}`, `${to.model}.${to.port}`, delay)),
  );
  return html('details', {}, html('summary', { class: 'remark' }, formatCount(links.length, 'link')), list);
}
