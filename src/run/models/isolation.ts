import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { packagePath } from '../../platform/package-path.js';
import type { Command } from '../../protocol/definition.js';
import { InputError } from '../../protocol/errors.js';
import { fromClonable, toClonable } from '../../protocol/records.js';
import type { ModelPlan } from '../../scenario/plan.js';

/** The files through which the host tells an isolated process what to make, and hears if that is a program. */
export class Isolation {
  constructor(readonly folder: string) {}

  /** Writes the order and returns the command that carries it out. */
  prepare(model: ModelPlan, seed: number, isMember = false): Command {
    if (!canTravel(model)) {
      throw new InputError('a model given as code cannot move to another process', {
        key: ['isolate'],
        hint: "Put it in a file of its own, and use { plugin: 'ts', module: FILE }.",
      });
    }
    writeFileSync(join(this.folder, 'order'), serialize(toClonable({ model, seed, isMember })));
    return { command: [process.execPath, packagePath('dist/isolated.js'), this.folder] };
  }

  readOrder(): { model: ModelPlan; seed: number; isMember: boolean } {
    return fromClonable(deserialize(readFileSync(join(this.folder, 'order'))));
  }

  /** A plugin that turns out to be a program needs no Node process around it. */
  handOver(command: Command): void {
    writeFileSync(join(this.folder, 'command'), serialize(toClonable(command)));
  }

  handedOver(): Command | undefined {
    const file = join(this.folder, 'command');
    return existsSync(file) ? fromClonable(deserialize(readFileSync(file))) : undefined;
  }
}

/** Whether it is data alone, which can go to another thread or process. */
export function canTravel(plan: unknown): boolean {
  try {
    serialize(toClonable(plan));
    return true;
  } catch {
    return false;
  }
}
