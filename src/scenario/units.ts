export { unitConversion } from '../units/index.js';
