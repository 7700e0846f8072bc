import { atomic } from 'simgate';

/** Opens and closes the valve in turn. */
export default atomic({
  parameters: { switchTimes: [] as number[] },
  outputs: { valve: 'boolean' },
  state: { switches: 0 },
  timeAdvance: ({ switches }, { parameters, time }) => (parameters.switchTimes[switches] ?? Infinity) - time,
  output: ({ switches }, { emit }) => emit('valve', switches % 2 === 0),
  internal: (state) => state.switches++,
});
