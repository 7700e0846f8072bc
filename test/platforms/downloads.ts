import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { python, root } from '../support/tools.js';

export const execute = promisify(execFile);

const OF_OUR_SCRIPTS = /^(npm_(?!config_(registry|cafile|.*proxy)$)|NODE_(?!EXTRA_CA_CERTS)|VITEST)/;

/** As in a user's shell, not in one of our npm scripts. The way to the registry stays. */
export const userEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !OF_OUR_SCRIPTS.test(name)),
);

/** A folder that is filled once, and kept between runs. */
async function kept(name, fill) {
  const folder = join(root, 'test/build/downloads', name);
  if (existsSync(folder)) return folder;
  mkdirSync(join(folder, '..'), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  try {
    await fill(draft);
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

/** The program of an official build, such as linux-arm64 and 20. */
export async function nodeFromNpm(platform, major) {
  const folder = await kept(`node-${platform}-${major}`, async (cwd) => {
    await execute('npm', ['pack', '--silent', '--prefix', '.', `node-${platform}@${major}`], {
      cwd,
      env: userEnvironment,
    });
    const [tarball] = readdirSync(cwd);
    await execute('tar', ['xzf', tarball, '--strip-components=2', 'package/bin'], { cwd });
    rmSync(join(cwd, tarball));
  });
  return join(folder, platform.startsWith('win') ? 'node.exe' : 'node');
}

export const WINDOWS_PYTHON = '3.11';

/** The folder of python.exe. */
export async function windowsPython() {
  const folder = await kept(`python-${WINDOWS_PYTHON}-win-64`, (draft) => {
    const words = ['-p', join(draft, 'env'), '--platform', 'win-64', '-c', 'conda-forge', `python=${WINDOWS_PYTHON}`];
    return execute('micromamba', ['create', '-q', '-y', ...words]);
  });
  return join(folder, 'env');
}

export async function zigFromPypi() {
  const folder = await kept('zig-0.14.1', (draft) =>
    execute(python, ['-m', 'pip', 'install', '--no-compile', '--target', draft, 'ziglang==0.14.1']),
  );
  return join(folder, 'ziglang/zig');
}
