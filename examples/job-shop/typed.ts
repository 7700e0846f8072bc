import { group, scenario } from 'simgate';
import Generator from './generator.js';
import Machine from './machine.js';
import Meter from './meter.js';

const line = group({
  models: { drill: Machine, polish: { plugin: Machine, parameters: { duration: 0.25 } } },
  links: [{ from: 'drill.done', to: 'polish.job' }],
  inputs: { job: 'drill.job' },
  outputs: { done: 'polish.done' },
});

export default scenario({
  stop: '3min',
  seed: 1,
  models: {
    orders: Generator,
    rough: line,
    fine: { plugin: line, parameters: { 'polish.duration': 0.75 } },
    meter: Meter,
  },
  links: [
    { from: 'orders.job', to: 'rough.job' },
    { from: 'rough.done', to: 'fine.job' },
    { from: 'fine.done', to: 'meter.job' },
  ],
  record: ['meter.rate', 'meter.latest'],
});
