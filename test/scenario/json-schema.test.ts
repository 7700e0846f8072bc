import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { cli } from '../support/simgate.js';
import { root } from '../support/tools.js';

let isValid;
beforeAll(async () => {
  isValid = new Ajv({ strict: false }).compile(JSON.parse((await cli(['schema'])).stdout));
});

const examples = readdirSync(join(root, 'examples'), { recursive: true }).filter((file) =>
  /(?<!\.fmu)\.yaml$/.test(file),
);

test.each(examples)('the schema accepts %s', (file) => {
  isValid(parse(readFileSync(join(root, 'examples', file), 'utf8'), { merge: true }));
  expect(isValid.errors).toBeNull();
});

test.each([
  { stpo: 1 },
  { stop: 'soon' },
  { links: [{ from: 'a', to: 'b.c' }] },
  { links: [{ from: 'a.b', to: 'b.c', operations: [{ scal: 2 }] }] },
  { models: { m: { plugin: 'ts', modul: 'm.ts' } } },
  { models: { m: { plugin: 'fmu', file: 'm.fmu', solver: 'euler' } } },
  { models: { m: { plugin: 'fmu', file: 'm.fmu', isolate: 'yes' } } },
  { models: { g: { plugin: 'group', models: { m: { plugin: 'schedule', evnts: [] } } } } },
])('the schema refuses %j', (scenario) => {
  expect(isValid(scenario)).toBe(false);
});
