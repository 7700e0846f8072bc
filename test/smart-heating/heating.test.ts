import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eventsOf, run, secondsAbovePeak, UNCONTROLLED_PEAK_SECONDS } from '../support/heating.js';
import { simulate } from '../support/simgate.js';
import { fed } from '../support/simulator-behaviour.js';
import { root } from '../support/tools.js';

describe('smart heating', () => {
  it('spends less time above 735 W under control, and lets no room get cold', async () => {
    const controlled = await run('controlled');
    const uncontrolled = await run('uncontrolled');
    for (const building of ['building1', 'building2']) {
      expect(Math.abs(secondsAbovePeak(uncontrolled, building) - UNCONTROLLED_PEAK_SECONDS)).toBeLessThan(20);
      expect(secondsAbovePeak(controlled, building)).toBeLessThan(UNCONTROLLED_PEAK_SECONDS / 2);
    }
    const temperatures = eventsOf(controlled, 'building', 'temperature').map(({ value }) => value);
    expect(temperatures.reduce((a, b) => Math.min(a, b))).toBeGreaterThan(288.1);
  });

  it('restores a cold room even if the last reading says that it heats', async () => {
    const readings = [
      [0, 'temperature[3]', 288],
      [0, 'power[3]', 734.72],
    ];
    const { of } = await simulate(
      fed({ plugin: 'ts', module: join(root, 'examples/smart-heating/controller.ts') }, readings, { stop: 60 }),
    );
    expect(of('net.blackout[3]')).toEqual([[30, false]]);
  });
});
