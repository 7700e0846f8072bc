import { stepped } from 'simgate';

export default stepped({
  inputs: { voltage: { type: 'number', unit: 'pu', initial: 1 } },
  outputs: { reading: { type: 'number', unit: 'pu' } },
  period: '3min',
  offset: '1min',
  step: (_, { voltage }, { emit }) => emit('reading', voltage),
});
