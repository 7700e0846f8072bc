import { join } from 'node:path';

export const plugin = join(import.meta.dirname, 'gains.mjs');
export const gain = (options = {}) => ({ plugin, ...options });
export const link = (from, to, more = {}) => ({ from: `${from}.y`, to: `${to}.u`, ...more });
export const quietly = { onWarning: () => {} };
