import { hybrid } from 'simgate';

const depthInStair = ({ x, y }: { x: number; y: number }) => Math.floor(11 - x) - y;

/** A ball that bounces down stairs. While they touch, the stair acts on it as a stiff, damped spring. */
export default hybrid({
  parameters: { solver: 'rk45' as const, tolerance: 1e-10 },
  outputs: { x: 'number', y: 'number', contact: 'boolean' },
  state: { x: 0.575, y: 10.5, vx: 0.5, vy: 0, touches: false },
  derivatives: {
    x: ({ vx }) => vx,
    y: ({ vy }) => vy,
    vx: ({ vx }) => -0.1 * vx,
    vy: (ball) => -9.80665 - 0.1 * ball.vy + (ball.touches ? 100_000 * depthInStair(ball) - 30 * ball.vy : 0),
  },
  signals: { x: ({ x }) => x, y: ({ y }) => y },
  period: '20ms',
  guards: {
    lands: { when: depthInStair, fire: (ball, { emit }) => emit('contact', (ball.touches = true)) },
    leaves: {
      when: (ball) => ball.touches && depthInStair(ball) <= 0,
      fire: (ball, { emit }) => emit('contact', (ball.touches = false)),
    },
  },
  solver: ({ solver }) => solver,
  tolerance: ({ tolerance }) => tolerance,
});
