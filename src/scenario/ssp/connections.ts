// Joins terminals as the <Connection> elements say, and follows each back to where its value comes from.
import { suggest } from '../../protocol/errors.js';
import type { Value } from '../../protocol/values.js';
import { applySteps, stepsBetween, type Step, type Warn } from './conversion.js';
import type { Element } from './element.js';
import { outranks, type Rank } from './precedence.js';
import type { Quantity } from './quantity.js';
import { terminalOf, type Part, type SystemPart, type Terminal } from './structure.js';

const KINDS_THAT_TAKE = ['input', 'parameter', 'structuralParameter'];
const KINDS_THAT_GIVE = ['output', 'local', 'constant', 'calculatedParameter', 'independent'];

interface End {
  part: Part;
  terminal: Terminal;
  label: string;
  /** 1 for a source, -1 for a destination, 0 where the other end decides. */
  direction: number;
}

export function connect(system: SystemPart): void {
  for (const connection of system.element.all('Connections', 'Connection')) {
    // Start and end say nothing about the direction: the kinds do.
    const [start, end] = [readEnd(system, connection, 'start'), readEnd(system, connection, 'end')];
    if (start.direction === end.direction && start.direction !== 0) {
      const role = start.direction > 0 ? 'sources' : 'destinations';
      connection.fail(`${start.label} and ${end.label} cannot be connected, as both are ${role}`);
    }
    const [from, to] = start.direction >= end.direction ? [start, end] : [end, start];
    const destination = entryBehind(to, connection) ?? to.terminal;
    if (destination.feed) {
      connection.fail(`${to.label} has a second source`, destination.feed.connection.located('the first one is here.'));
    }
    destination.feed = { from: entryBehind(from, connection) ?? from.terminal, connection };
  }
}

function readEnd(system: SystemPart, connection: Element, side: 'start' | 'end'): End {
  if (connection.optional(`${side}Indices`) !== undefined) {
    connection.fail(`${side}Indices is not supported`, 'Connect whole arrays.');
  }
  const owner = connection.optional(`${side}Element`);
  const name = connection.required(`${side}Connector`);
  const part = owner ? system.parts.get(owner) : system;
  if (!part) connection.fail(`the system has no element "${owner}"`, suggest(owner ?? '', system.parts.keys()));
  const terminal = terminalOf(part, name);
  if (!terminal) {
    const names = part.kind === 'fmu' ? part.description.variablesByName.keys() : part.terminals.keys();
    connection.fail(`${owner ? `"${owner}"` : 'the system'} has no connector "${name}"`, suggest(name, names));
  }
  const label = `the ${terminal.kind} "${owner ? `${owner}.` : ''}${name}"`;
  if (terminal.family === 'clock') connection.fail(`${label} is a clock, and connecting clocks is not supported`);
  const fromOutside = Number(KINDS_THAT_GIVE.includes(terminal.kind)) - Number(KINDS_THAT_TAKE.includes(terminal.kind));
  return { part, terminal, label, direction: part === system ? -fromOutside : fromOutside };
}

/** All references to a signal dictionary share its entries. */
function entryBehind({ part, terminal: { name, unit } }: End, connection: Element): Terminal | undefined {
  if (part.kind !== 'dictionary') return undefined;
  const entry = part.entries.get(name);
  if (!entry) connection.fail(`the signal dictionary has no entry "${name}"`, suggest(name, part.entries.keys()));
  if (unit && unit !== entry.unit) {
    connection.fail(`"${name}" is in ${unit}, but a unit other than its dictionary entry's is not supported`);
  }
  return entry;
}

/** What reaches a terminal through its connections. */
export interface Supply {
  /** The FMU variable at the far end, and what happens to its values on the way. */
  origin?: NonNullable<Terminal['fmu']>;
  steps: Step[];
  /** From a constant, or else from a parameter bound to a system connector on the way. */
  value?: Value;
  /** Of that parameter's binding. */
  rank?: Rank;
  /** What the terminal holds, with the gaps filled from its connections. */
  quantity: Quantity;
}

export function supplyOf(destination: Terminal, warn: Warn): Supply {
  const { terminals, connections } = chainTo(destination);
  const quantities = inferQuantities(terminals, connections);
  const hops = connections.map((connection, i) => stepsBetween(quantities[i], quantities[i + 1], connection, warn));
  const origin = terminals[0].fmu;
  const bound = prevailingBinding(terminals);
  let value: Value | undefined;
  let rank: Rank | undefined;
  if (origin?.variable.variability === 'constant' && origin.variable.start) {
    const { start, dimensions } = origin.variable;
    value = applySteps(dimensions.length === 0 ? start[0] : [...start], hops.flat());
  } else if (bound >= 0) {
    rank = terminals[bound].bound!.rank;
    value = applySteps(terminals[bound].bound!.valueFor(quantities[bound]), hops.slice(bound).flat());
  }
  return { origin, steps: hops.flat(), value, rank, quantity: quantities[terminals.length - 1] };
}

/** The index of the farthest terminal whose binding no nearer one outranks, or -1. */
function prevailingBinding(terminals: readonly Terminal[]): number {
  return terminals.findIndex(
    ({ bound }, i) => bound && !terminals.slice(i + 1).some((nearer) => outranks(nearer.bound?.rank, bound.rank)),
  );
}

/** `connections[i]` leads from `terminals[i]` to the next terminal. */
function chainTo(destination: Terminal): { terminals: Terminal[]; connections: Element[] } {
  const terminals = [destination];
  const connections: Element[] = [];
  for (let feed = destination.feed; feed; feed = feed.from.feed) {
    if (terminals.includes(feed.from)) feed.connection.fail(`"${feed.from.name}" is its own source`);
    terminals.unshift(feed.from);
    connections.unshift(feed.connection);
  }
  return { terminals, connections };
}

/** A system's connector that leaves its type or unit open takes them from inside, or failing that from outside. */
function inferQuantities(terminals: readonly Terminal[], connections: readonly Element[]): Quantity[] {
  const quantities: Quantity[] = [...terminals];
  const inherit = (i: number, neighbour: number) => {
    const [own, other] = [quantities[i], quantities[neighbour]];
    if (terminals[i].fmu) return;
    const keepsUnit = own.unit || connections[Math.min(i, neighbour)].flag('suppressUnitConversion');
    const { unit, baseUnit } = keepsUnit ? own : other;
    const isRelative = own.isRelative || other.isRelative;
    const [family, items] = [own.family ?? other.family, own.items ?? other.items];
    quantities[i] = { name: own.name, family, items, unit, baseUnit, isRelative };
  };
  for (let i = terminals.length - 2; i >= 0; i--) if (KINDS_THAT_TAKE.includes(terminals[i].kind)) inherit(i, i + 1);
  for (let i = 1; i < terminals.length; i++) inherit(i, i - 1);
  return quantities;
}
