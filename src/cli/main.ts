import { Command, CommanderError } from 'commander';
import { bundle } from '../platform/bundle.js';
import { simgateVersion } from '../platform/package-path.js';
import { BAD_INPUT, reportError } from './exit.js';

const program = new Command('simgate')
  .description('Runs FMUs, ns-3, OMNeT++, NetLogo and TypeScript models as one simulation.')
  .version(simgateVersion())
  .exitOverride();

// Each file of commands/ adds one command, and loads its real work only when it is called.
for (const name of bundle.partsIn('commands').sort((a, b) => +(b === 'run') - +(a === 'run')))
  (bundle.loadPart(`commands/${name}`).default as (program: Command) => void)(program);

async function main(): Promise<void> {
  try {
    await program.parseAsync();
  } catch (error) {
    process.exitCode = error instanceof CommanderError ? error.exitCode && BAD_INPUT : reportError(error);
  }
  // A timer or socket that a user's model left open must not keep the command from ending.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
  );
  process.exit();
}

void main();
