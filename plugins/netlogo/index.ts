import { delimiter, dirname } from 'node:path';
import * as z from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';
import { positiveDuration } from '../../src/protocol/schemas.js';
import { copyValue, type Value } from '../../src/protocol/values.js';
import { buildBridge, JAVA_LOCALE, jdkTool } from './build.js';
import { checkModelFile, findNetLogo, type Installation } from './installation.js';

const code = z.string('expected NetLogo code, as text').trim();
const someCode = code.min(1, 'expected NetLogo code');
const unit = z.string().optional();

/** A port's entry is its settings, or just the text of the main one. */
function portTable<Entry extends z.ZodType>(mainKey: string, entry: Entry) {
  const spelledOut = (given: unknown): unknown => (given instanceof Object ? given : { [mainKey]: given });
  return z.record(z.string().min(1), z.preprocess(spelledOut, entry)).default({});
}

const input = z
  .strictObject({ global: someCode.optional(), command: someCode.optional(), as: someCode.optional(), unit })
  .refine((entry) => (entry.global === undefined) !== (entry.command === undefined), 'expected global or command')
  .refine((entry) => !entry.as || entry.command, { path: ['as'], error: 'only a command can name its value' });

/** A list of variables stands for fields of the same names. */
const fields = z.preprocess(
  (given) => (Array.isArray(given) ? Object.fromEntries(given.map((name) => [name, name])) : given),
  z.record(z.string(), someCode).refine((all) => Object.keys(all).length > 0, 'expected at least one field'),
);

const output = z
  .strictObject({
    reporter: someCode.optional(),
    agents: someCode.optional(),
    fields: fields.optional(),
    name: someCode.optional(),
    picture: z.literal(true).optional(),
    when: someCode.optional(),
    every: z.int32().positive().optional(),
    unit,
  })
  .refine(
    ({ reporter, agents, picture }) => reporter ?? agents ?? picture,
    '"reporter" is missing, or agents or picture',
  )
  .refine(
    ({ reporter, agents, picture }) => [reporter, agents, picture].filter(Boolean).length < 2,
    'expected only one of reporter, agents and picture',
  )
  .refine((entry) => entry.agents ?? !(entry.fields ?? entry.name), 'only agents have fields and a name')
  .refine((entry) => !(entry.picture && entry.unit), { path: ['unit'], error: 'a picture has no unit' });

const options = z
  .strictObject({
    file: z.string(),
    home: z.string().optional(),
    tick: positiveDuration.optional(),
    clock: z.enum(['go', 'ticks']).optional(),
    onStop: z.enum(['end', 'continue']).optional(),
    plots: z.boolean().default(true),
    seed: z.union([z.int32(), z.literal('model')], 'expected a whole number of 32 bits, or model').optional(),
    setup: code.default('setup'),
    go: someCode.default('go'),
    inputs: portTable('command', input),
    outputs: portTable('reporter', output),
  })
  .refine(({ clock, onStop }) => clock !== 'ticks' || onStop !== 'continue', {
    path: ['onStop'],
    error: 'with `clock: ticks`, time cannot go on while go stops',
  });

function javaOptions({ extensions, models }: Installation, file: string): string[] {
  return [
    // What NetLogo's own netlogo-headless script passes.
    '-XX:MaxRAMPercentage=50',
    '-Dfile.encoding=UTF-8',
    `-Dnetlogo.extensions.dir=${extensions}`,
    `-Dnetlogo.models.dir=${models}`,
    ...['java.base/java.lang', 'java.desktop/sun.awt', 'java.desktop/sun.java2d'].map(
      (name) => `--add-exports=${name}=ALL-UNNAMED`,
    ),
    `-Dorg.nlogo.is3d=${/3d$/i.test(file)}`,
    '-Djava.awt.headless=true',
    // Otherwise each start downloads the list of extensions.
    '-Dnetlogo.libraries.disabled=true',
    // Input commands run on the main thread, and may recurse as deeply as on NetLogo's own.
    '-Xss8m',
    // Otherwise a JVM that is killed leaves a file in the temporary folder.
    '-XX:-UsePerfData',
  ];
}

export default definePlugin({
  options,
  async create({ home, ...settings }, setup) {
    const file = setup.resolvePath(settings.file, 'file');
    const netlogo = findNetLogo(home === undefined ? undefined : setup.resolvePath(home, 'home'));
    checkModelFile(file, netlogo);
    const classPath = (await buildBridge(netlogo, setup)).join(delimiter);
    return {
      command: [jdkTool('java'), ...javaOptions(netlogo, file), '-cp', classPath, 'simgate.netlogo.Bridge'],
      cwd: dirname(file),
      env: JAVA_LOCALE,
      parameters: copyValue({ ...settings, file, parameters: setup.parameters }) as Record<string, Value>,
    };
  },
});
