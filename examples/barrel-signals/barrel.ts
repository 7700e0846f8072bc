import { hybrid } from 'simgate';

export default hybrid({
  inputs: { flow: { type: 'signal', unit: 'L/s' }, abort: 'any', target: { type: 'number', unit: 'L' } },
  outputs: { filled: { type: 'number', unit: 'L' } },
  state: { volume: 0, target: 1, nextTarget: 1, abortAt: Infinity },
  derivatives: { volume: (_, { inputs }) => inputs.flow },
  guards: {
    full: {
      when: (barrel) => barrel.volume - barrel.target,
      fire(barrel, { emit }) {
        emit('filled', barrel.target);
        barrel.volume -= barrel.target;
        barrel.target = barrel.nextTarget;
      },
    },
  },
  external(barrel, { abort, target }, { time }) {
    if (abort.length > 0) barrel.abortAt = time + 0.01;
    barrel.nextTarget = target.at(-1) ?? barrel.nextTarget;
  },
  timeAdvance: ({ abortAt }, { time }) => abortAt - time,
  internal(barrel, { emit }) {
    emit('filled', barrel.volume);
    Object.assign(barrel, { volume: 0, target: barrel.nextTarget, abortAt: Infinity });
  },
});
