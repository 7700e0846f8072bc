// What an FMU's proxy asks of the process that has the FMU. It knows no method of NativeInstance but `prepare`.
import type { InterfaceKind } from '../instance/binary.js';
import type { LoadOptions } from '../instance/load.js';
import type { NativeMessage } from '../instance/native.js';

export type Request =
  | { kind: 'describe' }
  | { kind: 'load'; interfaceKind: InterfaceKind; options: LoadOptions }
  | { kind: 'method'; instance: number; name: string; args: unknown[] }
  | { kind: 'prepare'; instance: number; plan: string; parts: unknown }
  | { kind: 'run'; prepared: number; arrays: NumberArray[] }
  | { kind: 'dispose'; instance: number };

export interface Reply {
  result?: unknown;
  /** What the call's arrays hold afterwards. */
  arrays?: NumberArray[];
  /** The arguments of each call of `report`. A failure is the last, and has ended the call. */
  reports: [messages: NativeMessage[], failure: string | undefined][];
}

export interface Loaded {
  instance: number;
  methods: string[];
}

export type NumberArray = Float64Array | Uint32Array | Uint8Array;

/** The typed arrays within data, which a call may read or fill, each once and in an order that survives a copy. */
export function arraysIn(data: unknown): NumberArray[] {
  const found = new Set<NumberArray>();
  const visit = (item: unknown): void => {
    if (ArrayBuffer.isView(item)) found.add(item as NumberArray);
    else if (typeof item === 'object' && item !== null) Object.values(item).forEach(visit);
  };
  visit(data);
  return [...found];
}

export function copyArrays(from: readonly NumberArray[], to: readonly NumberArray[]): void {
  from.forEach((array, i) => to[i].set(array));
}
