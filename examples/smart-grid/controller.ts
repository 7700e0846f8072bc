import { stepped } from 'simgate';

/**
 * Holds the street's highest voltage at a target by curtailing all panels alike, with integral action.
 * It goes by the latest reading of each meter, however old that is.
 */
export default stepped({
  parameters: { target: 1.045, gain: 10 },
  inputs: { readings: { type: 'record', unit: 'pu', initial: {} } },
  outputs: { share: 'number' },
  state: { share: 1 },
  period: '3min',
  offset: '2min',
  step(state, { readings }, { parameters: { target, gain }, emit }) {
    const highest = Math.max(1, ...(Object.values(readings) as number[]));
    state.share = Math.min(1, Math.max(0, state.share + gain * (target - highest)));
    emit('share', state.share);
  },
});
