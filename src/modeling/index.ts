export { atomic } from './atomic.js';
export * as polynomial from './polynomial.js';
export { port } from './ports.js';
export type { Random } from './random.js';
export { stepped } from './stepped.js';
