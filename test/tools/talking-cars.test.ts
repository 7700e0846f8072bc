import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { compileReadyNetwork } from '../support/ns3.js';
import { cli, scratch } from '../support/simgate.js';
import { lacksNs3 } from '../support/simulators.js';
import { hasPythonPackage, lacks, root, toolsPython } from '../support/tools.js';

describe.skipIf(lacksNs3() || lacks(hasPythonPackage('libsumo', toolsPython), 'libsumo'))('talking cars', () => {
  beforeAll(compileReadyNetwork);

  // The lorry stands 150 m past the fork, and 12 cars follow it.
  test.each([
    ['scenario', 12, 1],
    ['short-range', 0, 13],
  ])('%s diverts %d cars, and %d vehicles halt', async (name, diverted, halting) => {
    const out = scratch();
    const scenario = join(root, `examples/talking-cars/${name}.yaml`);
    const { status, stderr } = await cli(['run', scenario, '--out', out], { env: { SIMGATE_PYTHON: toolsPython } });
    expect(stderr).not.toMatch(/warning/i);
    expect(status).toBe(0);
    const rows = parse(readFileSync(join(out, 'events.csv')), { columns: true });
    const highest = (port) => Math.max(0, ...rows.filter((row) => row.port === port).map((row) => Number(row.value)));
    expect([highest('diverted'), highest('edge.main.halting')]).toEqual([diverted, halting]);
  });
});
