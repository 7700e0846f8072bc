import type { Setup } from '../../../src/protocol/definition.js';
import { InputError, isInputError, suggest } from '../../../src/protocol/errors.js';
import type { InitContext } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import { openTable, Playback, type CellType, type Column, type Table, type Track } from '../../../src/tables/index.js';
import { unitConversion, type Conversion } from '../../../src/units/index.js';
import type { Instance, Variable } from '../../../src/fmi/index.js';
import type { FmuOptions } from '../options.js';
import type { Inputs } from './inputs.js';
import { portOf } from './ports.js';
import type { Timeline } from './timeline.js';
import { isArray, isContinuous, isFloat, isSettable, lengthOf } from './variables.js';

/** A variable and its track, or one track for each of its elements. */
interface Source {
  variable: Variable;
  tracks: number[];
  interpolates: boolean;
  conversion?: Conversion;
}

export function openTableInput(
  { file, ...options }: NonNullable<FmuOptions['input']>,
  {
    instance,
    setup,
    context,
    hasSolver,
  }: { instance: Instance; setup: Setup; context: InitContext; hasSolver: boolean },
): TableInput {
  try {
    const table = openTable(setup.resolvePath(file, 'input'), { ...options, warn: context.warn });
    return new TableInput(table, instance, context, hasSolver);
  } catch (error) {
    throw isInputError(error) ? new InputError(error.message, { hint: error.hint, key: ['input'] }) : error;
  }
}

/** Drives inputs from the table of the `input` key: continuous ones are interpolated, and the others held. */
export class TableInput {
  /** When the FMU must stop to take a row. */
  nextTick = Infinity;
  private readonly sources: Source[] = [];
  private readonly playback: Playback;
  /** Runs ahead to the next jump, where no other row needs a stop. */
  private readonly scout?: Playback;

  /** With `followsSlopes`, the FMU sees the lines between rows. Otherwise it sees their value at each step's start. */
  constructor(
    table: Table,
    instance: Instance,
    private readonly context: InitContext,
    private readonly followsSlopes: boolean,
  ) {
    const tracks: Track[] = [];
    const settable = instance.description.variables.filter(isSettable);
    for (const variable of settable) {
      const columns = columnsOf(variable, table, instance);
      if (columns.length === 0) continue;
      if (context.linkedInputs.includes(variable.name)) {
        throw new InputError(`both a link and the input table set "${variable.name}"`);
      }
      const conversion = unitConversion(
        { name: columns[0].heading, unit: columns[0].unit },
        portOf(variable),
        context.warn,
      );
      const own = columns.map((column) => tracks.push(trackOf(variable, column, table, columns.length > 1)) - 1);
      this.sources.push({ variable, tracks: own, interpolates: isContinuous(variable), conversion });
    }
    checkColumns(table, tracks, settable, context);
    this.playback = new Playback(table, tracks);
    this.scout = followsSlopes ? undefined : new Playback(table, tracks);
    // The first row also holds before its time.
    this.playback.takeRow();
    this.scout?.takeRow();
    this.nextTick = -Infinity;
  }

  get variables(): Variable[] {
    return this.sources.map(({ variable }) => variable);
  }

  /** Sets the inputs for the present, and says what became of them. */
  apply(inputs: Inputs, timeline: Timeline): 'kept' | 'moved' | 'jumped' {
    if (this.followsSlopes && timeline.now < this.nextTick) return 'kept';
    const { timeUnit } = this.context;
    const reach = ((timeline.now + 0.5) / timeline.ticksPerUnit) * timeUnit;
    const hasJumped = this.playback.advanceTo(reach);
    for (const source of this.sources) {
      if (source.interpolates || hasJumped || this.nextTick === -Infinity) this.set(source, inputs, timeline.time);
    }
    if (this.nextTick <= timeline.now) {
      this.nextTick = Math.max(timeline.tickOf(this.nextStop(reach) / timeUnit), timeline.now + 1);
    }
    return hasJumped ? 'jumped' : 'moved';
  }

  private nextStop(after: number): number {
    const { scout } = this;
    if (!scout) return this.playback.nextTime;
    scout.advanceTo(after);
    for (let time = scout.nextTime; time < Infinity; time = scout.nextTime) if (scout.advanceTo(time)) return time;
    return Infinity;
  }

  private set({ variable, tracks, interpolates, conversion }: Source, inputs: Inputs, time: number): void {
    const { timeUnit } = this.context;
    const cells = tracks.map((track) => this.playback.valueAt(track, time * timeUnit));
    if (cells.includes(undefined)) return;
    const { scale, offset } = conversion ?? { scale: 1, offset: 0 };
    const convert = (item: Value): Value => (conversion && typeof item === 'number' ? item * scale + offset : item);
    const values = (cells as Value[]).flatMap((cell) => (Array.isArray(cell) ? cell.map(convert) : [convert(cell)]));
    inputs.set(variable, isArray(variable) ? values : values[0], time);
    if (!interpolates || !this.followsSlopes) return;
    const slopes = tracks.flatMap((track) => this.playback.slope(track)).map((slope) => slope * scale * timeUnit);
    inputs.ramp(variable, values as number[], slopes, time);
  }
}

/** The column named like the variable or, for an array, the columns NAME[1] to NAME[N]. */
function columnsOf(variable: Variable, table: Table, instance: Instance): Column[] {
  const column = table.find(variable.name);
  const owner = column && instance.description.variablesByName.get(column.name);
  if (column) return !owner || owner === variable ? [column] : [];
  if (!isArray(variable)) return [];
  const length = lengthOf(variable, instance);
  const columns = Array.from({ length }, (_, i) => table.find(`${variable.name}[${i + 1}]`));
  return columns.every((found) => found !== undefined) ? columns : [];
}

function trackOf(variable: Variable, column: Column, table: Table, isElement: boolean): Track {
  const named: Partial<Record<Variable['type'], CellType>> = {
    Boolean: 'boolean',
    Clock: 'boolean',
    String: 'string',
    Binary: 'bytes',
  };
  const hasItemNames = variable.items && table.typeOf(column) === 'string';
  const type = isFloat(variable) ? 'number' : (named[variable.type] ?? (hasItemNames ? 'string' : 'integer'));
  const interpolate = isContinuous(variable);
  return isArray(variable) && !isElement
    ? { column, type: 'list', items: type, interpolate }
    : { column, type, interpolate };
}

function checkColumns(
  table: Table,
  tracks: readonly Track[],
  settable: readonly Variable[],
  context: InitContext,
): void {
  const used = new Set(tracks.map(({ column }) => column));
  const names = settable.map(({ name }) => name);
  for (const { name } of table.columns.filter((column) => !used.has(column))) {
    const message = `column "${name}" of the input table names no input`;
    if (used.size === 0) throw new InputError(message, { hint: suggest(name, names) });
    context.warn(`${message}, and is left out. ${suggest(name, names)}`);
  }
}
