// Measures how FMUs answer to their inputs, with no need of saved state. At the start of a step, the inputs move from
// their present values toward those of the step one at a time, and the FMUs creep on after each.
import type { Connection } from './connection.js';
import type { Member } from './member.js';

/** What moves through time as one: a co-simulation FMU, or a cluster of model-exchange ones. */
export interface Unit {
  readonly members: readonly Member[];
  /** Begins a probe. Undefined if the unit cannot take steps of any length. */
  startCreeping(): Creep | undefined;
}

/** Lets this many ticks pass, and returns the members' taps and then any other numbers. Undefined if it cannot. */
export type Creep = (ticks: number) => number[] | undefined;

/** By tap of a unit: how it follows a unit step of one input. Rates are per tick. */
export interface Response {
  /** At once. */
  jumps: Float64Array;
  /** Its slope just after. */
  slopes: Float64Array;
  /** The rate at which that slope dies away. */
  decays: Float64Array;
  /** The fastest such rate of anything that is read off the unit. */
  settlingRate: number;
}

export interface Probing {
  /** An input that told nothing has none. */
  responses: Map<Connection, Response>;
  /** The ticks of the step that have passed. */
  ticks: number;
  /** By input that was changed: the integral of that change over those ticks. */
  excesses: Map<Connection, number>;
  /** The last two readings. */
  last: number[][];
}

/** Each creep is this share of the step, or less if there are many inputs. */
const CREEP_SHARE = 1e-4;
const ROUND_OFF = 16 * Number.EPSILON;
/** A slope that grows or vanishes more than this from one creep to the next is noise, or an FMU's own time steps. */
const PLAUSIBLE_RATIO = { least: 0.05, most: 1.05 };

/** `changes` says how far to move each input. Leaves the inputs changed. */
export function probe(creep: Creep, changes: ReadonlyMap<Connection, number>, stepTicks: number): Probing {
  const probing: Probing = { responses: new Map(), ticks: 0, excesses: new Map(), last: [] };
  const ticks = stepTicks * Math.min(CREEP_SHARE, 1e-3 / changes.size);
  const creepThrice = (): number[][] | undefined => {
    const readings: number[][] = [];
    while (readings.length < 3) {
      const reading = creep(ticks);
      if (!reading) return undefined;
      probing.ticks += ticks;
      readings.push(reading);
    }
    return readings;
  };
  const changedAt = new Map<Connection, number>();
  let before = creepThrice();
  for (const [connection, change] of changes) {
    if (!before) break;
    connection.write(connection.value + change);
    changedAt.set(connection, probing.ticks);
    const after = creepThrice();
    if (after) probing.responses.set(connection, responseOf([...before, ...after], change, ticks));
    before = after;
    probing.last = after?.slice(1) ?? [];
  }
  for (const [connection, at] of changedAt) {
    probing.excesses.set(connection, changes.get(connection)! * (probing.ticks - at));
  }
  return probing;
}

/** Whether the whole rest of the step has moved a number that follows an input as far as one creep did. */
export function countsCalls({ responses, last: [earlier, later] }: Probing, afterStep: readonly number[]): boolean {
  if (!later) return false;
  return afterStep.some((value, i) => {
    const rise = later[i] - earlier[i];
    const isAlike = Math.abs(value - later[i] - rise) < 0.1 * Math.abs(rise);
    return isAlike && [...responses.values()].some(({ slopes }) => slopes[i] !== 0);
  });
}

/** From three readings before the change and three after it. */
function responseOf(readings: number[][], change: number, ticks: number): Response {
  const vector = (): Float64Array => new Float64Array(readings[0].length);
  const response = { jumps: vector(), slopes: vector(), decays: vector(), settlingRate: 0 };
  readings[0].forEach((level, i) => {
    const rise = (k: number): number => readings[k][i] - readings[k - 1][i];
    const [first, second, third] = [1, 2, 3].map((k) => rise(2 + k) - rise(2) - k * (rise(2) - rise(1)));
    response.jumps[i] = (first - second) / change;
    const noise = ROUND_OFF * Math.abs(level);
    const ratio = third / second;
    if (Math.abs(second) <= 4 * noise || !(ratio > PLAUSIBLE_RATIO.least && ratio < PLAUSIBLE_RATIO.most)) return;
    response.slopes[i] = second / change / ticks;
    response.decays[i] = Math.max(0, Math.log(Math.abs(second) / (Math.abs(third) + noise))) / ticks;
    response.settlingRate = Math.max(response.settlingRate, response.decays[i]);
  });
  return response;
}
