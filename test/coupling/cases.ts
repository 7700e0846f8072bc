// Systems with known answers, each cut into FMUs. Every FMU refuses a get that follows a set, and counts its steps.
import { inlineFmu } from '../support/fmus.js';
import { exponential } from './matrices.js';

export const PLAIN = { canInterpolateInputs: false, maxOutputDerivativeOrder: 0, canGetAndSetFMUstate: false };
export const SAVING = { ...PLAIN, canGetAndSetFMUstate: true };
export const FULL = {};
export const WITH_DERIVATIVES = { canGetAndSetFMUstate: false };
export const fixed = (stepSize) => ({ ...PLAIN, canHandleVariableCommunicationStepSize: false, stepSize });

export const input = (more = {}) => ({ causality: 'input', start: 0, ...more });
export const output = { causality: 'output' };
export const state = (start = 0) => ({ causality: 'output', state: true, start });
export const parameter = (start) => ({ causality: 'parameter', start });

/** `steps` counts calls of fmi2DoStep, and is not rolled back. */
export const fmu = (
  name,
  { coSimulation: { stepSize, ...coSimulation } = {}, ...description },
  equations,
  functions = '',
) =>
  inlineFmu(
    name,
    {
      strict: true,
      coSimulation,
      experiment: stepSize && { stepSize },
      ...description,
      variables: { ...description.variables, steps: { type: 'integer' } },
    },
    `static int steps;
    bool accept_step(Model *m, double size) { steps++; return true; }
    void compute(Model *m) { m->steps = steps; ${equations} }
    ${functions}`,
  );

/** Models by name, as a file or an entry, and links as 'a.y > b.u'. */
export function scenarioOf(models, links, common = {}, rest = {}) {
  const entryOf = (model) => (typeof model === 'string' ? { file: model } : model);
  const entries = Object.entries(models).map(([name, model]) => [
    name,
    entryOf(model).plugin ? model : { plugin: 'fmu', ...common, ...entryOf(model) },
  ]);
  const linkOf = (text, more) => ({ from: text.split(' > ')[0], to: text.split(' > ')[1], ...more });
  return { models: Object.fromEntries(entries), links: links.map((link) => linkOf(...[link].flat())), ...rest };
}

/** y is this C expression of the time t. */
export const source = (expression, coSimulation = PLAIN) =>
  fmu('source', { coSimulation, variables: { y: output } }, `const double t = m->time; (void)t; m->y = ${expression};`);

/** y = k u + c, or another C expression of u, v and t. */
export const block = (expression = 'm->k * u + m->c', coSimulation = PLAIN, more = {}) =>
  fmu(
    'block',
    {
      coSimulation,
      variables: { u: input(), v: input(), k: parameter(1), c: parameter(0), y: output },
      dependencies: { y: ['u', 'v'] },
      ...more,
    },
    `const double u = m->u, v = m->v, t = m->time; (void)u, (void)v, (void)t; m->y = ${expression};`,
  );

/** x' = a x + b u + c. `least` and `most` are the extremes of all that u has been while it stepped. */
export const lag = (coSimulation = PLAIN, range = {}) =>
  fmu(
    'lag',
    {
      coSimulation,
      solverStep: 1e-3,
      variables: {
        u: input(range),
        a: parameter(0),
        b: parameter(1),
        c: parameter(0),
        x: state(),
        least: {},
        most: {},
      },
      dependencies: { x: ['x'], 'der(x)': ['x', 'u'] },
    },
    `static double least = INFINITY, most = -INFINITY;
    if (steps > 0) { least = fmin(least, m->u); most = fmax(most, m->u); m->least = least; m->most = most; }
    m->der_x = m->a * m->x + m->b * m->u + m->c;`,
  );

/** The largest of `error(value, time)` over a recorded name. */
export const worst = (pairs, error) =>
  pairs.reduce((most, [time, value]) => Math.max(most, Math.abs(error(value, time))), 0);

