// Four short steps show whether an FMU's rollback can be trusted, before a result rests on it.
import { isNumeric, otherValues, type CoSimulation, type SavedState } from '../../../src/fmi/index.js';
import { RunError } from '../../../src/protocol/errors.js';
import type { Frame } from '../model/frame.js';

/** Of a communication step. */
const TRIAL_SHARE = 1 / 64;
/** An output that makes less than this share of its way in the second of two steps has stood still. */
const STANDSTILL = 1e-6;
/** Of an output's size. A solver that starts afresh may differ by this much. */
const SOLVER_NOISE = 1e-6;

/**
 * The FMU's state has just been saved at `time`, and is restored. Warns if that state is incomplete.
 *
 * Returns whether the FMU may be told, with a step, that an earlier state can yet be restored. Most importers never say
 * so, and some FMUs take it for FMI 1's "repeat the last step": they then get nowhere.
 */
export function tryRollback(frame: Frame<CoSimulation>, saved: SavedState, time: number): boolean {
  const { instance, timeline } = frame;
  const inputs = frame.inputs.continuous;
  const size = TRIAL_SHARE * Math.min(timeline.step, timeline.stop - time);
  if (!(size > timeline.nudgeAt(time))) return true;
  const shown = instance.description.variables.filter((v) => v.causality === 'output' && isNumeric(v) && !v.clocks);
  const outputs = instance.numbers(shown);
  const stepper = instance.stepper(inputs.block, outputs);
  const step = (from: number, length: number, mayRollBack: boolean): Float64Array => {
    if (from === time) saved.restore();
    if (stepper.step(from, length, true, mayRollBack) !== 0) throw new RunError('the step was cut short');
    return outputs.values.slice();
  };
  const usual = inputs.block.values.slice();
  // An FMU at rest would show nothing.
  inputs.block.values.set(otherValues(inputs.block, inputs.variables));
  try {
    const whole = step(time, 2 * size, false);
    const [first, second] = [step(time, size, true), step(time + size, size, true)];
    const again = step(time, 2 * size, false);
    const way = (i: number): number => Math.abs(whole[i] - first[i]);
    const lost = again.findIndex(
      (value, i) => Math.abs(value - whole[i]) > Math.max(way(i) / 2, SOLVER_NOISE * Math.abs(value), 1e-12),
    );
    if (lost >= 0) warnOfLoss(frame, shown[outputs.offsets.findIndex((offset) => offset > lost) - 1].name);
    return !first.some((value, i) => Math.abs(second[i] - value) < STANDSTILL * way(i));
  } catch (error) {
    if (error instanceof RunError) return true;
    throw error;
  } finally {
    saved.restore();
    inputs.block.values.set(usual);
    inputs.unwritten = true;
  }
}

function warnOfLoss({ context }: Frame, name: string): void {
  context.warn(
    `the FMU's saved state is incomplete: "${name}" differs when a step is repeated; give it "rollback: snapshot"`,
  );
}
