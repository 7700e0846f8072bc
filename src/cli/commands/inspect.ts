import { InvalidArgumentError, Option, type Command } from 'commander';
import type { InspectFlags } from '../inspect/action.js';

function seconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('A number of seconds above 0 is needed.');
}

export default (program: Command): void => {
  program
    .command('inspect')
    .description("show an FMU's variables, capabilities and platforms")
    .argument('<fmu>', 'an .fmu file')
    .option('--json', 'print JSON')
    .option('--test-state', 'run the FMU, to test whether it repeats its results after a saved state is restored')
    .option('--compile', 'for that test, build an FMU that has only sources')
    .addOption(
      new Option('--rollback <kind>', "test snapshots in place of the FMU's own saved state")
        .choices(['snapshot'])
        .implies({ testState: true }),
    )
    .option('--python <interpreter>', 'for that test, on an FMU from PythonFMU')
    .option('--timeout <seconds>', 'how long that test may take', seconds, 60)
    .addOption(new Option('--as-test-process <folder>').hideHelp())
    .action(async (file: string, flags: InspectFlags) => (await import('../inspect/action.js')).inspect(file, flags));
};
