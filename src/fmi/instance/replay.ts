// Tests whether an FMU's saved state is complete. One instance runs straight through. Another saves its state before
// each step, takes a detour with other inputs, and restores it. A complete state leaves no trace of the detour.
import { isSimgateError } from '../../protocol/errors.js';
import type { ModelDescription, Variable } from '../description/types.js';
import { isFloat, isNumeric } from '../description/variables.js';
import { StepFlag, type CoSimulation, type Fmu, type NumberBlock, type Stepper } from './instance.js';

export type ReplayResult =
  | { verdict: 'exact'; steps: number }
  /** `variable` deviates most: on average by `deviation`, as a share of its largest magnitude. */
  | { verdict: 'close' | 'incomplete'; steps: number; deviation: number; variable: string }
  | { verdict: 'failed' | 'untested'; reason: string };

const MOST_STEPS = 200;
/** An FMU that restarts its solver when it restores gathers that solver's error at every step. */
const LARGEST_HARMLESS_DEVIATION = 0.01;
const INPUT_NUDGE = 0.01;

interface Grid {
  start: number;
  size: number;
  steps: number;
}

export async function testReplay(fmu: Fmu): Promise<ReplayResult> {
  const { description } = fmu;
  if (!description.coSimulation) return { verdict: 'untested', reason: 'only co-simulation rolls back' };
  if (!description.coSimulation.canGetAndSetState && !fmu.takesSnapshots)
    return { verdict: 'untested', reason: 'the FMU does not offer it' };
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
    return compare(expected, actual, straight);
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
    this.otherInputs = otherValues(this.inputs, inputs);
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
    return this.stepper.step(this.grid.start + index * this.grid.size, this.grid.size, true, false);
  }
}

/** The values of a block of these inputs, each moved a little within its range. */
export function otherValues(block: NumberBlock, inputs: readonly Variable[]): Float64Array {
  return block.values.map((value, i) => nudged(value, inputs[ownerOf(block, i)]));
}

function nudged(value: number, { min = -Infinity, max = Infinity, nominal = 1 }: Variable): number {
  const change = INPUT_NUDGE * Math.max(Math.abs(value), Math.abs(nominal));
  return value + change <= max ? value + change : Math.max(min, value - change);
}

function ownerOf({ offsets }: NumberBlock, position: number): number {
  return offsets.findIndex((offset) => offset > position) - 1;
}

function compare(expected: Float64Array[], actual: Float64Array[], trial: Trial): ReplayResult {
  const steps = expected.length;
  let worst = { deviation: 0, column: 0 };
  for (let column = 0; column < trial.results.values.length; column++) {
    const deviation = meanDeviation(
      expected.map((row) => row[column]),
      actual.map((row) => row[column]),
    );
    if (deviation > worst.deviation) worst = { deviation, column };
  }
  const { deviation, column } = worst;
  if (deviation === 0) return { verdict: 'exact', steps };
  const variable = trial.watched[ownerOf(trial.results, column)].name;
  return { verdict: deviation <= LARGEST_HARMLESS_DEVIATION ? 'close' : 'incomplete', steps, deviation, variable };
}

/** The mean, because a jump that moves a little in time makes one sample differ greatly. */
function meanDeviation(expected: number[], actual: number[]): number {
  const magnitude = Math.max(...[...expected, ...actual].map(Math.abs).filter(Number.isFinite));
  const deviations = expected.map((a, i): number => {
    if (a === actual[i] || Object.is(a, actual[i])) return 0;
    return Number.isFinite(a - actual[i]) ? Math.abs(a - actual[i]) / magnitude : 1;
  });
  return deviations.reduce((sum, deviation) => sum + deviation) / deviations.length;
}
