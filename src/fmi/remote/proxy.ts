import type { ModelDescription } from '../description/types.js';
import type { InterfaceKind } from '../instance/binary.js';
import type { InstanceLoader, LoadedInstance, LoadOptions, Report } from '../instance/load.js';
import type { NativeInstance } from '../instance/native.js';
import { arraysIn, copyArrays, type Loaded, type NumberArray, type Reply, type Request } from './requests.js';

/** An FMU that `serveFmu` has opened in another process. Its instances behave as if they were here. */
export class FmuProxy implements InstanceLoader {
  readonly description: ModelDescription;

  constructor(private readonly send: (request: Request) => unknown) {
    this.description = (send({ kind: 'describe' }) as Reply).result as ModelDescription;
  }

  async load(interfaceKind: InterfaceKind, options: LoadOptions, report: Report): Promise<LoadedInstance> {
    const ask = (request: Request, ownArrays: readonly NumberArray[] = []): unknown => {
      const { result, arrays = [], reports } = this.send(request) as Reply;
      copyArrays(arrays, ownArrays);
      for (const [messages, failure] of reports) report(messages, failure);
      return result;
    };
    const { instance, methods } = ask({ kind: 'load', interfaceKind, options }) as Loaded;
    const native: Record<string, unknown> = {};
    for (const name of methods)
      native[name] = (...args: unknown[]) => ask({ kind: 'method', instance, name, args }, arraysIn(args));
    native.prepare = (plan: string, parts: unknown) => {
      const prepared = ask({ kind: 'prepare', instance, plan, parts: withoutFunctions(parts) }) as number;
      const arrays = arraysIn(parts);
      return () => void ask({ kind: 'run', prepared, arrays }, arrays);
    };
    const dispose = (): void => {
      try {
        ask({ kind: 'dispose', instance });
      } catch {
        // Its process is gone, and the host removes its folder.
      }
    };
    return { native: native as unknown as NativeInstance, dispose };
  }
}

function withoutFunctions(data: unknown): unknown {
  if (typeof data === 'function') return undefined;
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return data;
  if (Array.isArray(data)) return data.map(withoutFunctions);
  return Object.fromEntries(Object.entries(data).map(([name, field]) => [name, withoutFunctions(field)]));
}
