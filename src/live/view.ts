import { toTime } from '../protocol/time.js';
import type { Value } from '../protocol/values.js';
import { Channel, Store } from '../results/report/channel.js';
import { contentOf } from '../results/report/index.js';
import type { RecordedPort, RunSummary } from '../results/summary.js';
import { toJson } from '../results/text.js';
import type { Observer } from '../run/observers/observer.js';
import type { LiveServer } from './server.js';
import type { Update } from './update.js';

const UPDATE_MILLISECONDS = 500;
/** The most of the run's time that making updates may take. */
const UPDATE_SHARE = 0.1;

/** The report of a run that is under way. It thins its points as the report does, so its memory is bounded. */
export class LiveView implements Observer {
  private readonly channels: Channel[];
  private lastTime = -Infinity;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: LiveServer,
    recorded: readonly RecordedPort[],
    private readonly ticksPerSecond: number,
  ) {
    const store = new Store();
    this.channels = recorded.map((port) => new Channel(port, store));
  }

  begin(describe: () => RunSummary): void {
    const update = (): void => {
      clearTimeout(this.timer);
      if (!this.server.hasViewers) return;
      const began = performance.now();
      this.publish(describe());
      this.timer = setTimeout(
        update,
        Math.max(UPDATE_MILLISECONDS, (performance.now() - began) / UPDATE_SHARE),
      ).unref();
    };
    this.server.onViewer = update;
    update();
  }

  record(tick: number, column: number, value: Value): void {
    this.lastTime = toTime(tick, this.ticksPerSecond);
    this.channels[column].add(this.lastTime, toJson(value));
  }

  async end(summary: RunSummary): Promise<void> {
    if (this.server.hasViewers) this.publish(summary);
    await this.close();
  }

  close(): Promise<void> {
    clearTimeout(this.timer);
    this.server.onViewer = () => {};
    return this.server.close();
  }

  private publish(run: RunSummary): void {
    const lastTime = Math.max(run.start, this.lastTime);
    const { data, points } = contentOf(run, { channels: this.channels, lastTime, notes: [] });
    const update: Update = { data, points: Buffer.from(points).toString('base64') };
    this.server.publish(JSON.stringify(update), run.status !== 'running');
  }
}
