import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { buildFmu, findFmus } from '../../examples/fmu-kit/build-fmu.mjs';
import { root } from './tools.js';

/** Builds every FMU under a folder of the repository, such as 'examples/barrel-factory', and returns the folder. */
export function buildFmus(folder) {
  findFmus(resolve(root, folder)).forEach(buildFmu);
  return resolve(root, folder);
}

/** Builds one FMU of the repository, such as 'examples/barrel-factory/tank.fmu', and returns its path. */
export function builtFmu(path) {
  buildFmu(resolve(root, path));
  return resolve(root, path);
}

/** Builds an FMU from a description and C functions (see examples/fmu-kit), and returns its path. Kept between runs. */
export function inlineFmu(name, description, functions) {
  const files = { [`${name}.fmu.yaml`]: stringify(description), [`${name}.c`]: `#include "model.h"\n${functions}\n` };
  const folder = join(root, 'test/build/fmus', createHash('sha256').update(JSON.stringify(files)).digest('hex'));
  mkdirSync(folder, { recursive: true });
  for (const [file, text] of Object.entries(files)) {
    if (existsSync(join(folder, file))) continue;
    const partial = join(folder, randomUUID());
    writeFileSync(partial, text);
    renameSync(partial, join(folder, file));
  }
  return builtFmu(join(folder, `${name}.fmu`));
}
