import * as z from 'zod';
import { definePlugin } from '../../src/protocol/definition.js';

const word = z.union([z.string(), z.number().transform(String), z.boolean().transform(String)], 'expected text');

export default definePlugin({
  options: z.strictObject({
    command: z
      .array(word, 'expected a list of the program and its arguments, such as [python3, model.py]')
      .refine(([program]) => Boolean(program), 'expected a program')
      .describe('The program and its arguments. No shell reads them.'),
    cwd: z.string().optional().describe("Where it runs. By default, the scenario's folder."),
    env: z.record(z.string(), word).optional().describe('Added to its environment.'),
  }),
  create: ({ command, cwd, env }, setup) => ({ command, env, cwd: cwd && setup.resolvePath(cwd, 'cwd') }),
});
