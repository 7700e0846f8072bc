import { parseCell, parseNumber } from '../parse-cell.js';
import { toJson } from '../text.js';
import type { PicturesData, PlotData, TableData, TraceData } from './data.js';
import { pngIn, ReelPool, type Reel } from './pictures.js';
import type { ReportedPort } from './read-summary.js';
import { isRecord, toTable } from './tables.js';
import { TracePool, type Trace } from './traces.js';

const MOST_ELEMENTS = 12;
/** More texts than a few are states only if they come again. */
const FEW_STATES = 8;
const MOST_STATES = 40;
const MOST_FIELDS = 100;
const LONGEST_LABEL = 200;
const MOST_LABELS = 2000;
const SPARE_LABELS = 50_000;

/** What all channels of a report share. */
export class Store {
  readonly pool = new TracePool();
  readonly reels = new ReelPool();
  /** How many more labels may be kept beyond each channel's first few. */
  spareLabels = SPARE_LABELS;
}

/** Collects the values of one recorded port: numbers, the elements of lists, the fields of records, pictures, and the rest as text. */
export class Channel {
  private numbers?: Trace;
  private texts?: Trace;
  private reel?: Reel;
  /** The last value that may have rows. It is parsed only when a report is made. */
  private lastRows?: { time: number; cell: string; emptyAt?: number };
  private firstTime?: number;
  private readonly elements: Trace[] = [];
  private readonly labels = new Map<string, number>();
  private readonly fields = new Map<string, Channel>();
  private hasLostFields = false;
  private longestList = 0;
  private hasLostLabels = false;

  constructor(
    readonly port: ReportedPort,
    private readonly store: Store,
  ) {}

  /** `cell` is the value as events.csv or table.csv has it. */
  add(time: number, cell: string): void {
    const { pool, reels } = this.store;
    this.firstTime ??= time;
    const png = pngIn(cell);
    if (png !== undefined) return reels.add((this.reel ??= reels.create()), time, png);
    if (this.lastRows && (cell === '[]' || cell === '{}')) this.lastRows.emptyAt ??= time;
    else this.lastRows = cell[0] === '[' && cell[1] === '{' ? { time, cell } : undefined;
    // In table.csv bytes are hexadecimal, which may look like a number.
    const mayBeNumeric = this.port.type !== 'bytes';
    const number = mayBeNumeric ? parseNumber(cell) : undefined;
    if (number !== undefined) return pool.add((this.numbers ??= pool.create()), time, number);
    if (cell[0] === '{' && this.addFields(time, cell)) return;
    const list = mayBeNumeric && toNumbers(cell);
    if (!list) return pool.add((this.texts ??= pool.create()), time, this.labelIndex(cell));
    this.longestList = Math.max(this.longestList, list.length);
    const shown = list.length > MOST_ELEMENTS ? summarise(list) : list;
    const firstSlot = list.length > MOST_ELEMENTS ? MOST_ELEMENTS : 0;
    shown.forEach((value, i) => pool.add((this.elements[firstSlot + i] ??= pool.create()), time, value));
  }

