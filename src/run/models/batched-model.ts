import type { Answer, Batch, Call, Input } from '../../protocol/calls.js';
import type { SimgateError } from '../../protocol/errors.js';
import { toTime } from '../../protocol/time.js';
import type { WatchedModel } from './watched-model.js';

/** A bundle between two batched models. */
export interface Feed {
  readonly sender: BatchedModel;
  readonly receiver: BatchedModel;
  readonly output: number;
  readonly input: number;
  readonly link: number;
  readonly delay: number;
  /** Among the feeds of its receiver: the order in which the kernel would deliver those of one tick. */
  readonly rank: number;
}

/** No further batch is asked for while this much waits for the kernel. An event, an output and 256 bytes are 1 each. */
const MOST_WAITING = 8192;
/** A batch that is open at the end gets this long, so that its model can still be closed in good order. */
const CLOSING_MILLISECONDS = 1000;

/**
 * A model of a family whose inputs, if any, are all bundles from other such models, and that is on no cycle. Its events
 * follow from theirs alone, so it takes many in one round trip, and hands its bundles on at once. The kernel then gets
 * the answers one by one, in its own order and time.
 */
export class BatchedModel implements WatchedModel {
  readonly canRunAhead = false;
  readonly incoming: Feed[] = [];
  /** By output. */
  readonly outgoing = new Map<number, Feed>();
  onAnswer: () => void = () => {};
  onLost: WatchedModel['onLost'] = () => {};

  private state: 'new' | 'working' | 'idle' | 'ended' = 'new';
  private lastTick = -Infinity;
  /** All its events before this tick have been taken. */
  private reached = -Infinity;
  private arrivals: { tick: number; rank: number; input: Input }[] = [];
  private readonly answers: Answer[] = [];
  private taken = 0;
  private waiting = 0;
  private isAsked = false;
  private onIdle: () => void = () => {};

  constructor(
    private readonly process: WatchedModel,
    private readonly ticksPerUnit: number,
  ) {
    process.onAnswer = () => this.accept(process.takeAnswer()!);
    process.onLost = (error, hadOpenRequest) => this.onLost(error, hadOpenRequest);
  }

  get roundTrips(): number {
    return this.process.roundTrips;
  }

  get busyMilliseconds(): number {
    return this.process.busyMilliseconds;
  }

  workThrough(tick: number): void {
    this.lastTick = tick;
    this.proceed();
  }

  /** The first request connects it. Each later one is for its next event, and has been made or will be. */
  send(calls: readonly Call[]): void {
    this.isAsked = true;
    if (this.state !== 'new') return;
    this.state = 'working';
    this.process.send(calls);
  }

  takeAnswer(): Answer | undefined {
    const { answers } = this;
    if (!this.isAsked || this.taken === answers.length) return undefined;
    const answer = answers[this.taken++];
    this.isAsked = false;
    this.waiting -= weightOf(answer);
    if (2 * this.taken >= answers.length) {
      answers.splice(0, this.taken);
      this.taken = 0;
    }
    this.proceed();
    return answer;
  }

  async close(): Promise<SimgateError | undefined> {
    this.lastTick = -Infinity;
    if (this.state === 'working') {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.onIdle = resolve), CLOSING_MILLISECONDS)));
      clearTimeout(timer);
    }
    return this.process.close();
  }

  private proceed(): void {
    if (this.state !== 'idle' || this.waiting >= MOST_WAITING) return;
    let limitTick = this.lastTick + 1;
    for (const { sender, delay } of this.incoming) limitTick = Math.min(limitTick, sender.reached + delay);
    if (limitTick <= this.reached) return;
    const safe = this.arrivals.filter(({ tick }) => tick < limitTick);
    this.arrivals = this.arrivals.filter(({ tick }) => tick >= limitTick);
    if (this.incoming.length > 1) safe.sort((a, b) => a.tick - b.tick || a.rank - b.rank);
    this.state = 'working';
    this.process.send([{ kind: 'runBatch', limitTick, inputs: safe.map(({ input }) => input) }]);
  }

  private accept(answer: Answer): void {
    const { batch, failure } = answer;
    this.state = failure ? 'ended' : 'idle';
    if (batch) this.acceptBatch(batch);
    if (failure || !batch) this.keep({ ...answer, outputs: [] });
    this.onIdle();
    this.proceed();
    for (const { receiver } of this.outgoing.values()) receiver.proceed();
    if (this.isAsked) this.onAnswer();
  }

  private acceptBatch({ events, reachedTick }: Batch): void {
    this.reached = reachedTick;
    for (const { tick, outputs, nextTime } of events) {
      this.keep({ outputs, nextTime, warnings: [] });
      for (const { port, value } of outputs) {
        const feed = this.outgoing.get(port);
        if (feed === undefined) continue;
        const { receiver, input, link, delay, rank } = feed;
        const time = toTime(tick + delay, receiver.ticksPerUnit);
        receiver.arrivals.push({ tick: tick + delay, rank, input: { value, time, port: input, link } });
      }
    }
  }

  private keep(answer: Answer): void {
    this.answers.push(answer);
    this.waiting += weightOf(answer);
  }
}

function weightOf({ outputs }: Answer): number {
  let weight = 1 + outputs.length;
  for (const { value } of outputs) if (value instanceof Uint8Array) weight += value.length >> 8;
  return weight;
}
