import type { Command, Setup } from '../../src/protocol/definition.js';
import { InputError, isSimgateError } from '../../src/protocol/errors.js';

/** The entries of one run, with sections, includes and variables resolved. */
export type Configuration = Map<string, string>;

/** OMNeT++ multiplies a seed set by its number of generators, in an int. */
const SEED_SETS = 2 ** 21;

/** Asks OMNeT++, which alone knows how it reads an ini file. `command` would start the run. */
export async function readConfiguration(
  command: string[],
  place: Pick<Command, 'cwd' | 'env'>,
  setup: Setup,
): Promise<Configuration> {
  let listing: string;
  try {
    listing = await setup.runTool([...command, '-q', 'runconfig'], place);
  } catch (error) {
    const reason = isSimgateError(error) && /<!> (?:Error: )?(.*)/s.exec(error.message)?.[1];
    if (!reason) throw error;
    throw new InputError(`OMNeT++ cannot start: ${reason.trim()}`, { key: ['ini'] });
  }
  const entries = [...listing.matchAll(/^\t(\S+) = (.*)$/gm)];
  // Of two entries with one key, the first holds.
  return new Map(entries.reverse().map(([, key, value]) => [key, value.trim()]));
}

/** Runs that share a seed set on their own share one here, and those that differ differ. */
export function seedSetOf(configuration: Configuration, run: number, setup: Setup): string {
  const own = configuration.get('seed-set') ?? String(run);
  const offset = setup.seed % SEED_SETS;
  // It may be an expression, which OMNeT++ evaluates.
  return /^\d+$/.test(own) ? String(offset + Number(own)) : `${offset}+(${own})`;
}

const IGNORED: Record<string, string> = {
  'scheduler-class': 'simgate keeps the time',
  'cpu-time-limit': 'wall-clock time never changes a result; use `timeout`',
  'real-time-limit': 'wall-clock time never changes a result; use `timeout`',
};
const SEQUENTIAL = /^"?((omnetpp::)?cSequential|simgate::)Scheduler"?$/;

export function warnOfIgnored(configuration: Configuration, setup: Setup): void {
  for (const [key, reason] of Object.entries(IGNORED)) {
    const value = configuration.get(key);
    if (value && !SEQUENTIAL.test(value)) setup.warn(`OMNeT++'s option ${key} has no effect, as ${reason}`);
  }
}
