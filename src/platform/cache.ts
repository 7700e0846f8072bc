import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, RunError } from '../protocol/errors.js';
import { cacheRoot } from './cache-root.js';

const beingFilled = new Map<string, Promise<void>>();

/** See Setup.cachedFolder. */
export async function cachedFolder(
  fingerprint: readonly (string | Uint8Array)[],
  fill: (folder: string) => Promise<void>,
): Promise<string> {
  const hash = createHash('sha256');
  for (const part of fingerprint) hash.update(`${part.length}:`).update(part);
  const folder = join(cacheRoot(), hash.digest('hex').slice(0, 32));
  if (!existsSync(folder) && !beingFilled.has(folder)) {
    beingFilled.set(
      folder,
      fillAside(folder, fill).finally(() => beingFilled.delete(folder)),
    );
  }
  await beingFilled.get(folder);
  return folder;
}

async function fillAside(folder: string, fill: (folder: string) => Promise<void>): Promise<void> {
  let draft: string;
  try {
    mkdirSync(cacheRoot(), { recursive: true, mode: 0o700 });
    draft = mkdtempSync(`${folder}-`);
  } catch (error) {
    throw new RunError(`cannot write the cache: ${messageOf(error)}`, {
      hint: 'Set SIMGATE_CACHE to a writable folder.',
    });
  }
  try {
    await fill(draft);
    renameSync(draft, folder);
  } catch (error) {
    // Another process may have finished the same work first.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
