import { RunError } from '../../protocol/errors.js';
import type { ModelDescription, VariableType } from '../description/types.js';
import type { InstanceOptions, LogLevel } from './instance.js';
import type { NativeMessage, NativeOptions } from './native.js';

const MOST_MESSAGES_IN_ERROR = 8;
const TYPES_BY_LETTER: Record<string, readonly VariableType[]> = {
  r: ['Float64'],
  i: ['Int32', 'Enumeration'],
  b: ['Boolean'],
  s: ['String'],
};

/** Passes an FMU's messages to `log`, or puts them into the error of the call that they explain. */
export function reporter(description: ModelDescription, log: InstanceOptions['log']): NativeOptions['report'] {
  const withNames = variableNamer(description);
  return (messages, failure) => {
    const said = messages
      .map(({ status, text }) => ({ status, text: withNames(text).trim() }))
      .filter(({ text }) => text);
    const explanation = failure === undefined ? new Set<NativeMessage>() : explanationAmong(said);
    for (const message of said) if (!explanation.has(message)) log(levelOf(message), message.text);
    if (failure === undefined) return;
    const lines = [...explanation].map(({ text }) => text);
    throw new RunError(
      lines.length === 0 ? failure : `${failure}:${lines.length === 1 ? ' ' : '\n'}${lines.join('\n')}`,
    );
  };
}

function explanationAmong(messages: readonly NativeMessage[]): Set<NativeMessage> {
  const faults = messages.filter((message) => levelOf(message) !== 'info');
  return new Set((faults.length > 0 ? faults : messages).slice(-MOST_MESSAGES_IN_ERROR));
}

/** Discard is only a warning, since the caller can try something else. */
function levelOf({ status }: NativeMessage): LogLevel {
  return status === 0 ? 'info' : status <= 2 ? 'warning' : 'error';
}

/** A message names a variable as #r12#, in FMI 3 as #12#, and writes # itself twice. */
function variableNamer({ fmiVersion, variables }: ModelDescription): (text: string) => string {
  const hasType = (letter: string, type: VariableType): boolean =>
    letter === '' || TYPES_BY_LETTER[letter].includes(type);
  const find = (letter: string, reference: number): string | undefined =>
    variables.find((v) => v.valueReference === reference && !v.aliasOf && hasType(letter, v.type))?.name;
  return (text) =>
    text.replace(
      fmiVersion === 3 ? /##|#()(\d+)#/g : /##|#([ribs])(\d+)#/g,
      (whole, letter?: string, reference?: string) =>
        letter === undefined ? '#' : (find(letter, Number(reference)) ?? whole),
    );
}
