import { Argument, type Command } from 'commander';
import type { Language } from '../scaffold.js';

const LANGUAGES: Language[] = ['ts', 'python', 'cpp', 'java', 'ns3'];

export default function (program: Command): void {
  program
    .command('new')
    .description('write a working plugin, with a scenario that runs it')
    .addArgument(
      new Argument('<language>', 'the language of the plugin, or ns3 for an ns-3 project').choices(LANGUAGES),
    )
    .argument('<dir>', 'the folder to write; no file in it is ever overwritten')
    .action(async (language: Language, folder: string) => {
      const { scaffold } = await import('../scaffold.js');
      process.stdout.write(scaffold(language, folder));
    });
}
