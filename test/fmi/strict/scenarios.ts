// Random scenarios of strict FMUs. A plan is plain data, so that a failing one shrinks and can be read.
import { join } from 'node:path';
import fc from 'fast-check';
import { scratch } from '../../support/simgate.js';
import { OFFERS, strictFmu } from './fmu.js';

const STOP = 1;
const oneOf = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });
const rarely = (...values) => oneOf(undefined, undefined, undefined, ...values);
/** The start, the stop, communication points, clock ticks and times between them all. */
const time = fc.oneof(
  oneOf(0, 0.125, 0.25, 0.3, 0.5, STOP),
  fc.integer({ min: 1, max: 999 }).map((n) => n / 1000),
);
const amount = oneOf(1, 2, 0, -1);

const INPUTS = ['u', 'level', 'offset', 'gain'];
const CLOCK_INPUTS = ['trigger', 'data', 'sampled', 'interval'];
const EVENTS = [
  { when: 'y > 0.2', emit: { seen: 'y' } },
  { when: 'x > 0.3', set: { level: -1 } },
  { when: 'time > 0.41', set: { u: 1, gain: 0.25 }, emit: { seen: 'x' } },
  { when: 'time > 0.63', restart: { x: 0.1 } },
  { when: 'events > 0 && u < 5', emit: { counted: 'events' } },
];
const TABLES = [
  'time,u\n0,0\n1,1\n',
  'time,u,level\n0,0,1\n0.33,1,1\n0.33,-1,2\n0.5,0,0\n',
  'time,offset,gain\n0,0,0.5\n0.25,1,0.5\n0.77,1,0.1\n',
];

const model = fc.record({
  version: oneOf(2, 3),
  interface: oneOf('cs', 'cs', 'me'),
  lacks: fc.subarray(OFFERS),
  step: oneOf(0.25, 0.1, 1 / 3),
  feed: oneOf(0, 0.4),
  top: rarely(0.35),
  period: rarely(0.25, 0.37),
  longest: rarely(0.06),
  end: oneOf(...Array(7).fill(undefined), 0.55),
  events: fc.subarray(EVENTS, { maxLength: 2 }),
  table: rarely(...TABLES),
  option: rarely({ sampleInputs: true }, { signals: ['y'] }, { discreteInputs: ['u'] }, { discreteOutputs: 'sampled' }),
  inputs: fc.array(fc.tuple(time, oneOf(...INPUTS, ...CLOCK_INPUTS), amount), { maxLength: 4 }),
  /** The index of a sender, and its port. */
  u: maybe(fc.tuple(fc.nat(2), oneOf('y', 'x')), 5),
  offset: maybe(fc.nat(2)),
  bus: maybe(fc.nat(2)),
});

export const plans = fc.record({
  models: fc.array(model, { minLength: 1, maxLength: 3 }),
  tolerance: rarely(1e-3, 1e-4),
  start: rarely(-0.2),
  solver: rarely('qss2', 'liqss2'),
});

function offersOf({ version, lacks, option }) {
  const has = (offer) => !lacks.includes(offer);
  // An FMU with a fixed step cannot be stopped at its events, so it cannot expect that.
  const handsOverEvents = version === 3 && has('variable') && has('events') && !option?.sampleInputs;
  return OFFERS.filter((offer) => has(offer) && (handsOverEvents || !['events', 'early', 'clocks'].includes(offer)));
}

export function scenarioOf({ models: planned, tolerance, start = 0, solver }) {
  const files = new Map();
  const [models, links] = [{}, []];
  const hasClocks = (index) => offersOf(planned[index]).includes('clocks');
  planned.forEach((plan, index) => {
    const [name, offers] = [`m${index}`, offersOf(plan)];
    const variant = `${plan.version} ${offers}`;
    if (!files.has(variant)) files.set(variant, strictFmu(plan.version, offers));
    // Only in FMI 3 may a discarded step be tried again without a saved state.
    const longest =
      plan.version === 3 && offers.includes('variable') && !plan.option?.sampleInputs ? plan.longest : undefined;
    const parameters = { feed: plan.feed, top: plan.top, period: plan.period, end: plan.end, longest };
    const taken = new Set(plan.table?.split('\n')[0].split(','));
    const link = (from, port, extra) => {
      if (!taken.has(port)) links.push({ from, to: `${name}.${port}`, ...extra });
      taken.add(port);
    };
    if (plan.u) link(`m${plan.u[0] % planned.length}.${plan.u[1]}`, 'u');
    if (plan.offset !== undefined) link(`m${plan.offset % planned.length}.events`, 'offset', { delay: 0.1 });
    const sender = plan.bus % planned.length;
    if (plan.bus !== undefined && hasClocks(index) && hasClocks(sender)) {
      link(`m${sender}.periodic`, 'trigger');
      link(`m${sender}.sample`, 'data');
    }
    const events = plan.inputs
      .filter(([, port]) => !taken.has(port) && (hasClocks(index) || INPUTS.includes(port)))
      .sort(([a], [b]) => a - b)
      .map(([at, port, value]) => ({ at, port, value: valueFor(port, value) }));
    for (const { port } of events) link(`s${index}.${port}`, port);
    if (events.length > 0) models[`s${index}`] = { plugin: 'schedule', events };
    models[name] = {
      plugin: 'fmu',
      file: files.get(variant),
      interface: plan.interface,
      step: plan.step,
      ...(plan.interface === 'me' && solver && { solver }),
      parameters: JSON.parse(JSON.stringify({ ...parameters, size: plan.version === 3 ? 2 : undefined })),
      events: plan.events,
      ...(plan.table && { input: join(scratch({ 'in.csv': plan.table }), 'in.csv') }),
      ...plan.option,
    };
  });
  return { start, stop: STOP, models, links, ...(tolerance && { coupling: { tolerance } }) };
}

function valueFor(port, amount) {
  if (port === 'trigger') return true;
  return port === 'interval' ? 0.2 + amount / 10 : port === 'gain' ? amount / 4 : amount;
}
