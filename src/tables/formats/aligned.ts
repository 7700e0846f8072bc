// In a table that is aligned with spaces, only its place on the line says in which column a cell is.

export interface Span {
  text: string;
  start: number;
  end: number;
}

const TAB_WIDTH = 8;

/** Where each cell stands on its line. */
export function spansOf(line: string, cells: readonly string[]): Span[] {
  const text = withoutTabs(line.normalize());
  let end = 0;
  return cells.map((cell) => {
    const start = Math.max(text.indexOf(cell, end), end);
    end = start + cell.length;
    return { text: cell, start, end };
  });
}

/** A unit belongs to the name before it. So does a word after a single space, if the rows have that many cells. */
export function headingSpans(line: string, words: readonly string[], widestRow: number): Span[] {
  const isOpen = (text: string): boolean => /[[(][^\])]*$/.test(text);
  const headings = join(spansOf(line, words), (before, word) => /^[[(]/.test(word.text) || isOpen(before.text));
  const phrases = join(headings, (before, word) => word.start - before.end === 1);
  return phrases.length === widestRow ? phrases : headings;
}

/** The cells under their headings, with blanks between; undefined unless each stands under one of its own. */
export function underHeadings(line: string, cells: readonly string[], headings: readonly Span[]): string[] | undefined {
  const placed = headings.map(() => '');
  let previous = -1;
  for (const { text, start, end } of spansOf(line, cells)) {
    const isAbove = (heading: Span): boolean => heading.start < end && start < heading.end;
    const index = headings.findIndex(isAbove);
    if (index <= previous || index !== headings.findLastIndex(isAbove)) return undefined;
    placed[(previous = index)] = text;
  }
  return placed;
}

function join(spans: readonly Span[], belongs: (before: Span, span: Span) => boolean): Span[] {
  const joined: Span[] = [];
  for (const span of spans) {
    const before = joined.at(-1);
    if (before && belongs(before, span)) Object.assign(before, { text: `${before.text} ${span.text}`, end: span.end });
    else joined.push({ ...span });
  }
  return joined;
}

function withoutTabs(line: string): string {
  return line.split('\t').reduce((text, part) => text + ' '.repeat(TAB_WIDTH - (text.length % TAB_WIDTH)) + part);
}
