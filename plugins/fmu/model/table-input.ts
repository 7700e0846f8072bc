import { InputError, isInputError, suggest } from '../../../src/protocol/errors.js';
import type { InitContext } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import {
  Playback,
  type CellType,
  type Column,
  type Table,
  type TableFile,
  type Track,
} from '../../../src/tables/index.js';
import { unitConversion, type Conversion } from '../../../src/units/index.js';
import type { Instance, Variable } from '../../../src/fmi/index.js';
import type { Traits } from './frame.js';
import type { Inputs } from './inputs.js';
import { MissedPeaks } from './missed-peaks.js';
import { portOf } from './ports.js';
import type { Timeline } from './timeline.js';
import { isArray, isContinuous, isFloat, isSettable, lengthOf } from './variables.js';

const IF_MEANT = '"sampleInputs: true" says that this is meant';

/** A variable and its track, or one track for each of its elements. */
interface Source {
  variable: Variable;
  tracks: number[];
  interpolates: boolean;
  conversion?: Conversion;
  /** Of a clock, which ticks when its column turns true. */
  isOn?: boolean;
}

interface Use extends Pick<Traits, 'instance' | 'samplesInputs'> {
  /** The FMU follows the lines between rows. Otherwise it sees their value at each step's start. */
  followsSlopes: boolean;
}

export function openTableInput(file: TableFile, use: Use, context: InitContext): TableInput {
  try {
    return new TableInput(file.open(context), use, context);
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
  private readonly followsSlopes: boolean;
  /** Absent where nothing can be missed, or that is meant. */
  private readonly peaks?: MissedPeaks;

  constructor(
    table: Table,
    { instance, followsSlopes, samplesInputs }: Use,
    private readonly context: InitContext,
  ) {
    this.followsSlopes = followsSlopes;
    const tracks: Track[] = [];
    const settable = instance.description.variables.filter(isSettable);
    for (const variable of settable) {
      const columns = columnsOf(variable, table, instance);
      if (columns.length === 0) continue;
      if (context.linkedInputs.includes(variable.name)) {
        throw new InputError(`both a link and the input table set "${variable.name}"`);
      }
      if (variable.clock) {
        context.warn(
          `the clock "${variable.name}" ticks only where its column turns true; link a csv model to tick at each row`,
        );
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
    const curves = tracks.flatMap(({ column, interpolate }, track) =>
      interpolate ? { track, name: column.name } : [],
    );
    this.peaks = followsSlopes || samplesInputs ? undefined : new MissedPeaks(this.playback, curves);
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
    const hasJumped = (this.peaks ?? this.playback).advanceTo(reach);
    if (this.peaks) this.warnOfMisses(this.peaks, timeline);
    for (const source of this.sources) {
      if (source.interpolates || hasJumped || this.nextTick === -Infinity) this.set(source, inputs, timeline.time);
    }
    if (this.nextTick <= timeline.now) {
      this.nextTick = Math.max(timeline.tickOf(this.nextStop(reach) / timeUnit), timeline.now + 1);
    }
    return hasJumped ? 'jumped' : 'moved';
  }

  private warnOfMisses(peaks: MissedPeaks, { now, pointTick }: Timeline): void {
    const { warn } = this.context;
    if (this.nextTick < now && this.nextTick !== -Infinity) {
      warn(
        `the FMU cannot vary its step, so a jump in the input table acts at the next communication point; ${IF_MEANT}`,
      );
    }
    for (const name of pointTick === Infinity ? peaks.columns : []) {
      warn(
        `column "${name}" of the input table has peaks between the FMU's steps; give it a shorter step, or ${IF_MEANT}`,
      );
    }
  }

  private nextStop(after: number): number {
    const { scout } = this;
    if (!scout) return this.playback.nextTime;
    scout.advanceTo(after);
    for (let time = scout.nextTime; time < Infinity; time = scout.nextTime) if (scout.advanceTo(time)) return time;
    return Infinity;
  }

  private set(source: Source, inputs: Inputs, time: number): void {
    const { variable, tracks, interpolates, conversion } = source;
    const { timeUnit } = this.context;
    const cells = tracks.map((track) => this.playback.valueAt(track, time * timeUnit));
    if (cells.includes(undefined) || (variable.clock && cells[0] === source.isOn)) return;
    source.isOn = cells[0] === true;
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
