// A third party's plugin with `systems`. Each model gives y = gain * u + slope * t, every second.
import { accessSync } from 'node:fs';
import { definePlugin, InputError } from 'simgate';

const COMBINE = {
  sum: (values) => values.reduce((a, b) => a + b),
  mean: (values) => COMBINE.sum(values) / values.length,
  min: (values) => Math.min(...values),
  max: (values) => Math.max(...values),
};

const portsOf = ({ takes, gives, discrete }) => ({
  inputs: [{ name: 'u', type: 'number', continuous: !discrete, unit: takes }],
  outputs: [{ name: 'y', type: 'number', continuous: !discrete, unit: gives }],
});

/** The part that can run in a process of its own. */
function amplifier({ gain = 1, slope = 0, failAt, crashAt, hangAt, chatty }) {
  let hasSpoken = false;
  return ({ u, time }) => {
    if (chatty && !hasSpoken) console.log(`I am ${process.pid}`);
    hasSpoken = true;
    if (time === failAt) throw new Error('it broke');
    if (time === crashAt) process.kill(process.pid, 'SIGKILL');
    if (time === hangAt) console.log('hanging');
    if (time === hangAt) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    return gain * u + slope * time;
  };
}

class Gains {
  activeMember = 0;
  next = 0;

  constructor(members, links) {
    this.members = members.map(({ options, setup }) => ({
      gain: 1,
      u: 0,
      y: 0,
      ...options,
      amplify: setup.callMember ?? amplifier(options),
    }));
    this.links = links;
  }

  async init(contexts) {
    this.names = contexts.map(({ name }) => name);
    return this.members.map((member, i) => {
      this.activeMember = i;
      if (typeof member.gain !== 'number') throw new InputError('the gain is no number', { key: ['gain'] });
      if (member.tell) contexts[i].warn(`in ${this.names}; gets ${contexts[i].linkedInputs}`);
      return portsOf(member);
    });
  }

  getNextInternalEventTime() {
    return this.next;
  }

  processInternalEvent(time) {
    this.next++;
    // Enough sweeps for a chain in any order, and for a loop that contracts.
    for (let sweep = 0; sweep < 100; sweep++) this.members.forEach((_, i) => this.evaluate(i, time));
  }

  evaluate(index, time) {
    const member = this.members[(this.activeMember = index)];
    while (time === member.spinAt);
    const links = this.links.filter(({ to }) => to.member === index);
    const values = links.map(({ from, scale, offset }) => scale * this.members[from.member].y + offset);
    if (links.length > 0) member.u = COMBINE[links[0].combine ?? 'sum'](values);
    if (member.time === time && member.lastU === member.u) return;
    Object.assign(member, { time, lastU: member.u, y: member.amplify({ u: member.u, time }) });
  }

  collectOutputs(emit) {
    this.members.forEach(({ y }, i) => emit(i, y));
  }

  processExternalEvent(value, time, port) {
    this.members[this.names.indexOf(port.slice(0, -'.u'.length))].u = value;
  }

  linkErrors() {
    return this.links.map(({ to }) => this.members[to.member].error ?? 0);
  }

  close() {}
}

export default definePlugin({
  create(options, setup) {
    const alone = new Gains([{ options, setup }], []);
    return {
      init: async (context) => (await alone.init([context]))[0],
      getNextInternalEventTime: () => alone.next,
      processInternalEvent: (time) => alone.processInternalEvent(time),
      collectOutputs: (emit) => alone.collectOutputs(emit),
      processExternalEvent: (value, time, port) => alone.processExternalEvent(value, time, `${setup.name}.${port}`),
    };
  },
  systems: {
    async joinablePorts({ options, setup }) {
      if (options.file) accessSync(setup.resolvePath(options.file));
      return options.aloof || options.discrete
        ? { inputs: [], outputs: [], held: options.held }
        : { ...portsOf(options), hasPartInSystem: 'spinAt' in options };
    },
    serve: ({ options }) => ({ call: amplifier(options), close() {} }),
    create: (members, links) => new Gains(members, links),
  },
});
