import { Option, type Command } from 'commander';
import { addScenarioFlags, collect } from '../scenario-flags.js';
import type { SweepFlags } from '../sweep/flags.js';

export default (program: Command): void => {
  const command = program
    .command('sweep')
    .summary('run a scenario for many parameters and seeds, on all cores')
    .description("Runs a scenario for many parameters and seeds. Given a sweep's folder, goes on with that sweep.")
    .optionsGroup('Which runs:')
    .option('--vary <model.parameter=values>', 'such as 1,2,3 or 0..1:0.25; repeat it for a grid', collect)
    .option('--cases <table>', 'a CSV file or workbook: a row a case, a column a parameter')
    .option('--seeds <count|list>', 'run each case with seeds 1 to COUNT, or with those listed, such as 3,7 or 10..19')
    .optionsGroup('Where and how:')
    .option('--out <folder>', 'for runs.csv and a result folder for each run')
    .option('--jobs <count>', 'runs at a time (default: one for each core)')
    .option('--shard <i/n>', 'do only every Nth run, from the Ith')
    .option('--run-timeout <time>', 'wall-clock time after which a run has failed')
    .option('--prepare', 'write sweep.json and runs.csv, and run nothing')
    .option('--overwrite', 'replace the sweep that the folder holds')
    .option('--ignore-changes', 'go on although an input file has changed')
    .option('--report', 'also write report.html, with all runs in one plot')
    .optionsGroup('Options:')
    .addOption(new Option('--format <kind>', "of each run's results").choices(['events', 'table', 'parquet']))
    .option('--workers <count>', "spread each run's models over this many threads")
    // For the Python package: the file stands for a scenario object, and progress is told as lines of JSON.
    .addOption(new Option('--inline').hideHelp())
    .addOption(new Option('--json').hideHelp());
  addScenarioFlags(command).action(async (file: string, flags: SweepFlags) =>
    (await import('../sweep/action.js')).sweepAction(file, flags),
  );
};
