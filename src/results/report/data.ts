import type { ReportedRun } from './read-summary.js';

/** One line of a plot. Its times and then its values lie in the page's block of doubles. */
export interface TraceData {
  /** What tells it from the plot's other traces. */
  tag: string;
  /** Where its times start in the block. */
  offset: number;
  length: number;
  /** How many values the run recorded. */
  count: number;
  /** Within windows of this many seconds only the extremes may be left. 0 if nothing was left out. */
  window: number;
  /** What the values stand for, where they are not numbers. -1 is a value whose text was not kept. */
  labels?: string[];
  /** In a sweep, the index of its run. The plot's first trace then has the labels of all. */
  run?: number;
}

export interface PlotData {
  model: string;
  /** MODEL.PORT */
  name: string;
  unit?: string;
  /** Lines for continuous quantities, steps for held numbers, states for a few named values, marks for the rest. */
  style: 'lines' | 'steps' | 'states' | 'marks';
  traces: TraceData[];
  note?: string;
}

/** The values of a port that are PNG files. */
export interface PicturesData {
  model: string;
  name: string;
  times: number[];
  /** In base64. */
  pngs: string[];
  /** How many the run recorded. */
  count: number;
}

/** The last value of a port that has rows: a list of records, or a record of records. */
export interface TableData {
  model: string;
  name: string;
  time: number;
  /** When the port became empty, if it ended so. */
  emptyAt?: number;
  columns: string[];
  /** If so, each row begins with its name. */
  hasRowNames: boolean;
  rows: (string | number)[][];
  /** Including those that are left out. */
  rowCount: number;
  columnCount: number;
}

export interface SweepData {
  varied: string[];
  /** The names whose last values are listed. */
  recorded: string[];
  unplotted: string[];
  runs: {
    run: string;
    case?: string;
    seed?: number;
    status: string;
    error?: string;
    values: string[];
    last: string[];
  }[];
}

/** What the generator hands to the page. */
export interface ReportData {
  /** Of a sweep, its first run that is done. */
  run: ReportedRun;
  sweep?: SweepData;
  /** The end of the time axis. */
  end: number;
  plots: PlotData[];
  pictures: PicturesData[];
  tables: TableData[];
  /** Recorded ports that never had a value. */
  silent: string[];
  /** What was wrong with the result file. */
  notes: string[];
}
