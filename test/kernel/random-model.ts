/** A number that depends on all of a value, in order. It empties the value's lists, as a receiver may. */
function digest(value) {
  if (typeof value === 'number') return Math.round(value * 8);
  const entries = Object.entries(value);
  if (Array.isArray(value)) value.length = 0;
  return entries.reduce((sum, [key, item]) => (sum * 31 + parseInt(key.replace('.', ''), 36) + digest(item)) % 1e9, 1);
}

/**
 * A model whose every choice depends on everything that it has seen, in order. Its times are tenths of a second, so
 * ties are common and sums are inexact. It has zero delays, silent events, and several values on one port.
 */
export default class RandomModel {
  agenda = [];
  emitted = [];
  seen = 0;

  init({ parameters }) {
    this.state = parameters.salt;
    this.lookahead = parameters.lookahead;
    this.numbersOnly = parameters.numbersOnly;
    this.pause = parameters.pause ?? 0;
    if (!parameters.bags) this.collectOutputs = undefined;
    if (this.draw(4) > 0) this.plan(this.draw(3) / 10, 'pulse');
    return { inputs: ['a', 'b'], outputs: ['x', 'y'], lookahead: this.lookahead, confluent: parameters.confluent };
  }

  draw(choices) {
    this.state = (Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) + 0x9e3779b9) >>> 0;
    return (this.state >>> 8) % choices;
  }

  plan(time, kind) {
    const place = this.agenda.findIndex((entry) => entry.time > time + 0.01);
    this.agenda.splice(place < 0 ? this.agenda.length : place, 0, { time, kind });
  }

  getNextInternalEventTime() {
    return this.agenda[0]?.time ?? Infinity;
  }

  processInternalEvent(time) {
    // An injected delay, which must change nothing.
    if (this.pause && Math.random() < 0.1)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random() * this.pause);
    const { kind } = this.agenda.shift();
    if (kind === 'pulse') this.plan(time + (1 + this.draw(4)) / 10, 'pulse');
    const count = kind === 'silent' ? 0 : this.draw(this.collectOutputs ? 4 : 2);
    this.emitted = Array.from({ length: count }, () => [
      this.draw(2),
      this.draw(2) || this.numbersOnly ? this.draw(1000) : { seen: [this.seen] },
    ]);
  }

  getOutputEvent(port) {
    return this.emitted.find(([output]) => 'xy'[output] === port)?.[1];
  }

  collectOutputs(emit) {
    for (const [output, value] of this.emitted) emit(output, value);
  }

  processExternalEvent(value, time, port) {
    this.state = (this.state * 31 + digest(value) + (port === 'a' ? 7 : 0) + Math.round(time * 10)) >>> 0;
    // A few reactions an instant keep every cycle finite.
    this.reactions = time === this.lastInput ? this.reactions + 1 : 0;
    this.lastInput = time;
    this.seen++;
    if (this.reactions > 3 || this.agenda.length > 6) return;
    if (this.draw(4) === 0) this.plan(time + this.draw(2) / 10, 'silent');
    if (this.lookahead < Infinity && this.draw(4) > 0)
      this.plan(time + this.lookahead + Math.max(0, this.draw(4) - 2) / 10, 'reply');
  }
}
