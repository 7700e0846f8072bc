import { bundle } from '../platform/bundle.js';

/** Each folder of plugins/ with an index.ts is a part of the bundle, and goes by its name. */
export const builtInPlugins = bundle.partsIn('plugins');

export const loadBuiltIn = (name: string): Record<string, unknown> => bundle.loadPart(`plugins/${name}`);
