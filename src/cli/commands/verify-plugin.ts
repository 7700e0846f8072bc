import type { Command } from 'commander';
import { collect } from '../scenario-flags.js';
import type { VerifyFlags } from '../verify-action.js';

export default function (program: Command): void {
  program
    .command('verify-plugin')
    .description('check a plugin against the protocol')
    .usage('[options] -- <command...>')
    .argument('<command...>', "a program and its arguments, or a TypeScript model's file")
    .option('--set <parameter=value>', 'set a parameter; repeatable', collect)
    .option('--send <input=value>', 'a value that this input takes, in place of made-up ones; repeatable', collect)
    .option('--stop <time>', 'how far to simulate', '100')
    .option('--timeout <time>', 'wall-clock time to start, and for each answer', '60')
    .action(async (command: string[], flags: VerifyFlags) => {
      await (await import('../verify-action.js')).verifyAction(command, flags);
    });
}
