import type { Command } from 'commander';

export default (program: Command): void => {
  program
    .command('report')
    .description('write report.html, with plots and the coupling diagram, from the results of a run or sweep')
    .argument('<dir>', 'the folder that --out named')
    .action(async (folder: string) => {
      const sweep = new (await import('../../sweep/folder.js')).SweepFolder(folder);
      const study = sweep.readStudy();
      if (study) console.log(await (await import('../../sweep/report.js')).writeSweepReport(sweep, study));
      else console.log(await (await import('../../results/report/index.js')).writeReport(folder));
    });
};
