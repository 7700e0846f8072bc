import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { isMacOs, isWindows } from './system.js';

export function cacheRoot(): string {
  const { SIMGATE_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = (): string => (isWindows && LOCALAPPDATA) || join(homedir(), isMacOs ? 'Library/Caches' : '.cache');
  return resolve(SIMGATE_CACHE || join(XDG_CACHE_HOME || usual(), 'simgate'));
}
