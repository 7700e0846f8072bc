// The property test proves something only if the strict FMU notices what it is meant to.
import { expect, test } from 'vitest';
import { instantiate } from '../fixtures.js';
import { strictFmu } from './fmu.js';

const CLOCKED = ['variable', 'events', 'clocks'];

/** `fmu` has left initialization, unless the fault lies before that. */
const CO_SIMULATION = {
  'a get follows a set': ({ instance, v }) => (instance.set(v.u, 1), instance.get(v.y)),
  'rate cannot be set': ({ instance, v }) => instance.set(v.rate, 1),
  'a step of 0': ({ step }) => step(0, 0),
  'a step from 0.5': ({ step }) => step(0.5, 0.1),
  'past the stop time': ({ step }) => step(0, 2),
  'after one of 0.25': ({ step }) => (step(0, 0.25), step(0.25, 0.5)),
  'order 1 is not offered': ({ instance, v }) => instance.getOutputDerivative(v.y, 1),
  'in step mode': ({ instance }) => instance.exitInitialization(),
  'against a promise': ({ instance, step }) => {
    const state = instance.savedState();
    state.save();
    [0, 0.25].forEach((time) => step(time, 0.25));
    state.restore();
  },
};

const flow = (instance) => {
  instance.updateDiscreteStates();
  instance.enterContinuousTimeMode();
  return instance.evaluator({ derivatives: true });
};

const MODEL_EXCHANGE = {
  'need an update': ({ instance }) => instance.enterContinuousTimeMode(),
  'in event mode': ({ instance }) => instance.evaluator({})(0.1),
  'level cannot be set': ({ instance, v }) => (flow(instance), instance.set(v.level, 2)),
  'past the time event': ({ instance }) => (flow(instance)(0.9), instance.completedIntegratorStep(true)),
  'back to 0.05': ({ instance }) => {
    const evaluate = flow(instance);
    [0.1, 0.2].forEach((time) => (evaluate(time), instance.completedIntegratorStep(true)));
    evaluate(0.05);
  },
};

const CLOCKS = {
  'periodic is due at 0.125': ({ instance, v }) => instance.set(v.periodic, true),
  'the clock of sample is not active': ({ instance, v }) => instance.get(v.sample),
  'changing has no interval to give now': ({ instance, v }) => instance.getInterval(v.changing),
  'the interval of countdown was not read': ({ instance }) => (
    instance.updateDiscreteStates(),
    instance.enterStepMode()
  ),
  'trigger is no output clock': ({ instance, v }) => instance.get(v.trigger),
};

const casesOf = (faults, ...variants) =>
  variants.flatMap(([version, kind, offers]) =>
    Object.entries(faults).map(([message, commit]) => ({ version, kind, offers, message, commit })),
  );

test.for([
  ...casesOf(CO_SIMULATION, [2, 'cs', ['state']], [3, 'cs', ['state']]),
  ...casesOf(MODEL_EXCHANGE, [2, 'me', []], [3, 'me', []]),
  ...casesOf(CLOCKS, [3, 'cs', CLOCKED]),
])('FMI $version $kind: $message', async ({ version, kind, offers, message, commit }) => {
  const { instance, v } = await instantiate(strictFmu(version, offers), { kind, eventMode: offers === CLOCKED });
  instance.enterInitialization({ start: 0, stop: 1 }, new Map([[v.period, 0.8]]));
  if (offers === CLOCKED) [v.chosen, v.tuned, v.changing, v.countdown].forEach((clock) => instance.getInterval(clock));
  instance.exitInitialization();
  const step = (time, size) =>
    instance.stepper(instance.numbers([]), instance.numbers([])).step(time, size, false, false);
  expect(() => commit({ instance, v, step })).toThrow(new RegExp(`forbidden: .*${message}`));
});
