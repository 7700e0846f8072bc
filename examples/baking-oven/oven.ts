import { hybrid, port } from 'simgate';

export interface Loaf {
  mass: number;
  temperature: number;
  cost: number;
  co2: number;
}

export default hybrid({
  parameters: { specificHeat: 1, transmittance: 0.1, power: 5, target: 40, waiting: 2, cooling: 3 },
  inputs: {
    dough: port<Loaf>('record'),
    ambient: { type: 'signal', unit: 'degC', initial: 20 },
    price: 'signal', // cost and CO2 for each unit of energy
    emission: 'signal',
  },
  outputs: {
    bread: port<Loaf>('record'),
    core: { type: 'signal', unit: 'degC' },
    demand: { type: 'number', continuous: false },
  },
  state: { phase: 'idle', until: Infinity, mass: 1, temperature: 20, cost: 0, co2: 0 },

  derivatives: {
    temperature({ phase, mass, temperature }, { parameters: p, inputs }) {
      if (phase === 'idle') return 0;
      const heat = phase === 'heating' ? p.power : p.transmittance * (inputs.ambient - temperature);
      return heat / (mass * p.specificHeat);
    },
    cost: ({ phase }, { parameters, inputs }) => (phase === 'heating' ? parameters.power * inputs.price : 0),
    co2: ({ phase }, { parameters, inputs }) => (phase === 'heating' ? parameters.power * inputs.emission : 0),
  },
  signals: {
    core: ({ temperature }) => temperature,
    demand: ({ phase }, { parameters }) => (phase === 'heating' ? parameters.power : 0),
  },
  period: 0.5,

  // Input event: an idle oven takes a loaf, and its continuous state jumps to the loaf's. A busy one drops it.
  external(oven, { dough: [loaf] }, { parameters, time }) {
    if (oven.phase === 'idle') Object.assign(oven, loaf, { phase: 'waiting', until: time + parameters.waiting });
  },

  // State event: the loaf is hot enough.
  guards: {
    baked: {
      when: ({ phase, temperature }, { parameters }) => phase === 'heating' && temperature >= parameters.target,
      fire(oven, { parameters, time }) {
        oven.phase = 'cooling';
        oven.until = time + parameters.cooling;
      },
    },
  },

  // Time events: the waiting or the cooling is over.
  timeAdvance: ({ until }, { time }) => until - time,
  internal(oven, { emit }) {
    const { phase, mass, temperature, cost, co2 } = oven;
    if (phase === 'cooling') emit('bread', { mass, temperature, cost, co2 });
    oven.phase = phase === 'waiting' ? 'heating' : 'idle';
    oven.until = Infinity;
  },
});
