import { RunError } from '../../protocol/errors.js';
import type { MemberService } from '../../protocol/system.js';
import type { FmuHost, OpenOptions } from '../instance/instance.js';
import { blamingTheFile, loaderOf, type InstanceLoader, type LoadedInstance, type Report } from '../instance/load.js';
import { arraysIn, copyArrays, type Loaded, type NumberArray, type Reply, type Request } from './requests.js';

/** In a member's own process: opens its FMU for the `openFmu` of its system. */
export async function serveFmu(path: string, host: FmuHost, options: OpenOptions = {}): Promise<MemberService> {
  return new FmuService(await blamingTheFile(() => loaderOf(path, host, options)));
}

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** Ends a call that failed. The proxy's own `report` makes the error. */
const REPORTED = new Error('the call failed');

class FmuService implements MemberService {
  private readonly instances: (LoadedInstance & { methods: string[] })[] = [];
  private readonly prepared: { run(): void; arrays: NumberArray[] }[] = [];
  private readonly undisposed = new Set<LoadedInstance>();
  private reports: Reply['reports'] = [];

  constructor(private readonly loader: InstanceLoader) {}

  async call(request: unknown): Promise<Reply> {
    const reply: Reply = { reports: (this.reports = []) };
    try {
      reply.result = await this.carryOut(request as Request, reply);
    } catch (error) {
      if (error !== REPORTED) throw error;
    }
    return reply;
  }

  /** What its system left open, because the run was cut short. */
  close(): void {
    for (const { native } of this.undisposed) {
      try {
        native.close();
      } catch {
        // The run has failed already.
      }
    }
  }

  private carryOut(request: Request, reply: Reply): unknown {
    switch (request.kind) {
      case 'describe':
        return this.loader.description;
      case 'load':
        return this.load(request);
      case 'method': {
        const { native, methods } = this.instances[request.instance];
        if (!methods.includes(request.name)) throw new RunError(`an FMU has no call "${request.name}"`);
        reply.arrays = arraysIn(request.args);
        return (native as unknown as Methods)[request.name](...request.args);
      }
      case 'prepare': {
        const native = this.instances[request.instance].native as unknown as Methods;
        const run = native.prepare(request.plan, request.parts) as () => void;
        return this.prepared.push({ run, arrays: arraysIn(request.parts) }) - 1;
      }
      case 'run': {
        const { run, arrays } = this.prepared[request.prepared];
        copyArrays(request.arrays, (reply.arrays = arrays));
        return run();
      }
      case 'dispose':
        this.undisposed.delete(this.instances[request.instance]);
        return this.instances[request.instance].dispose();
    }
  }

  private async load({ interfaceKind, options }: Extract<Request, { kind: 'load' }>): Promise<Loaded> {
    const loaded = await this.loader.load(interfaceKind, options, this.report);
    const methods = Object.getOwnPropertyNames(Object.getPrototypeOf(loaded.native)).filter(
      (name) => name !== 'constructor',
    );
    const instance = this.instances.push({ ...loaded, methods }) - 1;
    this.undisposed.add(this.instances[instance]);
    return { instance, methods };
  }

  private readonly report: Report = (messages, failure) => {
    this.reports.push([messages, failure]);
    if (failure !== undefined) throw REPORTED;
  };
}
