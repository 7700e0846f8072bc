import type { Command } from 'commander';

export default (program: Command): void => {
  program
    .command('schema')
    .description("print the scenario's JSON Schema, for an editor's completion")
    .action(async () => {
      const { scenarioJsonSchema } = await import('../../scenario/json-schema.js');
      console.log(JSON.stringify(await scenarioJsonSchema(), null, 2));
    });
};
