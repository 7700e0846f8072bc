#!/usr/bin/env node
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Command, CommanderError } from 'commander';
import { packagePath, simgateVersion } from '../platform/package-path.js';
import { BAD_INPUT, reportError } from './exit.js';

const program = new Command('simgate')
  .description('Runs FMUs, ns-3, OMNeT++, NetLogo and TypeScript models as one simulation.')
  .version(simgateVersion())
  .exitOverride();

// Each file of commands/ adds one command, and loads its real work only when it is called.
const files = readdirSync(packagePath('dist/commands')).sort((a, b) => +(b === 'run.js') - +(a === 'run.js'));
const commands = await Promise.all(files.map((file) => import(pathToFileURL(packagePath('dist/commands', file)).href)));
for (const { default: addCommand } of commands) addCommand(program);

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
