import type { ReportData } from '../results/report/data.js';

/** The whole report at one moment, as the server sends it to the page. */
export interface Update {
  data: ReportData;
  /** The block of doubles, in base64. */
  points: string;
}
