import { InputError, RunError, suggest } from '../../protocol/errors.js';
import type { OdeSystem } from '../../solvers/types.js';
import type { ParameterValues } from '../definition.js';
import { valueAt, type Polynomial } from '../polynomial.js';
import { show } from '../ports.js';
import type { AnyFlow, AnyHybrid } from './definition.js';

/** A prime, so that every kind of call has its turn. */
const CALLS_A_CHECK = 7;

type Fields = Record<string, unknown>;

interface ContinuousField {
  name: string;
  derivative: AnyFlow;
  /** Its place in the solver's vector. */
  offset: number;
  /** Undefined for a single number. */
  length?: number;
}

export interface InputSignal {
  name: string;
  polynomial: Polynomial;
  since: number;
}

/** The context of the continuous parts. It notes whether they read the time, which makes the solver look closer. */
class WatchedContext {
  readonly inputs: Record<string, number> = {};
  declare readonly time: number;
  #time = 0;
  #isTimeRead = false;

  /** Of each object itself, so that `{ ...context }` has it. */
  private static readonly time = {
    enumerable: true,
    get(this: WatchedContext) {
      this.#isTimeRead = true;
      return this.#time;
    },
  };

  constructor(readonly parameters: ParameterValues) {
    Object.defineProperty(this, 'time', WatchedContext.time);
  }

  get isTimeRead(): boolean {
    return this.#isTimeRead;
  }

  moveTo(time: number): void {
    this.#time = time;
  }
}

/** A model's derivatives and guards as the solvers see them. Trial values are written straight into its state. */
export class ContinuousSystem implements OdeSystem {
  readonly stateNames: string[] = [];
  readonly stateCount: number;
  readonly indicatorNames: string[];
  readonly indicatorCount: number;
  readonly context: WatchedContext;
  /** A guard may have fired a hair after its tick. Times before that would turn it false again. */
  earliestTime = -Infinity;
  private readonly fields: ContinuousField[] = [];
  private readonly conditions: AnyFlow[];
  /** The other fields as the last transition left them. Undefined once a change has been told of. */
  private discrete?: [name: string, value: unknown][] = [];
  private calls = 0;

  constructor(
    { derivatives = {}, guards = {} }: AnyHybrid,
    parameters: ParameterValues,
    public state: object,
    public signals: InputSignal[],
    private readonly warn: (message: string) => void,
  ) {
    for (const [name, derivative] of Object.entries(derivatives)) {
      const start = (state as Fields)[name];
      if (![start].flat().every((item) => typeof item === 'number')) {
        throw new InputError(`"${name}" has a derivative, but is ${show(start)} in the state`, {
          hint: name in state ? 'It must be a number or a list of numbers.' : suggest(name, Object.keys(state)),
        });
      }
      const length = Array.isArray(start) ? start.length : undefined;
      this.fields.push({ name, derivative, offset: this.stateNames.length, length });
      if (length === undefined) this.stateNames.push(name);
      else for (let i = 0; i < length; i++) this.stateNames.push(`${name}[${i}]`);
    }
    this.stateCount = this.stateNames.length;
    this.indicatorNames = Object.keys(guards);
    this.indicatorCount = this.indicatorNames.length;
    this.conditions = Object.values(guards).map(({ when }) => when);
    this.context = new WatchedContext(parameters);
  }

  get readsTime(): boolean {
    return this.context.isTimeRead;
  }

  derivatives(time: number, vector: Float64Array, out: Float64Array): void {
    this.load(time, vector);
    for (const field of this.fields) put(field, field.derivative(this.state, this.context), out, 'the derivative of');
    this.checkUnchanged();
  }

  indicators(time: number, vector: Float64Array, out: Float64Array): void {
    this.load(time, vector);
    for (let i = 0; i < this.indicatorCount; i++) out[i] = this.indicator(i);
    this.checkUnchanged();
  }

  /** Whether a guard's condition is true of the state as it stands. */
  holds(guard: number): boolean {
    return this.indicator(guard) > 0;
  }

  /** Sets the state's continuous fields and the inputs to what they are at one time. */
  load(time: number, vector: ArrayLike<number>): void {
    const state = this.state as Fields;
    for (const { name, offset, length } of this.fields) {
      if (length === undefined) state[name] = vector[offset];
      else for (let i = 0; i < length; i++) (state[name] as number[])[i] = vector[offset + i];
    }
    const { context } = this;
    time = Math.max(time, this.earliestTime);
    context.moveTo(time);
    for (const { name, polynomial, since } of this.signals) context.inputs[name] = valueAt(polynomial, time - since);
  }

  /** Reads the continuous fields back after a transition, which may have made them jump. */
  store(vector: Float64Array): void {
    const state = this.state as Fields;
    for (const field of this.fields) {
      put(field, state[field.name], vector, 'the state');
      // The list may be a parameter or another field's too, and trial values must not reach those.
      if (field.length !== undefined) state[field.name] = [...(state[field.name] as number[])];
    }
    this.discrete &&= Object.entries(state).filter(([name]) => !this.fields.some((field) => field.name === name));
    const broken = vector.findIndex((value) => !Number.isFinite(value));
    if (broken >= 0) throw new RunError(`the state "${this.stateNames[broken]}" is ${vector[broken]}`);
  }

  private checkUnchanged(): void {
    if (this.calls++ % CALLS_A_CHECK !== 0) return;
    const changed = this.discrete?.find(([name, value]) => !Object.is((this.state as Fields)[name], value));
    if (!changed) return;
    this.discrete = undefined;
    const remedy = 'These run at trial times, so change it in the "fire" of a guard';
    this.warn(`a derivative, condition or signal changes "${changed[0]}" in the state. ${remedy}`);
  }

  private indicator(guard: number): number {
    const result = this.conditions[guard](this.state, this.context);
    if (typeof result === 'boolean') return result ? 1 : -1;
    if (typeof result === 'number' && !Number.isNaN(result)) return result;
    throw new RunError(`the condition of guard "${this.indicatorNames[guard]}" is ${show(result)}`, {
      hint: 'It must be a boolean or a number.',
    });
  }
}

function put({ name, offset, length }: ContinuousField, value: unknown, vector: Float64Array, what: string): void {
  if (length === undefined && typeof value === 'number') vector[offset] = value;
  else if (Array.isArray(value) && value.length === length) vector.set(value, offset);
  else {
    const expected = length === undefined ? 'a number' : `a list of ${length} numbers`;
    throw new RunError(`${what} "${name}" is ${show(value)}, not ${expected}`);
  }
}
