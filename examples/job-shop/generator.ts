import { atomic } from 'simgate';

export default atomic({
  parameters: { meanGap: 1 },
  outputs: { job: 'integer' },
  state: { count: 0 },
  timeAdvance: (_, { parameters, random }) => random.exponential(parameters.meanGap),
  output: (state, { emit }) => emit('job', state.count),
  internal: (state) => state.count++,
});
