/** Emits 1, 2, 3, ... on `out`, every `period` from `first`, at most `count` times. Ignores its input. */
export class Ticker {
  sent = 0;
  init({ parameters }) {
    Object.assign(this, { period: 1, first: 0, count: Infinity, ...parameters });
    return { inputs: ['in'], outputs: ['out'] };
  }
  getNextInternalEventTime() {
    return this.sent < this.count ? this.first + this.sent * this.period : Infinity;
  }
  processInternalEvent() {
    this.sent++;
  }
  getOutputEvent() {
    return this.sent;
  }
  processExternalEvent() {}
}

/** Passes each input on after `delay`, at most `count` times, and declares `lookahead`. */
export class Relay {
  queue = [];
  init({ parameters }) {
    Object.assign(this, { delay: 0, count: Infinity, ...parameters });
    return {
      inputs: [parameters.input ?? 'in'],
      outputs: [parameters.output ?? 'out'],
      lookahead: parameters.lookahead,
    };
  }
  getNextInternalEventTime() {
    return this.queue[0]?.time ?? Infinity;
  }
  processInternalEvent() {
    this.value = this.queue.shift().value;
  }
  getOutputEvent() {
    return this.value;
  }
  processExternalEvent(value, time) {
    if (this.count-- > 0) this.queue.push({ time: time + this.delay, value });
  }
}

/** Each class as the text of a module, for scenario files. */
export const sources = {
  'ticker.ts': `export default ${Ticker}`,
  'relay.ts': `export default ${Relay}`,
};

/** The text of a module whose model is a Ticker that also runs `statements` in each internal event. */
export const tickerThat = (statements) =>
  `import * as fs from 'node:fs';\n${Ticker}\nexport default class extends Ticker {\n  processInternalEvent(time) {\n    ${statements};\n    super.processInternalEvent();\n  }\n}\n`;

export const schedule = (...events) => ({
  plugin: 'schedule',
  events: events.map(([at, value, port = 'out']) => ({ at, port, value })),
});
