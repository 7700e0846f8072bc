// PHOLD: tokens hop between processes, each held for a random time. A token is its own random generator, so the
// result does not depend on how a simulator orders ties. bench/native/phold.cpp and bench/peers/phold.py follow it.
import type { Description, InitContext, Plugin, Scenario, Value } from 'simgate';

export interface PholdShape {
  processes: number;
  /** The first processes start with one token each. */
  tokens: number;
  longestHold: number;
}

const NEIGHBOURS = [1, 37, 411, 3571];
const OUTPUTS = NEIGHBOURS.map((_, i) => `to${i}`);

/** `totals` grows as the scenario runs: the hops, and the sum of their tokens modulo 2^30. */
export function phold({ processes, tokens, longestHold }: PholdShape, stop: number) {
  const totals = { hops: 0, checksum: 0 };

  class Process implements Plugin {
    /** Pairs of a time and a token, the latest first. */
    private readonly held = [Infinity, 0];
    private count = 2;
    private leaving = 0;

    init({ name }: InitContext): Description {
      const index = Number(name.slice(1));
      if (index < tokens) this.processExternalEvent(index, 0);
      return { inputs: ['in'], outputs: OUTPUTS, lookahead: 1 };
    }
    getNextInternalEventTime(): number {
      return this.held[this.count - 2];
    }
    processInternalEvent(): void {
      this.leaving = this.held[this.count - 1] | 0;
      this.count -= 2;
      totals.hops++;
      totals.checksum = (totals.checksum + this.leaving) & 0x3fffffff;
    }
    collectOutputs(emit: (output: number, value: Value) => void): void {
      emit(this.leaving >> 28, this.leaving);
    }
    getOutputEvent(port: string): Value | undefined {
      return port === OUTPUTS[this.leaving >> 28] ? this.leaving : undefined;
    }
    processExternalEvent(value: Value, time: number): void {
      const { held } = this;
      const token = (Math.imul(value as number, 1103515245) + 12345) & 0x3fffffff;
      const due = time + 1 + ((token >> 8) % longestHold);
      if (held.length === this.count) held.push(0, 0);
      let place = this.count;
      for (; held[place - 2] < due; place -= 2) {
        held[place] = held[place - 2];
        held[place + 1] = held[place - 1];
      }
      held[place] = due;
      held[place + 1] = token;
      this.count += 2;
    }
  }

  const indices = Array.from({ length: processes }, (_, i) => i);
  const scenario: Scenario = {
    stop,
    models: { [`p{0..${processes - 1}}`]: { plugin: Process } },
    links: indices.flatMap((i) =>
      NEIGHBOURS.map((step, k) => ({ from: `p${i}.${OUTPUTS[k]}`, to: `p${(i + step) % processes}.in` })),
    ),
    record: [],
  };
  return { scenario, totals };
}
