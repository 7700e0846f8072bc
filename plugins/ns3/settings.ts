// Parameters on their way to a program, where src/settings.cpp applies them and sees that they take effect.
import { readFileSync } from 'node:fs';
import type { Value } from '../../src/protocol/values.js';
import { withHeaders } from '../sdk/cpp/host/files.js';
import { parameterFlags } from '../sdk/cpp/host/flags.js';
import type { Program } from './build.js';

type Parameters = Record<string, Value>;

/** How both forms of ns3::CommandLine::Parse begin in a table of symbols. */
const PARSE_SYMBOL = '_ZN3ns311CommandLine5Parse';

export const isAttribute = (name: string): boolean => name.includes('::');

export const only = (parameters: Parameters, keeps: (name: string) => boolean): Parameters =>
  Object.fromEntries(Object.entries(parameters).filter(([name]) => keeps(name)));

/** The variables that hand over all of a program's parameters, and those among them that it will not read. */
export function settingsEnvironment(all: Parameters, unread: Parameters): Record<string, string> {
  const list = (name: string, parameters: Parameters) =>
    parameterFlags(parameters).map((flag, i) => [`SIMGATE_NS3_${name}_${i}`, flag.slice('--'.length)] as const);
  return Object.fromEntries([...list('CHECK', all), ...list('APPLY', unread)]);
}

/** None if it has a CommandLine, which refuses what it does not know. Else those that it cannot be reading by hand. */
export function unreadBy(executable: string, program: Program | undefined, parameters: Parameters): Parameters {
  if (Object.keys(parameters).length === 0) return {};
  const binaries = [executable, ...(program?.libraries.filter((library) => library.includes('/')) ?? [])];
  if (binaries.some((file) => readFileSync(file).includes(PARSE_SYMBOL))) return {};
  const files = program ? withHeaders(program.sources, program.includes) : [executable];
  const texts = files.map((file) => readFileSync(file));
  const formsOf = (name: string) => (program ? [`--${name}`, `"${name}"`, `"${name}=`] : [name]);
  const isMentioned = (name: string) => texts.some((text) => formsOf(name).some((form) => text.includes(form)));
  return only(parameters, (name) => isAttribute(name) || !isMentioned(name));
}
