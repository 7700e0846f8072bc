import type { PlotData, TraceData } from './data.js';
import type { ReportedPort } from './read-summary.js';
import type { Trace, TracePool } from './traces.js';

const MOST_ELEMENTS = 12;
const MOST_STATES = 8;
const LONGEST_STATE = 16;
const LONGEST_LABEL = 200;
const MOST_LABELS = 2000;

/** What all channels of a report share. */
export interface Store {
  pool: TracePool;
  /** How many more labels may be kept beyond each channel's first few. */
  spareLabels: number;
}

/** Collects the values of one recorded port: numbers, the elements of lists, and the rest as text. */
export class Channel {
  private numbers?: Trace;
  private texts?: Trace;
  private readonly elements: Trace[] = [];
  private readonly labels = new Map<string, number>();
  private longestList = 0;
  private hasLostLabels = false;

  constructor(
    readonly port: ReportedPort,
    private readonly store: Store,
  ) {}

  /** `cell` is the value as events.csv or table.csv has it. */
  add(time: number, cell: string): void {
    const { pool } = this.store;
    // In table.csv bytes are hexadecimal, which may look like a number.
    const mayBeNumeric = this.port.type !== 'bytes';
    const number = mayBeNumeric ? toNumber(cell) : undefined;
    if (number !== undefined) return pool.add((this.numbers ??= pool.create()), time, number);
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
      const isState = (label: string): boolean => label.length <= LONGEST_STATE && !/^[[{]/.test(label);
      const style = labels.length > 1 && labels.length <= MOST_STATES && labels.every(isState) ? 'states' : 'marks';
      const note = this.hasLostLabels ? `only the first ${labels.length} different values have their text` : undefined;
      plots.push({ model, name, style, traces: [{ ...pack(this.texts), labels }], note });
    }
    return plots;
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

function toNumber(cell: string): number | undefined {
  const number = cell === '' ? NaN : Number(cell);
  return Number.isNaN(number) && cell !== 'NaN' ? undefined : number;
}

function toNumbers(cell: string): number[] | undefined {
  if (cell[0] === '"' || cell[0] === '{') return undefined;
  const list = (cell[0] === '[' ? cell.slice(1, -1).split(',') : cell.split(' ')).map(toNumber);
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
