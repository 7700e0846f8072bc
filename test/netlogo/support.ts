import { execFile, execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { describe } from 'vitest';
import { jdkTool } from '../../plugins/netlogo/build.js';
import { findNetLogo } from '../../plugins/netlogo/installation.js';
import { scratch, simulate } from '../support/simgate.js';
import { lacks } from '../support/tools.js';

const isAbsent = lacks(Boolean(process.env.NETLOGO_HOME), 'NetLogo (set NETLOGO_HOME)', { inRegistry: false });

// Each test starts a JVM for a few ticks. Without the optimising compiler, that takes little more than half the time.
process.env.JDK_JAVA_OPTIONS ??= '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

export const netlogo = isAbsent ? undefined : findNetLogo(undefined);
export const describeWithNetLogo = describe.skipIf(isAbsent);

const lines = (...items) => `${items.join('\n')}\n`;
const VIEW = lines(
  'GRAPHICS-WINDOW',
  0,
  0,
  99,
  99,
  -1,
  -1,
  9,
  1,
  10,
  1,
  1,
  1,
  0,
  1,
  1,
  1,
  -5,
  5,
  -5,
  5,
  1,
  1,
  1,
  'ticks',
  30,
);

export const slider = (name, value) =>
  lines('SLIDER', 0, 0, 99, 33, name, name, 0, 1000, value, 1, 1, 'NIL', 'HORIZONTAL');

export const plot = (name, penCode) =>
  lines(
    'PLOT',
    0,
    0,
    99,
    99,
    name,
    'NIL',
    'NIL',
    0,
    10,
    0,
    10,
    true,
    false,
    '"" ""',
    'PENS',
    `"pen" 1 0 0 true "" "${penCode}"`,
  );

/** The text of a .nlogo file with this Code tab. */
export function nlogo(code, widgets = []) {
  const sections = [lines(code), lines(VIEW, ...widgets), '', '', 'NetLogo 6.2.0\n', '', '', '', '', '', '0\n', ''];
  return sections.join('@#$#@#$#@\n');
}

/** Runs a model named `m`. `inputs` are [time, port, value]. */
export async function runModel(code, entry, { inputs = [], files = {}, widgets = [], ...scenario } = {}) {
  const directory = scratch({ 'a modèl.nlogo': nlogo(code, [slider('rate', 1), ...widgets]), ...files });
  const events = inputs.map(([at, port, value]) => ({ at, port, value }));
  const ports = new Set(events.map(({ port }) => port));
  const models = {
    m: { plugin: 'netlogo', file: 'a modèl.nlogo', ...entry },
    ...(events.length > 0 && { source: { plugin: 'schedule', events } }),
  };
  const links = [...ports].map((port) => ({ from: `source.${port}`, to: `m.${port}` }));
  const warnings = [];
  const options = { directory, onWarning: (warning) => warnings.push(warning) };
  const result = await simulate({ stop: 3, models, links, ...scenario }, options);
  return { ...result, directory, warnings, values: (port) => result.of(`m.${port}`).map(([, value]) => value) };
}

/** A model of the library that comes with NetLogo, in whichever format this version has it. */
export function libraryModel(name) {
  return ['.nlogox', '.nlogo'].map((ending) => join(netlogo?.models ?? '', name + ending)).find(existsSync);
}

/** Runs a model in NetLogo's own BehaviorSpace. Gives one row of the metrics a step, from step 0. */
export async function behaviorSpace(file, { setup, go, steps, metrics, variables = {} }) {
  const text = (code) => `<![CDATA[${code}]]>`;
  const metricList = metrics.map((metric) => `<metric>${text(metric)}</metric>`).join('');
  const constants = Object.entries(variables)
    .map(([name, value]) => `<enumeratedValueSet variable="${name}"><value value="${value}"/></enumeratedValueSet>`)
    .join('');
  const isVersion6 = netlogo.version.startsWith('6');
  const folder = scratch({
    'experiment.xml': `<experiments>
      <experiment name="alone" repetitions="1" sequentialRunOrder="true" runMetricsEveryStep="true"
        ${isVersion6 ? '' : `timeLimit="${steps}"`}>
        <setup>${text(setup)}</setup><go>${text(go)}</go>
        ${isVersion6 ? `<timeLimit steps="${steps}"/>${metricList}${constants}` : `<metrics>${metricList}</metrics><constants>${constants}</constants>`}
      </experiment></experiments>`,
  });
  const table = join(folder, 'table.csv');
  await promisify(execFile)(
    jdkTool('java'),
    [
      ...[
        '-Dnetlogo.libraries.disabled=true',
        '-Djava.awt.headless=true',
        `-Dnetlogo.extensions.dir=${netlogo.extensions}`,
      ],
      ...['-cp', [netlogo.jar, join(netlogo.jar, '../*')].join(delimiter), 'org.nlogo.headless.Main'],
      ...['--model', file, '--setup-file', join(folder, 'experiment.xml'), '--table', table, '--threads', '1'],
    ],
    { timeout: 100_000, killSignal: 'SIGKILL' },
  ); // After an error, BehaviorSpace may never end.
  const rows = parse(readFileSync(table), { relax_column_count: true });
  const header = rows.findIndex((row) => row[0] === '[run number]');
  return rows.slice(header + 1).map((row) => row.slice(-metrics.length).map(Number));
}

/** The id of the JVM that this process has started. */
export function jvmOf(pid) {
  return Number(execFileSync('pgrep', ['-P', String(pid), '-x', 'java'], { encoding: 'utf8' }));
}

export function isAlive(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).startsWith('Z');
  } catch {
    return false;
  }
}
