import { stepped } from 'simgate';

/** Solar panels, whose inverter feeds in the share of their power that it was last told to. */
export default stepped({
  parameters: { peak: 15 }, // kW at 1000 W/m2
  inputs: { sun: { type: 'number', unit: 'W/m2', initial: 0 }, share: { type: 'number', initial: 1 } },
  outputs: { power: { type: 'number', unit: 'kW' } },
  period: '3min',
  step: (_, { sun, share }, { parameters, emit }) => emit('power', (share * parameters.peak * sun) / 1000),
});
