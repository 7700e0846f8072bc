// EnergyPlus weather, after the data dictionary in the Auxiliary Programs manual of EnergyPlus.
import { HOUR } from '../../calendar/index.js';
import { InputError } from '../../protocol/errors.js';
import type { Column } from '../headings.js';
import type { Reading } from '../options.js';
import { problemAt, quote } from '../problem.js';
import { readRecords } from '../records.js';
import type { TableRecord } from '../splitter.js';
import type { Part } from '../time/parts.js';
import { RowTime } from '../time/row-time.js';
import { firstLines } from './layout.js';
import { warnOfUnused, type Source, type Texts } from './source.js';

const TIME_PARTS: Part[] = ['year', 'month', 'day', 'hour', 'minute'];
const FIRST_FIELD = 6;
/** Older files end after the days since the last snowfall. */
const FEWEST_FIELDS = 32;
const MEAN = true;

/** Radiation is stated in Wh/m2 over an hour, which is its mean in W/m2. The codes of present weather have no port. */
const FIELDS: ([name: string, unit: string | undefined, missingFrom: number, isMean?: boolean] | undefined)[] = [
  ['dryBulb', 'degC', 99.9],
  ['dewPoint', 'degC', 99.9],
  ['relativeHumidity', '%', 999],
  ['pressure', 'Pa', 999999],
  ['extraterrestrialHorizontal', 'W/m2', 9999, MEAN],
  ['extraterrestrialNormal', 'W/m2', 9999, MEAN],
  ['horizontalInfrared', 'W/m2', 9999, MEAN],
  ['globalHorizontal', 'W/m2', 9999, MEAN],
  ['directNormal', 'W/m2', 9999, MEAN],
  ['diffuseHorizontal', 'W/m2', 9999, MEAN],
  ['globalIlluminance', 'lx', 999900, MEAN],
  ['directIlluminance', 'lx', 999900, MEAN],
  ['diffuseIlluminance', 'lx', 999900, MEAN],
  ['zenithLuminance', 'cd/m2', 9999, MEAN],
  ['windDirection', 'deg', 999],
  ['windSpeed', 'm/s', 999],
  ['totalSkyCover', '0.1', 99],
  ['opaqueSkyCover', '0.1', 99],
  ['visibility', 'km', 9999],
  ['ceilingHeight', 'm', 99999],
  undefined,
  undefined,
  ['precipitableWater', 'mm', 999],
  ['aerosolOpticalDepth', undefined, 0.999],
  ['snowDepth', 'cm', 999],
  ['daysSinceSnowfall', 'd', 99],
  ['albedo', '1', 999],
  ['precipitation', 'mm', 999, MEAN],
  ['precipitationPeriod', 'h', 99, MEAN],
];

const COLUMNS = FIELDS.flatMap((field, i): Column | [] => {
  if (!field) return [];
  const [name, unit, missingFrom, isMean] = field;
  return { index: FIRST_FIELD + i, name, heading: name, unit, missingFrom, isAtEnd: !isMean };
});

export function isEpw(lines: readonly string[]): boolean {
  return /^"?LOCATION"?[,;\t]/i.test(lines[0]) && lines.some(isDataPeriods);
}

export function epwSource(texts: Texts, reading: Reading): Source {
  warnOfUnused(reading, ['averagedOver', 'delimiter', 'dateOrder', 'headerLine', 'table', 'timeColumn'], 'an EPW file');
  const lines = firstLines(texts(), 20);
  const delimiter = /[,;\t]/.exec(lines[0])![0];
  const cellsOf = (line: string): string[] => [...readRecords([line], delimiter)][0].cells;
  const headerLines = lines.findIndex(isDataPeriods) + 1;
  const perHour = Number(cellsOf(lines[headerLines - 1])[2]);
  if (!Number.isInteger(perHour) || perHour < 1 || 60 % perHour !== 0) {
    throw problemAt(headerLines, 'the number of records per hour must divide 60');
  }
  const zone = cellsOf(lines[0])[8] ?? '';
  const hours = zone.trim() === '' ? NaN : Number(zone.replace(',', '.'));
  if (!(Math.abs(hours) <= 14) && !reading.timeZone) {
    throw new InputError(`line 1: the time zone ${quote(zone)} is no number of hours`, {
      hint: 'Correct the ninth field, or set the option timeZone.',
    });
  }
  const timeColumns = TIME_PARTS.map((part, index) => ({ index, name: part, heading: part, part, example: '' }));
  return {
    columns: COLUMNS,
    choice: { time: new RowTime(timeColumns, {}), isStated: true, suspects: [] },
    delimiter,
    settings: { typicalYear: reading.typicalYear ?? true, siteOffset: hours * HOUR, dateOrder: 'ymd' },
    interval: HOUR / perHour,
    records: () => records(readRecords(texts(), delimiter, headerLines + 1), perHour),
  };
}

/** The file names the end of each interval, and hour 1 is the one that begins at midnight. These name its start. */
function* records(written: Iterable<TableRecord>, perHour: number): Generator<TableRecord> {
  for (const { line, cells } of written) {
    if (cells.every((cell) => cell.replace('\x1a', '').trim() === '')) continue;
    if (cells.length < FEWEST_FIELDS || cells.slice(FIRST_FIELD + FIELDS.length).some((cell) => cell.trim() !== '')) {
      throw problemAt(line, `the row has ${cells.length} fields, but one of an EPW file has 35`);
    }
    const [year, month, day, hour, minute] = cells;
    const startMinute = perHour === 1 ? 0 : (Number(minute) || 60) - 60 / perHour;
    const isYear = /^\s*\d{4}\s*$/.test(year);
    yield {
      line,
      cells: [isYear ? year : '2000', month, day, `${Number(hour) - 1}`, `${startMinute}`, ...cells.slice(5)],
    };
  }
}

function isDataPeriods(line: string): boolean {
  return /^"?DATA PERIODS"?[,;\t]/i.test(line);
}
