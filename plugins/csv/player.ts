import { basename } from 'node:path';
import type { Description, InitContext, Plugin } from '../../src/protocol/plugin.js';
import { toTick, toTime } from '../../src/protocol/time.js';
import type { Value } from '../../src/protocol/values.js';
import { Playback, type TableFile } from '../../src/tables/index.js';
import { warnOfCoverage } from './coverage.js';
import type { CsvOptions } from './options.js';
import { chooseOutputs, type Output } from './ports.js';

/** Emits each row of a table at its time. It counts in ticks, the table in seconds and the host in model time. */
export class TablePlayer implements Plugin {
  private context!: InitContext;
  private outputs!: Output[];
  private playback!: Playback;
  private ticksPerSecond = 1;
  private hasStarted = false;
  private stepsTaken = 0;
  private emitted: [output: number, value: Value][] = [];

  constructor(
    private readonly file: TableFile,
    private readonly options: CsvOptions,
  ) {}

  init(context: InitContext): Description {
    this.context = context;
    this.ticksPerSecond = context.ticksPerUnit / context.timeUnit;
    const table = this.file.open(context);
    this.outputs = chooseOutputs(table, this.options, context);
    this.playback = new Playback(table, this.outputs);
    warnOfCoverage(basename(this.options.file), table, this.playback, context);
    const outputs = this.outputs.map((output) => output.port);
    return { inputs: [], outputs, lookahead: Infinity, variables: table.columns.map((column) => column.name) };
  }

  getNextInternalEventTime(): number {
    const tick = Math.max(this.startTick(), Math.min(this.nextRowTick(), this.nextStepTick()));
    return toTime(tick, this.context.ticksPerUnit);
  }

  processInternalEvent(time: number): void {
    const { playback, outputs } = this;
    const tick = toTick(time, this.context.ticksPerUnit);
    const isFirst = !this.hasStarted;
    const isStep = this.nextStepTick() <= tick;
    this.hasStarted = true;
    while (this.nextRowTick() < tick) playback.takeRow();

    // A held port emits every cell, since two rows at one time may be two events.
    this.emitted = [];
    const hasCell = new Set<number>();
    let seconds = tick / this.ticksPerSecond;
    while (this.nextRowTick() === tick) {
      seconds = playback.nextTime;
      playback.takeRow().forEach((value, output) => {
        if (value === undefined) return;
        hasCell.add(output);
        if (!outputs[output].interpolate) this.emitted.push([output, value]);
      });
    }
    outputs.forEach(({ interpolate }, output) => {
      const isDue = interpolate ? isFirst || isStep || hasCell.has(output) : isFirst && !hasCell.has(output);
      const value = isDue ? playback.valueAt(output, seconds) : undefined;
      if (value === undefined) return;
      this.emitted.push([
        output,
        interpolate ? [value, Number(playback.slope(output)) * this.context.timeUnit] : value,
      ]);
    });
    if (this.options.step) {
      this.stepsTaken = Math.floor((tick - this.startTick()) / this.ticksPerSecond / this.options.step);
      while (this.nextStepTick() <= tick) this.stepsTaken++;
    }
  }

  collectOutputs(emit: (output: number, value: Value) => void): void {
    for (const [output, value] of this.emitted) emit(output, value);
  }

  getOutputEvent(port: string): Value | undefined {
    return this.emitted.findLast(([output]) => this.outputs[output].port.name === port)?.[1];
  }

  processExternalEvent(): void {}

  private startTick(): number {
    return toTick(this.context.start, this.context.ticksPerUnit);
  }

  private nextRowTick(): number {
    return toTick(this.playback.nextTime, this.ticksPerSecond);
  }

  /** Steps fill the time between the first row and the last. */
  private nextStepTick(): number {
    const { step } = this.options;
    if (!step || !this.hasStarted || this.playback.nextTime === Infinity) return Infinity;
    return this.startTick() + toTick(this.stepsTaken * step, this.ticksPerSecond);
  }
}
