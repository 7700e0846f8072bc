import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';

/** Set CHROMIUM where the browser is not on the PATH. */
export const chromiumPath =
  process.env.CHROMIUM ??
  spawnSync('sh', ['-c', 'command -v chromium || command -v chromium-browser'], { encoding: 'utf8' }).stdout.trim();

export const launch = () =>
  chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
