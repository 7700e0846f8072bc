// Reduces the four kinds of OSP connection, and the functions between them, to links.
import { suggest } from '../../../protocol/errors.js';
import type { LinkEntry } from '../../types.js';
import { unitsDisagree, type Warn } from '../conversion.js';
import type { Element } from '../element.js';
import { familyOf, isNumeric, quantityOfVariable } from '../quantity.js';
import { OspFunction, type Feed } from './functions.js';
import { subgroupsOf, type Pin, type Simulator } from './simulator.js';

const referenceTo = ({ simulator, variable }: Pin): string => `${simulator.name}.${variable.name}`;
const labelOf = (pin: Pin): string => `the ${pin.variable.causality} "${referenceTo(pin)}"`;
const gives = ({ variable }: Pin): boolean => ['output', 'calculatedParameter', 'local'].includes(variable.causality);
const takes = ({ variable }: Pin): boolean =>
  variable.causality === 'input' || (variable.causality === 'parameter' && variable.variability === 'tunable');

export function readLinks(root: Element, simulators: ReadonlyMap<string, Simulator>, warn: Warn): LinkEntry[] {
  const reader = new ConnectionReader(root, simulators, warn);
  const connections = root.all('Connections').flatMap(({ children }) => children);
  const feeds = connections.flatMap((connection) => reader.read(connection));
  const fed = new Map<string, Element>();
  return [...feeds, ...reader.functionFeeds()].flatMap((feed) => {
    const { target, connection } = feed;
    const key = referenceTo({ ...target, variable: target.variable.aliasOf ?? target.variable });
    const first = fed.get(key);
    if (first) connection.fail(`${labelOf(target)} has a second source`, first.located('the first one is here.'));
    fed.set(key, connection);
    return linksOf(feed);
  });
}

function linksOf({ sources, target, scale, offset, connection }: Feed): LinkEntry[] {
  // An input combines one value of each sender, so a source that is added twice counts double.
  const counts = new Map<string, number>();
  for (const source of sources) {
    if (!gives(source) || !takes(target)) connection.fail(`${labelOf(source)} cannot feed ${labelOf(target)}`);
    const [from, to] = [familyOf(source.variable.type), familyOf(target.variable.type)];
    if (from !== to && !(isNumeric(from) && isNumeric(to))) {
      connection.fail(`${labelOf(source)} is of type ${from}, but ${labelOf(target)} is of type ${to}`);
    }
    counts.set(referenceTo(source), (counts.get(referenceTo(source)) ?? 0) + 1);
  }
  return [...counts].map(([from, count]) => ({
    from,
    to: referenceTo(target),
    convert: false,
    operations: scale * count === 1 && offset === 0 ? [] : [{ scale: scale * count, offset }],
    ...(counts.size > 1 && { combine: 'sum' }),
  }));
}

class ConnectionReader {
  private readonly functions = new Map<string, OspFunction>();

  constructor(
    root: Element,
    private readonly simulators: ReadonlyMap<string, Simulator>,
    private readonly warn: Warn,
  ) {
    for (const element of root.all('Functions').flatMap(({ children }) => children)) {
      const name = element.required('name');
      if (this.functions.has(name)) element.fail(`the system has two functions named "${name}"`);
      this.functions.set(name, new OspFunction(element));
    }
  }

  /** A connection to a function gives no feed yet. */
  read(connection: Element): Feed[] {
    const signal = connection.children.find(({ tag }) => tag.startsWith('Signal'));
    const ends = connection.children.filter(({ tag }) => tag.startsWith('Variable'));
    if (connection.children.length !== 2 || ends.length !== (connection.tag.startsWith('Signal') ? 1 : 2)) {
      connection.fail(`<${connection.tag}> needs its two ends`);
    }
    if (signal) {
      this.connectSignals(signal, ends[0], connection);
      return [];
    }
    if (connection.tag === 'VariableConnection') return [this.feed(this.pin(ends[0]), this.pin(ends[1]), connection)];
    const [a, b] = ends.map((end) => this.simulator(end));
    const pair = (left: Element, right: Element): Feed[] => {
      const [pins, groups] = [
        [a.pinsOf(left), b.pinsOf(right)],
        [subgroupsOf(left), subgroupsOf(right)],
      ];
      if (pins[0].length !== pins[1].length || groups[0].length !== groups[1].length) {
        const names = `"${left.required('name')}" of "${a.name}" and "${right.required('name')}" of "${b.name}"`;
        connection.fail(`the groups ${names} differ in size`);
      }
      return [
        ...groups[0].flatMap((group, i) => pair(group, groups[1][i])),
        ...pins[0].map((pin, i) => this.feed(pin, pins[1][i], connection)),
      ];
    };
    return pair(a.group(ends[0]), b.group(ends[1]));
  }

  functionFeeds(): Feed[] {
    return [...this.functions.values()].flatMap((each) => each.feeds());
  }

  private connectSignals(signal: Element, end: Element, connection: Element): void {
    const owner = named(this.functions, signal, 'function');
    if (signal.tag === 'Signal') return owner.connect(signal.required('name'), this.pin(end), connection);
    const simulator = this.simulator(end);
    const [signals, pins] = [owner.signalsOf(signal), simulator.pinsOf(simulator.group(end))];
    if (signals.length !== pins.length) {
      connection.fail(`the group "${end.required('name')}" has ${pins.length} variables for ${signals.length} signals`);
    }
    signals.forEach((name, i) => owner.connect(name, pins[i], connection));
  }

  /** The order of the ends says nothing, nor does their `causality` attribute: the FMUs give the direction. */
  private feed(a: Pin, b: Pin, connection: Element): Feed {
    const [source, target] = gives(a) ? [a, b] : [b, a];
    if (unitsDisagree(quantityOfVariable(source.variable), quantityOfVariable(target.variable))) {
      const units = `${labelOf(source)} is in ${source.variable.unit} and ${labelOf(target)} in ${target.variable.unit}`;
      this.warn(connection.located(`${units}; values pass unchanged. A <LinearTransformation> converts them.`));
    }
    return { sources: [source], target, scale: 1, offset: 0, connection };
  }

  private simulator(end: Element): Simulator {
    return named(this.simulators, end, 'simulator');
  }

  private pin(end: Element): Pin {
    return this.simulator(end).pin(end.required('name'), end);
  }
}

function named<T>(things: ReadonlyMap<string, T>, user: Element, attribute: string): T {
  const name = user.required(attribute);
  return things.get(name) ?? user.fail(`the system has no ${attribute} "${name}"`, suggest(name, things.keys()));
}
