import type { ResultFolder } from '../../results/folder.js';
import { Output } from '../../results/output.js';
import type { RunSummary } from '../../results/summary.js';
import type { Plan } from '../../scenario/plan.js';
import type { Wiring } from '../../scenario/wiring.js';
import type { RunContext } from '../context.js';
import type { Observer } from './observer.js';

/** Keeps the results: the rows, run.json and the report. Making one takes the folder, and ends its earlier results. */
export class Recording implements Observer {
  /** The kernel writes to it directly, since a run may record millions of events a second. */
  readonly output: Output;

  constructor(
    private readonly context: RunContext,
    plan: Plan,
    { recorded, channels }: Pick<Wiring, 'recorded' | 'channels'>,
    private readonly folder: ResultFolder | undefined,
  ) {
    const { options, log } = context;
    this.output = new Output({
      ticksPerSecond: plan.ticksPerSecond,
      recorded,
      columns: channels.map(({ column }) => column),
      format: options.format ?? plan.defaultFormat,
      descriptor: folder?.open() ?? options.descriptor,
      onEvent: options.onEvent,
      warn: log.warn,
    });
  }

  begin(describe: () => RunSummary): void {
    if (!this.folder) return;
    this.folder.writeSummary(describe());
    // The header, in case the first call of a model never returns.
    this.output.flush();
  }

  progress(): void {
    this.output.flush();
  }

  async end(summary: RunSummary): Promise<void> {
    const { folder } = this;
    if (!folder) return;
    this.save(summary);
    await folder.compact(summary).finally(() => folder.close());
    if (!this.context.options.report) return;
    const { writeReport } = await import('../../results/report/index.js');
    await writeReport(folder.path);
  }

  /** What can be done of `end` while the process exits. */
  abandon(summary: RunSummary): void {
    this.save(summary);
    this.folder?.close();
  }

  private save(summary: RunSummary): void {
    const { folder, context } = this;
    if (!folder) return;
    context.cancellation.attempt(() => this.output.finish());
    context.cancellation.attempt(() => folder.writeSummary(summary));
  }
}
