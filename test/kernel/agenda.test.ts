import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Agenda } from '../../src/kernel/agenda.js';
import { Clocks } from '../../src/kernel/clocks.js';

// Between them, these sizes reach each way of sorting ties.
test.each([1, 5, 60, 1000])('among %i entries, the agenda finds what a search of all of them finds', (size) => {
  const move = fc.record({
    first: fc.nat(size - 1),
    count: fc.integer({ min: 1, max: 40 }),
    tick: fc.constantFrom(-3, 0, 1, 2 ** 52, Infinity),
    microstep: fc.nat(2),
  });
  const agrees = fc.property(fc.array(move, { maxLength: 30, size: 'max' }), (moves) => {
    const clocks = new Clocks([], size, 0);
    const agenda = new Agenda(clocks);
    const all = Array.from({ length: size }, (_, entry) => ({ entry, tick: Infinity, microstep: 0 }));
    for (const { first, count, tick, microstep } of moves) {
      for (let i = 0; i < count; i++) {
        const { entry } = Object.assign(all[(first + 37 * i) % size], { tick, microstep });
        clocks.set(entry, tick, microstep);
        agenda.update(entry);
      }
      const earliestTick = Math.min(...all.map(({ tick }) => tick));
      expect(agenda.tick).toBe(earliestTick);
      if (earliestTick === Infinity) continue;
      const tied = all.filter(({ tick }) => tick === earliestTick);
      const earliestMicrostep = Math.min(...tied.map(({ microstep }) => microstep));
      const due = tied.filter(({ microstep }) => microstep === earliestMicrostep).map(({ entry }) => entry);
      expect([...agenda.earliest.subarray(0, agenda.findEarliest())]).toEqual(due);
      expect(agenda.microstep).toBe(earliestMicrostep);
    }
  });
  fc.assert(agrees, { seed: 1, numRuns: 40 });
});
