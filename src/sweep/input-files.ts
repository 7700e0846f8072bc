// Finds the files that a scenario stands on, so that a sweep does not go on after one of them has changed.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { dirname, extname, relative, resolve } from 'node:path';
import { readChunks } from '../tables/records.js';

const DESCRIPTIONS = /^\.(ya?ml|json|ssd|xml)$/i;
const SCRIPTS = /^\.[cm]?[jt]s$/;
const LONGEST_SEARCHED = 4 << 20;

/**
 * By path from `base`: a hash of each file that the texts name, and that those name or import in turn.
 * Plugins read their own keys, so any word that is the path of a file counts.
 */
export function hashInputFiles(texts: readonly string[], directory: string, base: string): Record<string, string> {
  const files = new Set<string>();
  const consider = (names: Iterable<string>, folder: string): void => {
    for (const name of new Set(names))
      if (sizeOf(resolve(folder, name)) !== undefined) files.add(resolve(folder, name));
  };
  consider([...texts, ...texts.flatMap(wordsOf)], directory);
  for (const file of files) consider(namesIn(file), dirname(file));
  return Object.fromEntries([...files].map((file) => [relative(base, file), hashOf(file)]));
}

function namesIn(file: string): string[] {
  const extension = extname(file);
  const read = (): string => (sizeOf(file)! > LONGEST_SEARCHED ? '' : readFileSync(file, 'utf8'));
  if (DESCRIPTIONS.test(extension)) return wordsOf(read().replace(/(^|\s)#.*/g, ''));
  if (SCRIPTS.test(extension)) {
    return [...read().matchAll(/\b(?:from|import|require)\W{1,3}?['"](\.[^'"]+)['"]/g)].flatMap(([, name]) => [
      name.replace(/js$/, 'ts'),
      ...['', '.ts', '.js', '/index.ts', '/index.js'].map((ending) => name + ending),
    ]);
  }
  if (extension !== '.py') return [];
  return [...read().matchAll(/^\s*(?:from|import)\s+\.?([\w.]+)/gm)].flatMap(([, name]) =>
    ['.py', '/__init__.py'].map((ending) => name.replaceAll('.', '/') + ending),
  );
}

/** With and without spaces, which a file's name may have. */
function wordsOf(text: string): string[] {
  const phrases = text.split(/[\n"',[\]{}=]|:\s|^\s*-\s/m).map((phrase) => phrase.trim().replace(/\\+/g, '/'));
  return phrases.flatMap((phrase) => [phrase, ...phrase.split(/\s+/)]).filter((word) => /\p{L}/u.test(word));
}

/** Undefined unless it is a regular file. */
function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

function hashOf(file: string): string {
  const hash = createHash('sha256');
  try {
    for (const chunk of readChunks(file)) hash.update(chunk);
  } catch {
    return 'unreadable';
  }
  return hash.digest('hex');
}
