import { atomic } from 'simgate';

/** Works on one job at a time, and queues the others. */
export default atomic({
  parameters: { duration: 0.5 },
  inputs: { job: 'integer' },
  outputs: { done: 'integer' },
  state: { queue: [] as number[], worked: 0 },
  timeAdvance: ({ queue, worked }, { parameters }) => (queue.length > 0 ? parameters.duration - worked : Infinity),
  output: ({ queue }, { emit }) => emit('done', queue[0]),
  internal(machine) {
    machine.queue.shift();
    machine.worked = 0;
  },
  external(machine, { job }, { elapsed }) {
    if (machine.queue.length > 0) machine.worked += elapsed;
    machine.queue.push(...job);
  },
});
