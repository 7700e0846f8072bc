import type { Command } from 'commander';

export default (program: Command): void => {
  program
    .command('report')
    .description('write report.html, with plots and the coupling diagram, from the results of a run')
    .argument('<dir>', 'the folder that run --out wrote')
    .action(async (folder: string) => {
      const { writeReport } = await import('../../results/report/index.js');
      console.log(await writeReport(folder));
    });
};
