import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { pairRanges } from '../../../src/protocol/ranges.js';
import { scratch, simulate } from '../../support/simgate.js';
import { hasPythonPackage, lacks, toolsPython } from '../../support/tools.js';

export const here = fileURLToPath(new URL('.', import.meta.url));

export const lacksMosaik = lacks(hasPythonPackage('mosaik_api_v3', toolsPython), 'mosaik');

export const mosaikModel = (simulator, keys = {}) => ({
  plugin: 'mosaik',
  ...(Array.isArray(simulator) ? { command: simulator } : { simulator }),
  python: toolsPython,
  env: { PYTHONPATH: here, PYTHONDONTWRITEBYTECODE: '1' },
  ...keys,
});

/** Writes down its inputs. */
export const sink = (parameters = {}, keys = {}) =>
  mosaikModel('diarists:Diarist', { parameters, entities: [{ model: 'Sink' }], ...keys });

const diariesIn = (folder) => (name) => JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'));

/** `diary(name)` gives what that simulator wrote down. */
export async function underSimgate(scenario, { files = {}, ...options } = {}) {
  const text = typeof scenario === 'string' ? scenario : JSON.stringify(scenario);
  const folder = scratch({ ...files, 'scenario.yaml': text });
  const result = await simulate(join(folder, 'scenario.yaml'), { onWarning() {}, onLog() {}, ...options });
  const warnings = result.summary.warnings.map((warning) => warning.message ?? warning);
  return { ...result, folder, warnings, diary: diariesIn(folder) };
}

/** For each { scenario, loop, files }, a `diary` function. One Python runs them all. */
export async function underMosaik(cases) {
  const writtenOut = (link) => pairRanges(link.from, link.to).map(([from, to]) => ({ ...link, from, to }));
  const placed = cases.map(({ scenario, loop, files }) => ({
    scenario: { ...scenario, links: scenario.links.flatMap(writtenOut) },
    loop,
    folder: scratch(files),
  }));
  const list = join(scratch({ 'cases.json': JSON.stringify(placed) }), 'cases.json');
  const env = { ...process.env, PYTHONPATH: here, PYTHONDONTWRITEBYTECODE: '1' };
  await promisify(execFile)(toolsPython, [join(here, 'under_mosaik.py'), list], {
    env,
    maxBuffer: 2 ** 28,
    timeout: 100_000 + 5000 * cases.length,
  });
  return placed.map(({ folder }) => diariesIn(folder));
}
