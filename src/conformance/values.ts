// Outputs must fit their ports, and a model that hands values on must not damage them.
import { isDeepStrictEqual } from 'node:util';
import type { PortType } from '../protocol/plugin.js';
import { MAX_VALUE_DEPTH, type Value } from '../protocol/values.js';
import type { Reference } from './reference.js';
import { timeAt } from './subject.js';
import { emissionsOf, record } from './trace.js';
import { counted, passed, shown, skipped, Violation, type Verdict } from './verdict.js';

type Kind = Exclude<PortType, 'signal'>;

/** A model that returns these as they are does not compute with their kind. */
const PLAIN: Value[] = [
  ...[1.5, -2.25, 2 ** 40, 7n, -7n, true, false, 'Hello there', Uint8Array.of(104, 105)],
  ...[[2.5, 'b', 1.5], { a: 1.5, b: 'c' }],
];

/** What codecs get wrong. */
const AWKWARD: Value[] = [
  ...[0, -0, 0.1, 1 / 3, 5e-324, Number.MAX_VALUE, 2 ** 53, Infinity, -Infinity, NaN],
  ...[0n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  ...['', 'é, 水 and 🚲', 'a\0b\r\n"\\', 'x'.repeat(300_000)],
  ...[new Uint8Array(), Uint8Array.from({ length: 256 }, (_, i) => i)],
  ...[[], [[], {}, [false, 0n, '']], Array.from({ length: MAX_VALUE_DEPTH - 1 }).reduce<Value>((inner) => [inner], [])],
  ...[{}, { z: 1, m: { '': [2] }, a: 3 }],
];

const LEAST_KINDS_OF_A_RELAY = 4;

const ALSO_FITS: Partial<Record<PortType, Kind[]>> = {
  number: ['integer'],
  integer: ['number'],
  signal: ['number', 'integer', 'list'],
};

export async function checkValues(reference: Reference): Promise<Verdict> {
  const { inputs, outputs } = reference.description;
  const emissions = emissionsOf(reference.trace);
  for (const { tick, port, value } of emissions) {
    const at = `at time ${timeAt(tick)} it emits ${shown(value)} on`;
    if (!outputs[port]) throw new Violation('values', `${at} output number ${port}, which it never declared`);
    const { name, type } = outputs[port];
    if (type && !fits(value, type)) throw new Violation('values', `${at} "${name}", which it declares as ${type}`);
  }
  const port = inputs.findIndex(({ name, type }) => !type && !reference.untried.includes(name));
  const roundTrips = port < 0 ? 0 : await checkRoundTrips(reference, port);
  if (roundTrips > 0) return passed(`${counted(roundTrips, 'value')} came back unchanged`);
  if (emissions.length === 0) return skipped('it emitted nothing');
  return passed('its outputs fit their ports; no round trips, as it does not return its inputs');
}

function fits(value: Value, type: PortType): boolean {
  if (type === 'integer' && typeof value === 'number') return Number.isInteger(value);
  return kindOf(value) === type || (ALSO_FITS[type]?.includes(kindOf(value)) ?? false);
}

/** Returns how many values came back. It takes the model's own behaviour to tell damage from computation. */
async function checkRoundTrips(reference: Reference, input: number): Promise<number> {
  const answers = await send(reference, input, PLAIN);
  const keptKinds = (values: readonly Value[]): Kind[] => {
    const changed = PLAIN.filter((sent, i) => !looksAlike(sent, values[i])).map(kindOf);
    return [...new Set(PLAIN.map(kindOf))].filter((kind) => !changed.includes(kind));
  };
  const output = answers.findIndex((v) => v.length === PLAIN.length && keptKinds(v).length >= LEAST_KINDS_OF_A_RELAY);
  if (output < 0) return 0;
  const kinds = keptKinds(answers[output]);
  const sent = [...PLAIN, ...AWKWARD].filter((value) => kinds.includes(kindOf(value)));
  const returned = (await send(reference, input, sent))[output] ?? [];
  // It may refuse or filter some values, and then the rest cannot be paired.
  const [before, after] = returned.length === sent.length ? [sent, returned] : [PLAIN, answers[output]];
  const pairs = before.map((value, i) => [value, after[i]]).filter(([value]) => kinds.includes(kindOf(value)));
  const damaged = pairs.find(([value, copy]) => !isSameValue(value, copy));
  if (!damaged) return pairs.length;
  throw new Violation('values', `it returns its inputs, but ${shown(damaged[0])} came back as ${shown(damaged[1])}`);
}

/** What each output carried. These values may make no sense to the model, so only a crash counts against it. */
async function send({ subject, description, span }: Reference, port: number, values: Value[]): Promise<Value[][]> {
  const inputs = values.map((value, i) => ({ tick: Math.floor((span * i) / values.length), port, value }));
  try {
    const emissions = emissionsOf(await record(subject, inputs));
    return description.outputs.map((_, output) => emissions.filter((e) => e.port === output).map((e) => e.value));
  } catch (error) {
    if (error instanceof Violation && error.check === 'time order') return [];
    throw error;
  }
}

function kindOf(value: Value): Kind {
  if (typeof value === 'bigint') return 'integer';
  if (value instanceof Uint8Array) return 'bytes';
  if (Array.isArray(value)) return 'list';
  return typeof value === 'object' ? 'record' : (typeof value as Kind);
}

/** True also of the same content in another kind, such as 7 for 7n. */
function looksAlike(sent: Value, returned: Value): boolean {
  if (typeof sent === 'bigint' || typeof sent === 'boolean') return Number(sent) === Number(returned);
  if (sent instanceof Uint8Array && String(sent) === String(returned)) return true;
  return sent instanceof Uint8Array ? Buffer.from(sent).toString() === returned : isDeepStrictEqual(sent, returned);
}

/** Tells -0 from 0, takes NaN for itself, and minds the order of a record's fields. */
export function isSameValue(a: Value, b: Value): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return Object.is(a, b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  const [left, right] = [Object.entries(a), Object.entries(b)];
  if (kindOf(a) !== kindOf(b) || left.length !== right.length) return false;
  return left.every(([name, value], i) => name === right[i][0] && isSameValue(value, right[i][1]));
}
