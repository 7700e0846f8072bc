import { Option, type Command } from 'commander';
import type { RunFlags } from '../run-action.js';
import { addScenarioFlags } from '../scenario-flags.js';

export default (program: Command): void => {
  addScenarioFlags(program.command('run').description('run a scenario, an SSP system or an FMU'))
    .option('--out <folder>', 'write run.json and the CSV there, rather than the CSV to standard output')
    .addOption(new Option('--format <kind>', 'a row an event, or a row a time').choices(['events', 'table']))
    .action(async (file: string, flags: RunFlags) => (await import('../run-action.js')).runAction(file, flags));
};
