import { hybrid } from 'simgate';

export default hybrid({
  parameters: { height: 1, gravity: 9.81, restitution: 0.7, restSpeed: 0.01 },
  outputs: { height: { type: 'signal', unit: 'm' }, impact: { type: 'number', unit: 'm/s' } },
  state: ({ parameters }) => ({ height: parameters.height, velocity: 0, resting: false }),
  derivatives: {
    height: (ball) => ball.velocity,
    velocity: (ball, { parameters }) => (ball.resting ? 0 : -parameters.gravity),
  },
  signals: { height: (ball) => ball.height },
  period: '20ms',
  guards: {
    bounce: {
      when: (ball) => ball.height <= 0 && ball.velocity < 0,
      fire(ball, { parameters, emit }) {
        emit('impact', -ball.velocity);
        ball.resting = -ball.velocity < parameters.restSpeed;
        ball.velocity *= ball.resting ? 0 : -parameters.restitution;
        ball.height = 0;
      },
    },
  },
});
