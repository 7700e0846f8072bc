// Tests whether an FMU's saved state is complete. One instance runs straight through. Another saves its state before
// each step, takes a detour with other inputs, and restores it. A complete state leaves no trace of the detour.
import { isSimgateError } from '../../../src/protocol/errors.js';
import type { ModelDescription, Variable } from '../description/types.js';
import { isFloat, isNumeric } from '../description/variables.js';
import { StepFlag, type CoSimulation, type Fmu, type NumberBlock, type Stepper } from './instance.js';

export type ReplayResult =
  | { verdict: 'exact'; steps: number }
  /** `deviation` is the largest of any variable, as a share of that variable's largest magnitude. */
  | { verdict: 'close' | 'incomplete'; steps: number; deviation: number; variable: string; time: number }
  | { verdict: 'failed' | 'untested'; reason: string };

const MOST_STEPS = 200;
/** An FMU that restarts its solver when it restores deviates by about its tolerance. */
const LARGEST_HARMLESS_DEVIATION = 1e-3;
const INPUT_NUDGE = 0.01;

interface Grid {
  start: number;
  size: number;
  steps: number;
}

export async function testReplay(fmu: Fmu): Promise<ReplayResult> {
  const { description } = fmu;
  if (!description.coSimulation) return { verdict: 'untested', reason: 'only co-simulation rolls back' };
  if (!description.coSimulation.canGetAndSetState) return { verdict: 'untested', reason: 'the FMU does not offer it' };
  const grid = gridOf(description);
  const instances: CoSimulation[] = [];
  const start = async (name: string): Promise<Trial> => {
    instances.push(await fmu.instantiateCoSimulation({ name, log: () => {} }));
    return new Trial(instances.at(-1)!, grid);
  };
  let verdictOnError: 'untested' | 'failed' = 'untested';
  try {
    const straight = await start('straight');
    if (!instances[0].canSaveState) return { verdict: 'failed', reason: 'the library lacks the functions for it' };
    const expected = straight.run(grid.steps, false);
    if (expected.length === 0) return { verdict: 'untested', reason: 'the FMU does not complete its first step' };
    verdictOnError = 'failed';
    const actual = (await start('replayed')).run(expected.length, true);
    if (actual.length < expected.length) return { verdict: 'failed', reason: 'the FMU stops early after a restore' };
    return compare(expected, actual, straight, grid);
  } catch (error) {
    if (!isSimgateError(error) || instances.length === 0) throw error;
    return { verdict: verdictOnError, reason: error.message };
  } finally {
    instances.forEach((instance) => instance.close());
  }
}

function gridOf({ defaultExperiment, coSimulation }: ModelDescription): Grid {
  const { startTime: start = 0, stopTime = start + 1, stepSize } = defaultExperiment;
  const span = stopTime > start ? stopTime - start : 1;
  const least = stepSize ?? coSimulation!.fixedInternalStepSize ?? span / MOST_STEPS;
  // Longer steps let the test cover the whole experiment, with its events.
  const size = coSimulation!.canHandleVariableStepSize ? least * Math.ceil(span / MOST_STEPS / least) : least;
  return { start, size, steps: Math.max(1, Math.min(MOST_STEPS, Math.floor(span / size))) };
}

class Trial {
  readonly watched: Variable[];
  readonly results: NumberBlock;
  private readonly inputs: NumberBlock;
  private readonly usualInputs: Float64Array;
  private readonly otherInputs: Float64Array;
  private readonly stepper: Stepper;

  constructor(
    private readonly instance: CoSimulation,
    private readonly grid: Grid,
  ) {
    instance.enterInitialization({ start: grid.start });
    instance.exitInitialization();
    const readable = instance.description.variables.filter((v) => isNumeric(v) && !v.clocks);
    const states = new Set(readable.map((v) => v.derivativeOf));
    const telling = readable.filter((v) => v.causality === 'output' || states.has(v));
    this.watched = telling.length > 0 ? telling : readable.filter((v) => v.causality === 'local');
    this.results = instance.numbers(this.watched);

    const inputs = readable.filter((v) => v.causality === 'input' && !v.aliasOf && isFloat(v.type));
    this.inputs = instance.numbers(inputs);
    this.inputs.read();
    this.usualInputs = this.inputs.values.slice();
    this.otherInputs = this.usualInputs.map((value, i) => nudged(value, inputs[ownerOf(this.inputs, i)]));
    this.stepper = instance.stepper(this.inputs, this.results);
  }

  /** The results after each step, until the FMU stops. */
  run(steps: number, withDetours: boolean): Float64Array[] {
    const state = this.instance.savedState();
    const rows: Float64Array[] = [];
    for (let index = 0; index < steps; index++) {
      if (withDetours) {
        state.save();
        this.step(index, this.otherInputs);
        state.restore();
      }
      if (this.step(index, this.usualInputs) & (StepFlag.Discard | StepFlag.Terminate)) break;
      rows.push(this.results.values.slice());
    }
    return rows;
  }

  private step(index: number, inputs: Float64Array): number {
    this.inputs.values.set(inputs);
    return this.stepper.step(this.grid.start + index * this.grid.size, this.grid.size, true, true);
  }
}

function nudged(value: number, { min = -Infinity, max = Infinity, nominal = 1 }: Variable): number {
  const change = INPUT_NUDGE * Math.max(Math.abs(value), Math.abs(nominal));
  return value + change <= max ? value + change : Math.max(min, value - change);
}

function ownerOf({ offsets }: NumberBlock, position: number): number {
  return offsets.findIndex((offset) => offset > position) - 1;
}

function compare(
  expected: Float64Array[],
  actual: Float64Array[],
  { watched, results }: Trial,
  grid: Grid,
): ReplayResult {
  let worst = { deviation: 0, column: 0, row: 0 };
  for (let column = 0; column < results.values.length; column++) {
    const scale = Math.max(...[...expected, ...actual].map((row) => Math.abs(row[column])).filter(Number.isFinite));
    expected.forEach((values, row) => {
      const [a, b] = [values[column], actual[row][column]];
      const deviation = a === b || Object.is(a, b) ? 0 : Number.isFinite(a - b) ? Math.abs(a - b) / scale : 1;
      if (deviation > worst.deviation) worst = { deviation, column, row };
    });
  }
  if (worst.deviation === 0) return { verdict: 'exact', steps: expected.length };
  return {
    verdict: worst.deviation <= LARGEST_HARMLESS_DEVIATION ? 'close' : 'incomplete',
    steps: expected.length,
    deviation: worst.deviation,
    variable: watched[ownerOf(results, worst.column)].name,
    time: grid.start + (worst.row + 1) * grid.size,
  };
}
