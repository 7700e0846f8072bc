import { DEFAULT_TOLERANCE, type SolverOptions } from '../../../src/solvers/index.js';
import type { Frame } from '../model/frame.js';

const least = (numbers: (number | undefined)[]): number | undefined => {
  const given = numbers.filter((number) => number !== undefined);
  return given.length > 0 ? given.reduce((a, b) => Math.min(a, b)) : undefined;
};

/** The one solver of these FMUs: the first that is named, at the finest settings. Times are in the first one's unit. */
export function chooseSolver(frames: readonly Frame[], couplingTolerance = Infinity): SolverOptions {
  const chooser = frames.find(({ options }) => options.solver !== undefined);
  const solver = chooser?.options.solver;
  const isQss = solver?.includes('qss') === true;
  const overruled = frames.filter(({ options }) => options.solver !== undefined && options.solver !== solver);
  for (const { context, options } of overruled) {
    context.warn(
      `it is integrated together with "${chooser!.context.name}", by solver ${solver} and not ${options.solver}; name one solver for both`,
    );
  }
  const heeded = frames.filter((frame) => !overruled.includes(frame)).map(({ options }) => options);
  // An FMU's default tolerance was chosen for another solver, so it can only tighten.
  const hints = [couplingTolerance, ...frames.map(({ instance }) => instance.description.defaultExperiment.tolerance)];
  const tighter = hints.filter((hint = 0) => hint > 0 && hint < DEFAULT_TOLERANCE && !isQss);
  const maxStep = least(frames.map(({ options }) => options.maxStep));
  return {
    solver,
    tolerance: least(frames.map(({ options }) => options.tolerance)) ?? least(tighter),
    quantum: least(heeded.map(({ quantum }) => quantum)),
    relativeQuantum: least(heeded.map(({ relativeQuantum }) => relativeQuantum)),
    checkSteps: frames.every(({ options }) => options.checkSteps !== false),
    maxStep: maxStep && maxStep / frames[0].context.timeUnit,
  };
}
