// The key parameterTable, which gives each model of a range the parameters in its own row.
import { dirname, resolve } from 'node:path';
import { isInputError } from '../protocol/errors.js';
import { expandRanges } from '../protocol/ranges.js';
import type { TableRecord } from '../tables/splitter.js';
import type { Assignment } from './assignments.js';
import type { Draft } from './draft.js';
import { below, errorAt, locate, type Layer, type Origin } from './origin.js';
import type { ValueTable } from './value-table.js';
import { parseValue } from './written-value.js';
import { displayPath } from './yaml.js';

const KEY = 'parameterTable';
const NAME_COLUMN = 'model';

type Warn = (message: string) => void;

/** A row outranks the entry that names the table, and gives way to later entries. */
export async function assignmentsFromTables({ models }: Draft, warn: Warn): Promise<Assignment[]> {
  const assignments: Assignment[] = [];
  const tables = new Map<string, { headings: string[]; rows: Map<string, TableRecord> }>();
  for (const [name, { entry, layers }] of models) {
    if (!entry[KEY]) continue;
    const place = layers.findLastIndex(({ keys }) => keys.includes(KEY));
    const layer = layers[place];
    const path = resolve(layer.directory, entry[KEY].replaceAll('\\', '/'));
    const id = JSON.stringify([path, layer.path]);
    if (!tables.has(id)) {
      const table = await read(path, below(layer, KEY), warn);
      tables.set(id, { headings: table.headings, rows: rowsByModel(table, path, layer, warn) });
    }
    const { headings, rows } = tables.get(id)!;
    const { line, cells } = rows.get(name)!;
    const later = layers.slice(place + 1).flatMap(({ keys }) => keys);
    const origin = originOf(path, line);
    for (const [i, heading] of headings.entries()) {
      const isOutranked = later.includes(`parameters.${heading}`) || later.includes(heading);
      if (heading !== NAME_COLUMN && cells[i] !== '' && !isOutranked)
        assignments.push({ text: `${name}.${heading}`, value: parseValue(cells[i]), origin });
    }
  }
  return assignments;
}

async function read(path: string, origin: Origin, warn: Warn): Promise<ValueTable> {
  const { readValueTable } = await import('./value-table.js');
  return readValueTable(path, warn).catch((error: unknown) => {
    throw isInputError(error) ? locate(origin, error) : error;
  });
}

function rowsByModel({ headings, rows }: ValueTable, path: string, layer: Layer, warn: Warn): Map<string, TableRecord> {
  const pattern = String(layer.path.at(-1));
  const names = expandRanges(pattern);
  const [file, origin] = [displayPath(path), below(layer, KEY)];
  const column = headings.indexOf(NAME_COLUMN);
  if (column < 0) {
    if (rows.length === names.length) return new Map(names.map((name, i) => [name, rows[i]]));
    const hint = `Give each model a row, or name the rows in a column "${NAME_COLUMN}".`;
    throw errorAt(origin, `${file} has ${rows.length} rows, but "${pattern}" is ${names.length} models`, hint);
  }
  const byName = new Map<string, TableRecord>();
  for (const row of rows) {
    const cell = row.cells[column];
    const name = /^\d+$/.test(cell) && pattern.includes('{') ? pattern.replace(/\{\d+\.\.\d+\}/, cell) : cell;
    if (byName.has(name)) throw errorAt(originOf(path, row.line), `"${name}" has a row already`);
    byName.set(name, row);
  }
  const missing = names.find((name) => !byName.has(name));
  if (missing !== undefined)
    throw errorAt(
      origin,
      `${file} has no row for "${missing}"`,
      "Add one. Its empty cells keep the scenario's values.",
    );
  if (rows.length > names.length)
    warn(
      `${rows.length - names.length} of the rows of ${file} are for no model of "${pattern}"; remove them or widen the range`,
    );
  return byName;
}

function originOf(path: string, line: number): Origin {
  return { label: `${displayPath(path)}:${line}`, directory: dirname(path), path: [] };
}
