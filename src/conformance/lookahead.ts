import type { Reference } from './reference.js';
import { tickAt, timeAt } from './subject.js';
import { emissionsOf, record, type Input, type Trace } from './trace.js';
import { passed, skipped, Violation, type Verdict } from './verdict.js';

/** Each costs a run of its own. */
const MOST_PORTS_COMPARED = 8;

export async function checkLookahead(reference: Reference): Promise<Verdict> {
  const { subject, description, inputs, alone, trace } = reference;
  if (description.lookahead === 0) return skipped('it promises none');
  if (inputs.length === 0) return skipped('it was given no input');
  checkIdleModel(reference);

  // A model with events of its own hides what an input caused, until the run is made again without that input.
  const ports = [...new Set(inputs.map(({ port }) => port))].slice(0, MOST_PORTS_COMPARED);
  for (const port of ports) {
    const input = inputs.find((candidate) => candidate.port === port && candidate.tick > 0) ?? inputs[0];
    compare(reference, input, await record(subject, [input]), alone);
  }
  compare(reference, inputs[inputs.length - 1], trace, await record(subject, inputs.slice(0, -1)));
  return passed(`no input caused an output sooner than ${description.lookahead} after it`);
}

/** One tick less than promised, as the model's sum of two times may round down. */
function earliestEffect({ description }: Reference, input: Input): number {
  return input.tick + tickAt(description.lookahead) - 1;
}

/** An output that comes before the event that the model had planned can only be an input's doing. */
function checkIdleModel(reference: Reference): void {
  const { steps } = reference.trace;
  steps.forEach(({ inputs: [input], tickBeforeInputs }, i) => {
    if (!input || tickBeforeInputs === undefined) return;
    const answer = steps.slice(i + 1).find(({ outputs }) => outputs?.length);
    if (answer && answer.tick < Math.min(tickBeforeInputs, earliestEffect(reference, input))) {
      throw brokenPromise(reference, input, answer.tick);
    }
  });
}

function compare(reference: Reference, input: Input, withIt: Trace, withoutIt: Trace): void {
  const limit = Math.min(earliestEffect(reference, input), withoutIt.endTick);
  const anyway = emissionsOf(withoutIt);
  for (const { tick, port } of emissionsOf(withIt).filter(({ tick }) => tick >= input.tick && tick < limit)) {
    const twin = anyway.findIndex((other) => other.tick === tick && other.port === port);
    if (twin < 0) throw brokenPromise(reference, input, tick);
    anyway.splice(twin, 1);
  }
}

function brokenPromise({ description }: Reference, input: Input, outputTick: number): Violation {
  const cause = `an input on "${description.inputs[input.port].name}" at time ${timeAt(input.tick)}`;
  const promise = `it promises a lookahead of ${description.lookahead}`;
  return new Violation('lookahead', `${promise}, but ${cause} caused an output at time ${timeAt(outputTick)}`);
}
