export interface TableRecord {
  line: number;
  cells: string[];
  /** Where blanks are the delimiter: the row as it is written. */
  text?: string;
}

/**
 * Splits CSV as RFC 4180 has it. Also, blanks may surround quotes, a quote that does not enclose its whole cell is
 * part of the text, and a space as delimiter is any run of blanks.
 *
 * csv-parse cannot stream synchronously, and takes about ten times as long. The tests compare the two.
 */
export class Splitter {
  /** Where the first record that is not whole begins, and its line. */
  position = 0;
  private readonly text: string;
  private readonly written: string;
  private nextDelimiter = -1;

  constructor(
    text: string,
    private readonly delimiter: string,
    public line = 1,
  ) {
    this.written = text.slice(0, text.lastIndexOf('\n') + 1);
    this.text = delimiter === ' ' ? this.written.replaceAll('\t', ' ') : this.written;
  }

  records(): TableRecord[] {
    const records: TableRecord[] = [];
    for (let record; (record = this.next());) records.push(record);
    return records;
  }

  private next(): TableRecord | undefined {
    const { text, line } = this;
    const cells: string[] = [];
    let lineEnd = text.indexOf('\n', this.position);
    if (lineEnd < 0) return undefined;
    let lines = 1;
    for (let start = this.position, end; start <= lineEnd; start = end + 1) {
      const first = this.skipSpaces(start);
      if (this.delimiter === ' ') start = first;
      if (text[first] === '"') {
        const close = this.closingQuote(first);
        if (close < 0) return undefined;
        end = this.delimiter === ' ' ? close + 1 : this.skipSpaces(close + 1);
        if (text[end] === this.delimiter || text[end] === '\n') {
          cells.push(text.slice(first + 1, close).replaceAll('""', '"'));
          for (; lineEnd < close; lines++) lineEnd = text.indexOf('\n', lineEnd + 1);
          continue;
        }
      }
      end = Math.min(this.delimiterFrom(start), lineEnd);
      if (this.delimiter !== ' ' || end > start || cells.length === 0) cells.push(text.slice(start, end));
    }
    const written = this.delimiter === ' ' ? this.written.slice(this.position, lineEnd) : undefined;
    this.position = lineEnd + 1;
    this.line += lines;
    return { line, cells, text: written };
  }

  private skipSpaces(index: number): number {
    while (this.text[index] === ' ') index++;
    return index;
  }

  private closingQuote(opening: number): number {
    let index = this.text.indexOf('"', opening + 1);
    while (index >= 0 && this.text[index + 1] === '"') index = this.text.indexOf('"', index + 2);
    return index;
  }

  /** Remembered, so that lines without a delimiter do not each search all the text after them. */
  private delimiterFrom(start: number): number {
    if (this.nextDelimiter < start) {
      const index = this.text.indexOf(this.delimiter, start);
      this.nextDelimiter = index < 0 ? this.text.length : index;
    }
    return this.nextDelimiter;
  }
}
