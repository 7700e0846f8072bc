import { createRequire } from 'node:module';
import type * as Loader from './bundle-loader.js';
import { packagePath } from './package-path.js';

/** As it is built, whether this code runs from src/ or from dist/. */
export const bundle = createRequire(import.meta.url)(packagePath('dist/loader.cjs')) as typeof Loader;
