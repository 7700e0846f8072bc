import type { PicturesData } from './data.js';

/** Characters of base64 in one report. */
const BUDGET = 16 << 20;
const MOST_PICTURES_A_PORT = 200;
/** How the signature of a PNG file begins a cell of events.csv, and one of table.csv. */
const JSON_START = '{"$bytes":"';
const PNG_AS_JSON = `${JSON_START}iVBORw0KGgo`;
const PNG_AS_HEX = '89504e470d0a1a0a';

interface Picture {
  time: number;
  png: string;
}

/** The PNG file in a cell, in base64. */
export function pngIn(cell: string): string | undefined {
  if (cell.startsWith(PNG_AS_HEX)) return Buffer.from(cell, 'hex').toString('base64');
  // Decoding makes a copy, where a slice would keep all the text around it in memory.
  if (cell.startsWith(PNG_AS_JSON)) return Buffer.from(cell.slice(JSON_START.length, -2), 'base64').toString('base64');
  return undefined;
}

/** The pictures of one port: every nth, and the last. */
export class Reel {
  size = 0;
  private kept: Picture[] = [];
  private last?: Picture;
  private stride = 1;
  private count = 0;

  add(picture: Picture): void {
    if (this.count++ % this.stride === 0) this.kept.push(picture);
    this.last = picture;
    if (this.pictures().length > MOST_PICTURES_A_PORT) this.thin();
    else this.measure();
  }

  /** Halves the pictures. The last one is the last to go. */
  thin(): void {
    if (this.kept.length > 1) this.kept = this.kept.filter((_, i) => i % 2 === 0);
    else if (this.kept.length === 1 && this.kept[0] !== this.last) this.kept = [];
    else [this.kept, this.last] = [[], undefined];
    this.stride *= 2;
    this.measure();
  }

  describe(): Pick<PicturesData, 'times' | 'pngs' | 'count'> {
    const pictures = this.pictures();
    return { times: pictures.map(({ time }) => time), pngs: pictures.map(({ png }) => png), count: this.count };
  }

  private pictures(): Picture[] {
    return this.last && this.last !== this.kept.at(-1) ? [...this.kept, this.last] : this.kept;
  }

  private measure(): void {
    this.size = this.pictures().reduce((sum, { png }) => sum + png.length, 0);
  }
}

/** Keeps all reels within one budget by thinning the largest. */
export class ReelPool {
  private readonly reels: Reel[] = [];
  private size = 0;

  create(): Reel {
    const reel = new Reel();
    this.reels.push(reel);
    return reel;
  }

  add(reel: Reel, time: number, png: string): void {
    this.change(reel, () => reel.add({ time, png }));
    while (this.size > BUDGET) {
      const largest = this.reels.reduce((most, other) => (other.size > most.size ? other : most));
      this.change(largest, () => largest.thin());
    }
  }

  private change(reel: Reel, action: () => void): void {
    this.size -= reel.size;
    action();
    this.size += reel.size;
  }
}
