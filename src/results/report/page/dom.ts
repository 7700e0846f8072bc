type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

/** Strings become text nodes, never markup. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) if (child) element.append(child);
  return element;
}

export function section(title: string, id: string, ...children: Child[]): HTMLElement {
  return html('section', { id }, html('h2', {}, title), ...children);
}

/** Appends the first items, and a button that brings more, so that thousands cost nothing until wanted. */
export function appendInPages<T>(parent: Element, items: T[], size: number, render: (item: T) => Node): void {
  parent.append(...items.slice(0, size).map(render));
  if (items.length <= size) return;
  const more = html('button', { class: 'more' }, `Show more (${items.length - size} left)`);
  more.onclick = () => {
    more.remove();
    appendInPages(parent, items.slice(size), Math.max(size, 100), render);
  };
  parent.append(more);
}

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
