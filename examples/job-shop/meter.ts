import { stepped } from 'simgate';

export default stepped({
  inputs: { job: 'integer' },
  outputs: { rate: { type: 'number', unit: '1/s' }, latest: 'integer' },
  period: '1min',
  offset: '1min',
  step(_, { job }, { received, period, emit }) {
    emit('rate', received.job.length / period);
    if (job !== undefined) emit('latest', job);
  },
});
