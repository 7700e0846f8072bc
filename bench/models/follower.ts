import { stepped } from 'simgate';

/** As follower.py. */
export default stepped({
  inputs: { u: 'number' },
  outputs: { y: 'number' },
  parameters: { gain: 1 },
  state: {},
  period: 1,
  step: (_, { u = 0 }, { emit, parameters }) => emit('y', parameters.gain * u + 1),
});
