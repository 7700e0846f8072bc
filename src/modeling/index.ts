export { atomic } from './atomic.js';
export { group, scenario } from './builders.js';
export { hybrid } from './hybrid/index.js';
export * as polynomial from './polynomial.js';
export { port } from './ports.js';
export type { Random } from './random.js';
export { settled } from './settled/index.js';
export { stepped } from './stepped.js';
