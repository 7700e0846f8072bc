import { fileWriter, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import { readChunks, readRecords } from '../../tables/records.js';
import { parseCell } from '../parse-cell.js';
import type { RunSummary } from '../summary.js';
import { declaredShape, isStorable, schemaOf, stored, widen, type Shape } from './shape.js';

/** Of CSV text for each row group, which is all that is in memory at a time. */
const GROUP_CHARACTERS = 1 << 23;
const GROUP_CELLS = 1 << 20;
const GROUP_ROWS = 1 << 16;

/**
 * Writes a run's table.csv as Parquet, a row group at a time. A Parquet file cannot be read until its end is written,
 * and needs its types before its rows, so the run itself writes CSV, and this reads that twice.
 */
export function writeParquet(csv: string, file: string, { recorded, calendar }: RunSummary): void {
  const shapes = shapesOf(csv, recorded);
  const dates = calendar?.start === undefined ? undefined : dateColumn(calendar.start);
  const names = distinct(['time', ...recorded.map(({ column }) => column), ...(dates ? ['date'] : [])]);
  const schema: SchemaElement[] = [
    { name: 'root', num_children: names.length },
    { name: 'time', type: 'DOUBLE', repetition_type: 'REQUIRED' },
    ...shapes.flatMap((shape, i) => schemaOf(names[i + 1], shape)),
    ...(dates ? [{ ...dates.element, name: names.at(-1)! }] : []),
  ];
  const columns = recorded.map(({ unit }, i) => ({
    name: names[i + 1],
    unit,
    json: shapes[i] === 'json' || undefined,
  }));
  const kvMetadata = [{ key: 'simgate', value: JSON.stringify({ columns, calendar }) }];
  const writer = new ParquetWriter({ writer: fileWriter(file), schema, kvMetadata });

  let group = names.map((): unknown[] => []);
  let characters = 0;
  const writeGroup = (): void => {
    const columnData = group.map((data, i) => ({ name: names[i], data }));
    void writer.write({ columnData, rowGroupSize: GROUP_ROWS });
    [group, characters] = [names.map(() => []), 0];
  };
  for (const cells of rowsOf(csv)) {
    group[0].push(Number(cells[0]));
    shapes.forEach((shape, i) => {
      const cell = cells[i + 1];
      characters += cell.length;
      group[i + 1].push(cell === '' ? null : stored(parseCell(cell, recorded[i].type), shape));
    });
    if (dates) group.at(-1)!.push(dates.at(Number(cells[0])));
    if (characters >= GROUP_CHARACTERS || group[0].length >= Math.min(GROUP_ROWS, GROUP_CELLS / names.length))
      writeGroup();
  }
  writeGroup();
  void writer.finish();
}

function* rowsOf(csv: string): Generator<string[]> {
  let isHeader = true;
  for (const { cells } of readRecords(textsOf(csv), ',')) {
    if (!isHeader) yield cells;
    isHeader = false;
  }
}

function* textsOf(file: string): Generator<string> {
  const decoder = new TextDecoder();
  for (const chunk of readChunks(file)) yield decoder.decode(chunk, { stream: true });
}

function shapesOf(csv: string, recorded: RunSummary['recorded']): Shape[] {
  const shapes = recorded.map(({ type }) => declaredShape(type));
  let previous: string[] = [];
  for (const cells of rowsOf(csv)) {
    for (let i = 0; i < shapes.length; i++) {
      const cell = cells[i + 1];
      if (cell !== '' && cell !== previous[i + 1]) shapes[i] = widen(shapes[i], parseCell(cell, recorded[i].type));
    }
    previous = cells;
  }
  return shapes.map((shape) => (isStorable(shape) ? shape : 'json'));
}

/** Moments in UTC where the calendar has an offset, and otherwise readings of its clock. */
function dateColumn(start: string): { element: Omit<SchemaElement, 'name'>; at(time: number): bigint } {
  const isAdjustedToUTC = /T.*(Z|[+-]\d\d:\d\d)$/.test(start);
  const origin = 1000n * BigInt(Date.parse(isAdjustedToUTC ? start : `${start}Z`));
  return {
    element: {
      type: 'INT64',
      repetition_type: 'REQUIRED',
      logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'MICROS' },
    },
    at: (time) => origin + BigInt(Math.round(time * 1e6)),
  };
}

/** An FMU may have a variable called time. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (let name of names) {
    while (taken.has(name)) name += '_';
    taken.add(name);
  }
  return [...taken];
}
