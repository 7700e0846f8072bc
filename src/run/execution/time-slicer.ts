import type { Kernel, Outcome, Stopwatch } from '../../kernel/kernel.js';

/** How long the kernel keeps the thread before signals and input get a turn. */
const SLICE_MILLISECONDS = 25;
/** The clock is read once a stride, which grows while strides take less than this. */
const STRIDE_MILLISECONDS = 0.5;
const LONGEST_STRIDE = 512;
/** About what timing one call adds to it. */
const TIMING_MILLISECONDS = 1e-4;
/** The part of the run that timing may take. With more, the compiler takes timing for part of the kernel's hot path. */
const TIMING_BUDGET = 0.002;

/** Runs a kernel in slices of wall-clock time, and estimates from samples which models that time went to. */
export class TimeSlicer implements Stopwatch {
  private stride = 1;
  private stridesToSample = 0;
  /** How many strides the current sample stands for. */
  private weight = 1;
  private turns = 0;
  private readonly sampled: Float64Array;
  private busy = 0;
  private agent = -1;
  private since = 0;

  /** `runner` is the kernel itself, or what wraps its `advance`. */
  constructor(
    private readonly kernel: Kernel,
    private readonly runner: Pick<Kernel, 'advance'>,
  ) {
    this.sampled = new Float64Array(kernel.agents.length);
  }

  runSlice(): Outcome {
    const { kernel } = this;
    const began = performance.now();
    for (let last = began; ;) {
      const isSample = this.stridesToSample-- <= 0;
      kernel.stopwatch = isSample ? this : undefined;
      const outcome = this.runner.advance(this.stride);
      if (isSample) this.turnTo(-1);
      const now = performance.now();
      const isQuick = now - last < STRIDE_MILLISECONDS;
      if (isSample) this.planNextSample(now - last);
      this.stride = isQuick ? Math.min(LONGEST_STRIDE, this.stride * 2) : Math.max(1, this.stride >> 2);
      this.busy += now - last;
      last = now;
      if (outcome !== 'paused' || now - began > SLICE_MILLISECONDS) return outcome;
    }
  }

  turnTo(agent: number): void {
    const now = performance.now();
    if (this.agent >= 0) this.sampled[this.agent] += (now - this.since) * this.weight;
    this.agent = agent;
    this.since = now;
    this.turns++;
  }

  private planNextSample(milliseconds: number): void {
    const timingShare = Math.min(1, (this.turns * TIMING_MILLISECONDS) / milliseconds);
    this.weight = Math.ceil(timingShare / TIMING_BUDGET);
    this.stridesToSample = this.weight - 1;
    this.turns = 0;
  }

  /** Seconds by agent. Together they are at most the time that the kernel had the thread. */
  shares(): number[] {
    const total = this.sampled.reduce((sum, share) => sum + share, 0);
    return Array.from(this.sampled, (share) => (share / 1000) * (total > this.busy ? this.busy / total : 1));
  }
}
