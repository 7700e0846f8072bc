import { hybrid } from 'simgate';

const flowOf = (tank: { open: boolean; volume: number }) => (tank.open ? 0.3 * tank.volume + 0.025 : 0);

export default hybrid({
  inputs: { valve: 'boolean' },
  outputs: { flow: { type: 'signal', unit: 'L/s' }, empty: 'boolean' },
  state: { open: false, volume: 7 },
  derivatives: { volume: (tank) => -flowOf(tank) },
  signals: { flow: flowOf },
  external: (tank, { valve }) => (tank.open = valve[valve.length - 1] && tank.volume > 0),
  guards: {
    empty: {
      when: (tank) => tank.volume <= 0,
      fire(tank, { emit }) {
        tank.open = false;
        emit('empty', true);
      },
    },
  },
  tolerance: 1e-10,
});
