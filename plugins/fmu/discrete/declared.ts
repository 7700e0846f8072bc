import { InputError, type KeyPath } from '../../../src/protocol/errors.js';
import type { Port } from '../../../src/protocol/plugin.js';
import type { Value } from '../../../src/protocol/values.js';
import type { ModelDescription } from '../../../src/fmi/index.js';
import type { DeclaredEvent } from '../options.js';
import type { DiscretePart, FmuView } from '../public.js';
import { portOf } from '../model/ports.js';
import type { NamedEvent } from './conditions.js';
import { Compiler, type Evaluate } from './expression.js';
import { findVariable, type Refuse } from './find-variable.js';

const refuseAt =
  (key: KeyPath): Refuse =>
  (message, hint) =>
    new InputError(message, { key, hint });

export function refuseOutputName(name: string, { variablesByName }: ModelDescription, key: KeyPath): void {
  if (variablesByName.get(name)?.causality !== 'output') return;
  throw new InputError(`"${name}" is an output of the FMU already`, { key, hint: 'Give this port a name of its own.' });
}

/** The discrete part that a scenario's `events` stand for. */
export function declaredPart(
  declared: readonly DeclaredEvent[],
  description: ModelDescription,
  warn: (message: string) => void,
): DiscretePart {
  const compilerAt = (key: KeyPath): Compiler => new Compiler(description, refuseAt(key), warn);

  /** Text is an expression, also inside a list or a record. */
  function compileValue(value: Value, key: KeyPath): Evaluate {
    if (typeof value === 'string') return compilerAt(key).value(value);
    if (typeof value !== 'object' || value instanceof Uint8Array) return () => value;
    if (!Array.isArray(value)) return compileRecord(value, key);
    const items = value.map((item, i) => compileValue(item, [...key, i]));
    return (fmu) => items.map((item) => item(fmu));
  }

  function compileRecord(record: Record<string, Value> = {}, key: KeyPath): (fmu: FmuView) => Record<string, Value> {
    const fields = Object.entries(record).map(([name, value]) => [name, compileValue(value, [...key, name])] as const);
    return (fmu) => Object.fromEntries(fields.map(([name, field]) => [name, field(fmu)]));
  }

  function compileEvent(event: DeclaredEvent, index: number): NamedEvent {
    const key = ['events', index];
    for (const name of Object.keys(event.emit ?? {})) refuseOutputName(name, description, [...key, 'emit', name]);
    for (const use of ['set', 'restart'] as const) {
      for (const name of Object.keys(event[use] ?? {}))
        findVariable(description, name, use, refuseAt([...key, use, name]));
    }
    const [emit, set, restart] = (['emit', 'set', 'restart'] as const).map((use) =>
      compileRecord(event[use], [...key, use]),
    );
    return {
      text: event.when,
      when: compilerAt([...key, 'when']).condition(event.when),
      run(fmu) {
        for (const [port, value] of Object.entries(emit(fmu))) fmu.emit(port, value);
        for (const [name, value] of Object.entries(set(fmu))) fmu.set(name, value);
        if (event.restart) fmu.restart(restart(fmu));
      },
    };
  }

  return { events: declared.map(compileEvent), outputs: portsOf(declared, description) };
}

/** A port that always carries one variable has its type and unit. */
function portsOf(declared: readonly DeclaredEvent[], { variablesByName }: ModelDescription): Port[] {
  const emissions = declared.flatMap(({ emit = {} }) => Object.entries(emit));
  return [...new Set(emissions.map(([name]) => name))].map((name) => {
    const [source, ...others] = new Set(emissions.filter(([port]) => port === name).map(([, value]) => value));
    const variable = others.length === 0 && typeof source === 'string' && variablesByName.get(source.trim());
    return variable ? { ...portOf(variable), name, continuous: false } : { name };
  });
}