  /** `pack` stores a trace's points and describes it. */
  plots(pack: (trace: Trace, tag?: string) => TraceData): PlotData[] {
    const { model, column: name, unit, continuous } = this.port;
    const plots: PlotData[] = [];
    const numeric = this.elements.flatMap((trace, i) => pack(trace, elementTag(i)));
    if (this.numbers) numeric.unshift(pack(this.numbers));
    if (numeric.length > 0) {
      const note = this.longestList > MOST_ELEMENTS ? `lists of up to ${this.longestList} numbers` : undefined;
      plots.push({
        model,
        name,
        unit,
        style: continuous ? 'lines' : 'steps',
        traces: numeric,
        note,
      });
    }
    if (this.texts) {
      const labels = [...this.labels.keys()];
      const isText = this.port.type !== 'bytes' && labels.every((label) => !/^[[{]/.test(label));
      const areFew = labels.length <= Math.min(MOST_STATES, Math.max(FEW_STATES, this.texts.count / 2));
      const style = isText && areFew ? 'states' : 'marks';
      const note = this.hasLostLabels ? `only the first ${labels.length} different values have their text` : undefined;
      plots.push({ model, name, style, traces: [{ ...pack(this.texts), labels }], note });
    }
    const fields = [...this.fields.values()].flatMap((field) => field.plots(pack));
    if (this.hasLostFields && fields.length > 0)
      fields[0].note = `only the first ${MOST_FIELDS} fields of ${name} are plotted`;
    return [...plots, ...fields];
  }

  pictures(): PicturesData[] {
    const own = this.reel ? [{ model: this.port.model, name: this.port.column, ...this.reel.describe() }] : [];
    return [...own, ...[...this.fields.values()].flatMap((field) => field.pictures())];
  }

  /** Whether its values came all at one time, as statistics do at the end. Plots would then add nothing to a table. */
  isOnlyTable(): boolean {
    const { lastRows } = this;
    if (!lastRows || lastRows.time !== this.firstTime) return false;
    const table = toTable(parseCell(lastRows.cell), 1);
    return table !== undefined && table.columns.length === table.columnCount;
  }

  /** Each makes a table, given how many the report has. */
  tableMakers(): ((tableCount: number) => TableData | undefined)[] {
    const ofFields = [...this.fields.values()].map((field) => field.tableMakers());
    const holdsOnlyTables = ofFields.length > 0 && ofFields.every((makers) => makers.length > 0);
    if (!this.lastRows || holdsOnlyTables) return ofFields.flat();
    const { cell, ...times } = this.lastRows;
    const makeOwn = (tableCount: number): TableData | undefined => {
      const table = toTable(parseCell(cell), tableCount);
      return table && { model: this.port.model, name: this.port.column, ...times, ...table };
    };
    return [makeOwn];
  }

  /** False unless the value is a record with fields. */
  private addFields(time: number, cell: string): boolean {
    const value = parseCell(cell);
    const fields = isRecord(value) ? Object.entries(value) : [];
    if (fields.length > 0 && fields.every(([, field]) => isRecord(field))) this.lastRows = { time, cell };
    for (const [name, field] of fields) {
      if (!this.fields.has(name) && this.fields.size < MOST_FIELDS) {
        const port = { ...this.port, column: `${this.port.column}.${name}`, type: undefined };
        this.fields.set(name, new Channel(port, this.store));
      }
      this.hasLostFields ||= !this.fields.has(name);
      this.fields.get(name)?.add(time, toJson(field));
    }
    return fields.length > 0;
  }

  private labelIndex(cell: string): number {
    const { labels, store } = this;
    // True lies above false, whichever comes first.
    if (labels.size === 0 && (cell === 'true' || cell === 'false')) labels.set('false', 0).set('true', 1);
    const label = cell.length > LONGEST_LABEL ? `${cell.slice(0, LONGEST_LABEL)}…` : cell;
    const known = labels.get(label);
    if (known !== undefined) return known;
    if (labels.size > MOST_STATES && (labels.size >= MOST_LABELS || store.spareLabels-- <= 0)) {
      this.hasLostLabels = true;
      return -1;
    }
    // A copy, because a slice would keep all the text around it in memory.
    labels.set(Buffer.from(label).toString(), labels.size);
    return labels.size - 1;
  }
}

function toNumbers(cell: string): number[] | undefined {
  if (cell[0] === '"' || cell[0] === '{') return undefined;
  const list = (cell[0] === '[' ? cell.slice(1, -1).split(',') : cell.split(' ')).map(parseNumber);
  return list.includes(undefined) ? undefined : (list as number[]);
}

/** A long list is drawn as three lines, which still hold its peaks. */
function summarise(list: number[]): number[] {
  const mean = list.reduce((sum, value) => sum + value) / list.length;
  const pick = (isBetter: (a: number, b: number) => boolean): number =>
    list.reduce((best, value) => (isBetter(value, best) || Number.isNaN(best) ? value : best));
  return [pick((a, b) => a > b), mean, pick((a, b) => a < b)];
}

function elementTag(slot: number): string {
  return slot < MOST_ELEMENTS ? `[${slot + 1}]` : ['highest', 'mean', 'lowest'][slot - MOST_ELEMENTS];
}
