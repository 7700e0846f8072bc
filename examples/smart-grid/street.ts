import { stepped } from 'simgate';

/** The study's figures, from the true voltages. */
export default stepped({
  parameters: { limit: 1.05 },
  inputs: { voltages: { type: 'list', unit: 'pu', initial: [] } },
  outputs: { highestVoltage: { type: 'number', unit: 'pu' }, timeOverLimit: { type: 'number', unit: 'min' } },
  state: { minutes: 0 },
  period: '3min',
  step(state, { voltages }, { parameters, period, emit }) {
    const highest = Math.max(...(voltages as number[]));
    emit('highestVoltage', highest);
    emit('timeOverLimit', state.minutes);
    if (highest > parameters.limit) state.minutes += period / 60;
  },
});
