import { suggest } from '../../../protocol/errors.js';
import type { Element } from '../element.js';
import type { Pin } from './simulator.js';

/** What one input of a simulator gets: `scale` times the sum of the sources, plus `offset`. */
export interface Feed {
  sources: readonly Pin[];
  target: Pin;
  scale: number;
  offset: number;
  connection: Element;
}

const MOST_SIGNALS = 100_000;

/** A <LinearTransformation>, <Sum> or <VectorSum>, with the variables that are connected to its signals. */
export class OspFunction {
  /** For each output signal, the input signals that it adds up. */
  private readonly terms = new Map<string, string[]>();
  private readonly groups = new Map<string, string[]>();
  private readonly inputs: ReadonlySet<string>;
  private readonly sources = new Map<string, Pin>();
  private readonly targets: { signal: string; target: Pin; connection: Element }[] = [];

  constructor(private readonly element: Element) {
    const isVector = element.tag === 'VectorSum';
    const operands = element.tag === 'LinearTransformation' ? ['in'] : this.indices('inputCount').map((i) => `in${i}`);
    const components = isVector ? this.indices('dimension', MOST_SIGNALS / operands.length) : [''];
    for (const index of components)
      this.terms.set(
        `out${index}`,
        operands.map((operand) => operand + index),
      );
    for (const group of isVector ? [...operands, 'out'] : [])
      this.groups.set(
        group,
        components.map((index) => group + index),
      );
    this.inputs = new Set([...this.terms.values()].flat());
  }

  signalsOf(group: Element): string[] {
    const name = group.required('name');
    return (
      this.groups.get(name) ??
      group.fail(`${this.label} has no signal group "${name}"`, suggest(name, this.groups.keys()))
    );
  }

  connect(signal: string, pin: Pin, connection: Element): void {
    if (this.terms.has(signal)) return void this.targets.push({ signal, target: pin, connection });
    if (!this.inputs.has(signal)) {
      connection.fail(
        `${this.label} has no signal "${signal}"`,
        suggest(signal, [...this.inputs, ...this.terms.keys()]),
      );
    }
    if (this.sources.has(signal)) connection.fail(`"${signal}" of ${this.label} has a second source`);
    this.sources.set(signal, pin);
  }

  feeds(): Feed[] {
    const { element } = this;
    const unconnected = (signal: string): never => element.fail(`"${signal}" of ${this.label} is not connected`);
    if (this.targets.length === 0) unconnected('out');
    return this.targets.map(({ signal, target, connection }) => ({
      sources: this.terms.get(signal)!.map((input) => this.sources.get(input) ?? unconnected(input)),
      target,
      scale: element.number('factor') ?? 1,
      offset: element.number('offset') ?? 0,
      connection,
    }));
  }

  private get label(): string {
    return `the function "${this.element.required('name')}"`;
  }

  private indices(attribute: string, most = MOST_SIGNALS): string[] {
    const count = Number(this.element.toInteger(this.element.required(attribute)));
    if (count < 1 || count > most) this.element.fail(`${attribute} must be from 1 to ${Math.floor(most)}`);
    return Array.from({ length: count }, (_, i) => `[${i}]`);
  }
}
