import config from '../../vitest.config.js';

export default (environment) => {
  const base = config(environment);
  return { ...base, test: { ...base.test, include: ['test/campaign/faults.ts'], provide: { mode: environment.mode } } };
};
