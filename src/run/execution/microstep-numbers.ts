import type { Recorder } from '../../kernel/router.js';
import type { Value } from '../../protocol/values.js';

/** The kernel's stages leave wide gaps between microsteps. For the results, those after the first gap count on by one. */
export class MicrostepNumbers implements Recorder {
  private tick = NaN;
  private microstep = 0;
  private shown = 0;

  constructor(
    private readonly output: Recorder,
    private readonly maxMicrosteps: number,
  ) {}

  record(tick: number, microstep: number, channel: number, value: Value): void {
    if (tick !== this.tick) this.microstep = this.shown = 0;
    if (microstep !== this.microstep) this.shown = microstep <= this.maxMicrosteps ? microstep : this.shown + 1;
    this.tick = tick;
    this.microstep = microstep;
    this.output.record(tick, this.shown, channel, value);
  }

  reach(tick: number): void {
    this.output.reach?.(tick);
  }
}
