import type { Command } from 'commander';
import type { CheckFlags } from '../check-action.js';
import { addScenarioFlags } from '../scenario-flags.js';

export default (program: Command): void => {
  addScenarioFlags(program.command('check').description('validate a scenario without simulating'))
    .option('--graph', 'print the coupling graph as Mermaid, and point out cycles with no lookahead')
    .action(async (file: string, flags: CheckFlags) => (await import('../check-action.js')).checkAction(file, flags));
};
