import type { ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { guardGroup } from './guardian.js';
import { packagePath } from './package-path.js';
import { isWindows } from './system.js';

/** Options of `spawn` that keep the terminal's Ctrl-C from a child: a process group, or a hidden console, of its own. */
export const APART = isWindows ? { windowsHide: true } : { detached: true };

/** A child that was started APART, and all that it starts. They are ended should we die. */
export interface ProcessTree {
  kill(): void;
  /** Call it once the child has gone. */
  release(): void;
}

/** native/windows/jobs.cpp */
interface Jobs {
  /** 0 if the process cannot be put in a job. */
  openJob(pid: number): number;
  /** Ends the processes in it, as the end of this process would. */
  closeJob(job: number): void;
}

export function processTree(child: ChildProcess): ProcessTree | undefined {
  if (child.pid === undefined) return undefined;
  return isWindows ? jobOf(child, child.pid) : groupOf(child.pid);
}

function groupOf(pid: number): ProcessTree {
  return {
    release: guardGroup(pid),
    kill() {
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // The whole group has already gone.
      }
    },
  };
}

function jobOf(child: ChildProcess, pid: number): ProcessTree {
  let job = jobs?.openJob(pid);
  const release = (): void => {
    if (job) jobs!.closeJob(job);
    job = undefined;
  };
  return {
    release,
    kill() {
      // First, since a process that ends with its job has the status 0.
      child.kill('SIGKILL');
      release();
    },
  };
}

/** Loaded before any child starts, so that none has time to start another outside its job. */
const jobs = isWindows ? loadJobs() : undefined;

/** Without the addon, Node still ends its own children when it dies, but not theirs. */
function loadJobs(): Jobs | undefined {
  const folders = ['build/Release', `prebuilds/win32-${process.arch}`];
  const file = folders.map((folder) => packagePath(folder, 'jobs.node')).find(existsSync);
  return file === undefined ? undefined : createRequire(import.meta.url)(file);
}
