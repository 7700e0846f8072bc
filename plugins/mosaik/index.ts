import { existsSync } from 'node:fs';
import * as z from 'zod';
import { packagePath } from '../../src/platform/package-path.js';
import { definePlugin } from '../../src/protocol/definition.js';
import { InputError } from '../../src/protocol/errors.js';
import { duration } from '../../src/protocol/schemas.js';
import { isWrittenFloat } from '../../src/protocol/values.js';
import { pythonCommand } from '../sdk/python/host/command.js';
import { pythonOption } from '../sdk/python/host/interpreter.js';

const word = z.union([z.string(), z.number().transform(String), z.boolean().transform(String)], 'expected text');

const keywords = z.record(z.string(), z.unknown()).nullish();

const options = z.strictObject({
  simulator: z
    .string()
    .regex(/^.+:[^:\\/]+$/, 'expected package.module:Class or file.py:Class')
    .optional()
    .describe('A Python class, as package.module:Class or file.py:Class.'),
  command: z
    .array(word, 'expected a list of the program and its arguments, such as [java, -jar, sim.jar, "%(addr)s"]')
    .refine(([program]) => Boolean(program), 'expected a program')
    .optional()
    .describe(
      "A program that speaks mosaik's socket protocol. %(addr)s stands for the address, which is otherwise added last.",
    ),
  python: pythonOption,
  cwd: z.string().optional().describe("Where it runs. By default, the scenario's folder."),
  env: z.record(z.string(), word).optional().describe('Added to its environment.'),
  entities: z
    .array(
      z.strictObject({
        model: z.string().describe("One of the simulator's public models."),
        count: z.int().min(1).default(1),
        parameters: keywords.describe("For the simulator's create."),
      }),
    )
    .min(1, 'expected at least one, such as [{ model: House }]'),
  calls: z
    .array(
      z.strictObject({
        method: z.string().describe("One of the simulator's extra methods."),
        parameters: keywords.describe('Its arguments, by name.'),
        beforeEntities: z.boolean().default(false),
      }),
    )
    .default([])
    .describe('Made once, in order, after the entities are created.'),
  initialEvent: duration.optional().describe("The time of its first step, as with mosaik's set_initial_event."),
});

export default definePlugin({
  options,
  keepsFloats: true,
  async create({ python, cwd, env, ...settings }, setup) {
    const { simulator, command } = settings;
    if ((simulator === undefined) === (command === undefined)) {
      throw new InputError(simulator ? 'it has both simulator and command' : '"simulator" is missing', {
        key: [simulator ? 'command' : 'simulator'],
        hint: 'Give a Python class as simulator: package.module:Class, or else a program as command: [...].',
      });
    }
    const folder = setup.resolvePath(cwd ?? '.', cwd ? 'cwd' : simulator ? 'simulator' : 'command');
    if (!existsSync(folder)) throw new InputError(`there is no folder ${cwd}`, { key: ['cwd'] });
    const program = await pythonCommand(
      {
        folder: packagePath('plugins/mosaik'),
        model: 'simgate_mosaik.session:MosaikSession',
        needs: {},
        python,
        settings: marked({ ...settings, scenarioFolder: setup.resolvePath('.', 'simulator') }) as object,
      },
      setup,
    );
    // Many simulators walk through sets of names, whose order would otherwise change from run to run.
    return { ...program, cwd: folder, env: { PYTHONHASHSEED: '0', ...program.env, ...env } };
  },
});

/** Marks the numbers that JSON would change: 20.0, infinities and 64-bit integers. */
function marked(data: unknown): unknown {
  if (typeof data === 'bigint') return { $int: String(data) };
  if (isWrittenFloat(data) || (typeof data === 'number' && !Number.isFinite(data))) return { $float: String(data) };
  if (Array.isArray(data)) return data.map(marked);
  if (typeof data !== 'object' || data === null) return data;
  return Object.fromEntries(Object.entries(data).map(([name, field]) => [name, marked(field)]));
}
