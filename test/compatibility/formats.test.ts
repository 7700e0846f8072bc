// Each folder was stored by the release that introduced its format version. Never regenerate one.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'simgate';
import { describe, expect, test } from 'vitest';
import { readResults } from '../support/processes.js';
import { cli, scratch } from '../support/simgate.js';

const stored = readdirSync(import.meta.dirname).filter((name) => name.startsWith('format-'));

describe.each(stored.flatMap((name) => ['events', 'table'].map((format) => [name, format])))(
  '%s, as %s',
  (name, format) => {
    const folder = join(import.meta.dirname, name);

    test('the scenario still gives its stored rows', async () => {
      const out = scratch();
      await run(join(folder, 'scenario.yaml'), { out, format });
      expect(readResults(out).csv).toBe(readResults(join(folder, format)).csv);
    });

    test('the result folder still opens', async () => {
      const copy = scratch();
      cpSync(join(folder, format), copy, { recursive: true });
      expect((await cli(['report', copy])).status).toBe(0);
      expect(readFileSync(join(copy, 'report.html'), 'utf8')).toContain('orders');
    });
  },
);
