import { Cancellation, Interruption } from './cancellation.js';
import { RunLog } from './log.js';
import { ModelFactory } from './models/factory.js';
import type { HostOptions } from './options.js';

/** What all phases of one host's run share. */
export class RunContext {
  readonly began = performance.now();
  readonly cancellation = new Cancellation();
  readonly log: RunLog;
  readonly factory: ModelFactory;

  constructor(readonly options: HostOptions) {
    this.log = new RunLog(options.onWarning, options.onLog);
    this.factory = new ModelFactory(this.log);
    options.signal?.addEventListener('abort', this.interrupt);
    if (options.signal?.aborted) this.interrupt();
  }

  readonly interrupt = (): void => this.cancellation.cancel(new Interruption());

  async close(): Promise<void> {
    await this.factory.close();
    this.options.signal?.removeEventListener('abort', this.interrupt);
  }
}
