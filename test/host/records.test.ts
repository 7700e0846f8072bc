import { deserialize, serialize } from 'node:v8';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromClonable, recordOf, toClonable } from '../../src/protocol/records.js';
import { copyValue } from '../../src/protocol/values.js';
import { fromWire, toWire } from '../../src/protocol/wire-values.js';
import { toJson } from '../../src/results/text.js';

test('a record keeps the order of its fields on each way that it can take', () => {
  const name = fc.oneof(fc.nat(20).map(String), fc.constantFrom('a', '', '01', '-1', '1.5', '__proto__'));
  const ways = [
    copyValue,
    (value) => fromWire(toWire(value)),
    (value) => fromClonable(deserialize(serialize(toClonable(value)))),
  ];
  fc.assert(
    fc.property(fc.uniqueArray(name), (names) => {
      const inner = recordOf(names.map((name, i) => [name, i]));
      const json = `{${names.map((name, i) => `"${name}":${i}`)}}`;
      const value = { list: [recordOf(Object.entries({ 1: inner, 2: 0 }).reverse())] };
      for (const way of ways) expect(toJson(way(value))).toBe(`{"list":[{"2":0,"1":${json}}]}`);
    }),
    { seed: 1 },
  );
});

test('its receiver may change it', () => {
  const record = recordOf(['12', '3', '7'].map((name) => [name, 0]));
  record[1] = 1;
  record[12] = 2;
  delete record[3];
  expect(JSON.stringify(record)).toBe('{"12":2,"7":0,"1":1}');
});