const at = (pairs, wanted) => pairs.findLast(([time]) => Math.abs(time - wanted) < 1e-9)[1];

/** x = cos t. */
export const oscillator = {
  scenario: (capabilities, common, stop = 100) =>
    scenarioOf(
      {
        x: { file: lag(capabilities), parameters: { x: 1 } },
        v: { file: lag(capabilities), parameters: { b: -1 } },
      },
      ['x.x > v.u', 'v.x > x.u'],
      common,
      { stop, record: ['x.x', 'x.steps'] },
    ),
  error: (of) => worst(of('x.x'), (x, time) => x - Math.cos(time)),
};

const population = (name, rate, coSimulation) =>
  fmu(
    name,
    { coSimulation, variables: { other: input({ start: 10 }), n: state(10) }, dependencies: { n: ['n'] } },
    `m->der_n = m->n * (${rate});`,
  );

/** A test case of MasterSim. The answers are SciPy's, and the error is the largest relative one. */
export const predatorAndPrey = {
  scenario: (capabilities, common) =>
    scenarioOf(
      {
        prey: population('prey', '0.1 - 0.02 * m->other', capabilities),
        predator: population('predator', '0.02 * m->other - 0.4', capabilities),
      },
      ['prey.n > predator.other', 'predator.n > prey.other'],
      common,
      { stop: 100, record: ['prey.n', 'predator.n', 'prey.steps', 'predator.steps'] },
    ),
  error: (of) =>
    Math.max(
      ...[37.91476957, 18.00250339, 8.93550035, 25.68174629].map((n, i) =>
        Math.abs(at(of('prey.n'), 25 * (i + 1)) / n - 1),
      ),
      ...[3.52065963, 0.74042393, 3.35954913, 15.31262383].map((n, i) =>
        Math.abs(at(of('predator.n'), 25 * (i + 1)) / n - 1),
      ),
    ),
};

/** For zc, vc, zw, vw and a constant 1. */
const QUARTER_CAR = [
  [0, 1, 0, 0, 0],
  [-15000, -1000, 15000, 1000, 0].map((force) => force / 400),
  [0, 0, 0, 1, 0],
  [15000, 1000, -165000, -1000, 15000].map((force) => force / 40),
  [0, 0, 0, 0, 0],
];

const chassisSpeeds = new Map();
function chassisSpeed(time) {
  if (!chassisSpeeds.has(time)) chassisSpeeds.set(time, exponential(QUARTER_CAR, time)[1][4]);
  return chassisSpeeds.get(time);
}

/** After Schierz, Arnold and Clauss (2012). The error is the largest at any output point, over the peak speed. */
export const quarterCar = {
  scenario: (coSimulation, common) =>
    scenarioOf(
      {
        chassis: fmu(
          'chassis',
          { coSimulation, solverStep: 1e-4, variables: { F: input(), vc: state() }, dependencies: { vc: ['vc'] } },
          'm->der_vc = m->F / 400;',
        ),
        wheel: fmu(
          'wheel',
          {
            coSimulation,
            solverStep: 1e-4,
            variables: { vc: input(), zc: state(), zw: state(), vw: state(), F: output },
            dependencies: { F: ['vc', 'zc', 'zw', 'vw'] },
          },
          `m->F = 15000 * (m->zw - m->zc) + 1000 * (m->vw - m->vc);
          m->der_zc = m->vc; m->der_zw = m->vw; m->der_vw = (150000 * (0.1 - m->zw) - m->F) / 40;`,
        ),
      },
      ['chassis.vc > wheel.vc', 'wheel.F > chassis.F'],
      common,
      { stop: 4, record: ['chassis.vc', 'chassis.steps', 'wheel.steps'] },
    ),
  error: (of) => worst(of('chassis.vc'), (speed, time) => speed - chassisSpeed(time)) / 0.5256,
};

/** The most calls of fmi2DoStep that any FMU has had. */
export const mostSteps = (events) =>
  events.reduce((most, { port, value }) => (port === 'steps' ? Math.max(most, value) : most), 0);
