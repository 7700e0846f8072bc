import { existsSync } from 'node:fs';
import { verifyPlugin, type Conformance } from '../conformance/index.js';
import type { Command } from '../protocol/definition.js';
import { InputError, RunError } from '../protocol/errors.js';
import { parseDuration } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { Isolation } from '../run/models/isolation.js';
import { ModelFactory } from '../run/models/factory.js';
import { loadPlan } from '../scenario/load.js';
import { parseAssignment } from './overrides.js';

export interface VerifyFlags {
  set?: string[];
  send?: string[];
  stop: string;
  timeout: string;
}

/** Beyond this, doubles no longer count nanoseconds. */
const LATEST_STOP = 2 ** 51 / 1e9;

export async function verifyAction(words: readonly string[], flags: VerifyFlags): Promise<void> {
  const parameters = Object.fromEntries((flags.set ?? []).map((text) => assignment(text, 'set')));
  const samples = new Map<string, Value[]>();
  for (const [input, value] of (flags.send ?? []).map((text) => assignment(text, 'send'))) {
    samples.set(input, [...(samples.get(input) ?? []), value]);
  }
  const [stop, timeout] = [seconds(flags.stop, 'stop'), seconds(flags.timeout, 'timeout')];
  if (stop > LATEST_STOP) throw new InputError('--stop: a plugin is checked over at most 26 days');

  const factory = new ModelFactory({ warn: () => {}, log: () => {} });
  try {
    const isModule = words.length === 1 && /\.[cm]?ts$/.test(words[0]);
    const command = isModule ? await commandOfModule(words[0], parameters, factory) : { command: words };
    report(await verifyPlugin({ command, parameters, samples, stop, timeout }));
  } finally {
    await factory.close();
  }
}

function assignment(text: string, flag: string): [string, Value] {
  if (text.indexOf('=') < 1) throw new InputError(`--${flag}: "${text}" has no value`, { hint: 'Write NAME=VALUE.' });
  return parseAssignment(text);
}

function seconds(text: string, flag: string): number {
  const time = parseDuration(text);
  if (time === undefined || time <= 0) throw new InputError(`--${flag}: "${text}" is not a time above 0`);
  return time;
}

/** The process that `isolate: true` would start for it. */
async function commandOfModule(
  module: string,
  parameters: Record<string, Value>,
  factory: ModelFactory,
): Promise<Command> {
  if (!existsSync(module)) throw new InputError(`there is no file ${module}`);
  const scenario = { stop: 1, models: { model: { plugin: 'ts', module, parameters } } };
  const { models } = await loadPlan(scenario, {}, factory.loadTools);
  if (models.length !== 1) throw new InputError(`${module} is a group`, { hint: 'Check its members one by one.' });
  return new Isolation(factory.temporaryFolder()).prepare(models[0], 1);
}

function report({ verdicts, untried }: Conformance): void {
  const width = Math.max(...verdicts.map(({ check }) => check.length));
  for (const { outcome, check, detail } of verdicts) {
    const heading = `${outcome.padEnd('skipped'.length)}  ${check.padEnd(width)}  `;
    console.log(heading + detail.replaceAll('\n', `\n${' '.repeat(heading.length)}`));
  }
  for (const input of untried) {
    console.error(`warning: "${input}" refused every value tried, so it is unchecked. Use --send '${input}=VALUE'.`);
  }
  const failed = verdicts.filter(({ outcome }) => outcome === 'FAILED').map(({ check }) => check);
  if (failed.length > 0) throw new RunError(`the plugin failed: ${failed.join(', ')}`);
}
