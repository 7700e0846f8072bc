import type { Combiner } from '../../kernel/link.js';
import { RunError } from '../../protocol/errors.js';
import { recordOf } from '../../protocol/records.js';
import { copyValue, type Value } from '../../protocol/values.js';
import type { Combine, Plan } from '../../scenario/plan.js';
import { nameOf, type WiredLink } from '../../scenario/wiring.js';
import { shift } from '../../solvers/polynomial.js';
import { ticksPerUnit } from '../models/models.js';

type Arithmetic = Exclude<Combine, 'list' | 'record'>;

interface Sender {
  readonly link: number;
  /** MODEL.PORT */
  readonly port: string;
  /** Its field in a record. */
  readonly field: string;
  value: Value | undefined;
  since: number;
}

type HeardSender = Sender & { value: Value };

/** The latest value of each link into one input, in the order of the links, and what `combine` makes of them. */
export class LinkCombiner implements Combiner {
  private readonly senders: Sender[];
  private readonly byLink: Map<number, Sender>;
  private readonly combine: Combine;
  private readonly input: string;
  /** Defined if the values are polynomials. */
  private readonly signalTicksPerUnit: number | undefined;

  constructor(indices: readonly number[], links: readonly WiredLink[], plan: Plan) {
    const { models } = plan;
    const { plan: first, to } = links[indices[0]];
    const counts = new Map<number, number>();
    for (const { model } of indices.map((index) => links[index].plan.from))
      counts.set(model, (counts.get(model) ?? 0) + 1);
    this.senders = indices.map((link) => {
      const { from } = links[link].plan;
      const port = nameOf(from, models);
      const field = counts.get(from.model) === 1 ? models[from.model].name : port;
      return { link, port, field, value: undefined, since: 0 };
    });
    this.byLink = new Map(this.senders.map((sender) => [sender.link, sender]));
    this.combine = first.combine!;
    this.input = nameOf(first.to, models);
    this.signalTicksPerUnit = to.type === 'signal' ? ticksPerUnit(plan, models[first.to.model]) : undefined;
  }

  get awaited(): number | undefined {
    const hasBegun = this.combine === 'list' && this.senders.some(isHeard);
    return hasBegun ? this.senders.find((sender) => !isHeard(sender))?.link : undefined;
  }

  take(link: number, value: Value, tick: number): void {
    const sender = this.byLink.get(link)!;
    sender.value = value;
    sender.since = tick;
  }

  result(tick: number): Value | undefined {
    const { combine, signalTicksPerUnit } = this;
    const heard = this.senders.filter(isHeard);
    if (combine === 'record') return copyValue(recordOf(heard.map(({ field, value }) => [field, value])));
    // Only its place tells whose an item is, so none can be left out.
    if (combine === 'list')
      return heard.length < this.senders.length ? undefined : copyValue(heard.map(({ value }) => value));
    if (signalTicksPerUnit === undefined)
      return this.reduce(
        combine,
        heard.map(({ value }) => value),
        heard,
      );
    const polynomials = heard.map(({ value, since }, i) => {
      const terms = [value].flat().map((term) => Number(this.numberOf(term, heard[i])));
      return shift(terms, (tick - since) / signalTicksPerUnit);
    });
    const length = polynomials.reduce((longest, { length }) => Math.max(longest, length), 1);
    const padded = polynomials.map((terms) => Array.from({ length }, (_, power) => terms[power] ?? 0));
    return this.reduce(combine, padded, heard);
  }

  /** Lists go item by item. */
  private reduce(how: Arithmetic, values: readonly Value[], senders: readonly Sender[]): Value {
    const [first] = values;
    if (Array.isArray(first)) {
      const odd = values.findIndex((value) => !Array.isArray(value) || value.length !== first.length);
      if (odd >= 0)
        throw this.failure(`${senders[0].port} sent a list of ${first.length} and ${senders[odd].port} did not`);
      const itemsAt = (i: number): Value[] => values.map((list) => (list as Value[])[i]);
      return first.map((_, i) => this.reduce(how, itemsAt(i), senders));
    }
    const numbers = values.map((value, i) => this.numberOf(value, senders[i]));
    if (how !== 'mean' && numbers.every((number) => typeof number === 'bigint'))
      return copyValue(numbers.reduce(WHOLE[how]));
    const result = numbers.map(Number).reduce(REAL[how]);
    return how === 'mean' ? result / numbers.length : result;
  }

  private numberOf(value: Value, { port }: Sender): number | bigint {
    if (typeof value === 'number' || typeof value === 'bigint') return value;
    throw this.failure(`${port} sent something other than a number`);
  }

  private failure(reason: string): RunError {
    return new RunError(`combine: ${this.combine} cannot make a value for ${this.input}: ${reason}`, {
      hint: 'It takes numbers, or lists of one length. With operations: [{ scale: 1 }], a boolean is 0 or 1.',
    });
  }
}

const REAL: Record<Arithmetic, (a: number, b: number) => number> = {
  sum: (a, b) => a + b,
  mean: (a, b) => a + b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
};

const WHOLE: Record<Exclude<Arithmetic, 'mean'>, (a: bigint, b: bigint) => bigint> = {
  sum: (a, b) => a + b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
};

function isHeard(sender: Sender): sender is HeardSender {
  return sender.value !== undefined;
}
