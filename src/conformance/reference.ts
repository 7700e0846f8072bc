// Finds inputs that the model takes, at times that suit its pace, and records the run that the checks build on.
import { InputError, suggest } from '../protocol/errors.js';
import type { Port, PortType } from '../protocol/plugin.js';
import type { Value } from '../protocol/values.js';
import { tickAt, type Session, type Subject } from './subject.js';
import { record, type Input, type Trace } from './trace.js';
import { Violation } from './verdict.js';

export interface Reference {
  subject: Subject;
  description: Session['description'];
  /** The run with no input. */
  alone: Trace;
  inputs: Input[];
  trace: Trace;
  /** Inputs fall inside this many ticks, which leaves time for their effects. */
  span: number;
  /** The inputs for which no value was found that the model takes. */
  untried: string[];
}

const TIMES_ALONE = 100;
const MOST_ATTEMPTS = 12;

/** When inputs come, as parts of the span: far apart, close together, and two at once. */
const MOMENTS = [0, 0.13, 0.37, 0.3701, 0.59, 0.59, 0.97];

const SAMPLES: Record<PortType, Value[]> = {
  number: [1, 2, 3],
  string: ['a', 'b'],
  boolean: [true, false],
  list: [[1, 2], [3]],
  record: [{ a: 1 }, { a: 2 }],
  bytes: [Uint8Array.of(1, 2), Uint8Array.of(3)],
  integer: [1n, 2n, 3n],
  signal: [1, 2, 3],
};

export async function findReference(subject: Subject, description: Session['description']): Promise<Reference> {
  const names = description.inputs.map(({ name }) => name);
  for (const name of subject.samples.keys()) {
    if (!names.includes(name))
      throw new InputError(`the plugin has no input "${name}"`, { hint: suggest(name, names) });
  }
  const alone = await record(subject, [], TIMES_ALONE);
  if (alone.refusal) throw new Violation('errors', `it failed with no input at all: ${alone.refusal.message}`);
  const span = Math.floor(Math.min(alone.endTick, tickAt(subject.stop)) / 2);
  const candidates = description.inputs.map((port) => candidatesFor(port, subject));

  // A model may refuse a value that means nothing to it, at once or in a later event. Then the next kind is tried.
  for (let attempt = 1; ; attempt++) {
    const inputs = scheduleInputs(candidates, span, alone);
    const trace = inputs.length === 0 ? alone : await record(subject, inputs);
    const untried = names.filter((_, port) => candidates[port].length === 0);
    if (!trace.refusal) return { subject, description, alone, inputs, trace, span, untried };
    const port = trace.lastInput?.port;
    if (port === undefined || subject.samples.has(names[port])) {
      throw new Violation('errors', `it failed on calls that it should take: ${trace.refusal.message}`);
    }
    candidates[port].shift();
    if (attempt >= MOST_ATTEMPTS) names.forEach((name, i) => subject.samples.has(name) || candidates[i].splice(0));
  }
}

function candidatesFor({ name, type }: Port, { samples }: Subject): (readonly Value[])[] {
  const given = samples.get(name);
  if (given) return [given];
  return type ? [SAMPLES[type]] : [SAMPLES.number, SAMPLES.string, SAMPLES.boolean, SAMPLES.list, SAMPLES.record];
}

/** Each port has times of its own, so that a refusal can be put down to one. */
function scheduleInputs(candidates: readonly (readonly Value[])[][], span: number, alone: Trace): Input[] {
  const ownEvent = alone.steps.find(({ tick }) => tick > 0 && tick < span)?.tick;
  const inputs = candidates.flatMap(([values], port) => {
    if (!values) return [];
    const ticks = MOMENTS.map((moment) => Math.floor(span * (moment + (0.02 * port) / candidates.length)));
    if (port === 0 && ownEvent !== undefined) ticks.push(ownEvent);
    return ticks.map((tick, i) => ({ tick, port, value: values[i % values.length] }));
  });
  return inputs.sort((a, b) => a.tick - b.tick);
}
