import { Option, type Command } from 'commander';
import type { RunFlags } from '../run-action.js';
import { addScenarioFlags } from '../scenario-flags.js';

export default (program: Command): void => {
  addScenarioFlags(program.command('run').description('run a scenario, an SSP system or an FMU'))
    .option('--out <folder>', 'write run.json and the CSV there, rather than the CSV to standard output')
    .addOption(
      new Option('--format <kind>', 'a row an event, a row a time, or that as Parquet').choices([
        'events',
        'table',
        'parquet',
      ]),
    )
    .option('--report', 'also write report.html there')
    .option('--workers <count>', 'spread the models over this many threads')
    .option('--realtime <factor>', 'simulate this many seconds in each wall-clock second')
    .option('--live', 'serve the report, updating, on a loopback port')
    .option('--live-port <port>', 'the same, on this port')
    .optionsGroup('Across machines:')
    .option('--nats <url>', 'the NATS server: nats://[USER:PASSWORD@]HOST:PORT or tls://...')
    .option('--host <name>', "which of the scenario's hosts this is")
    .option('--run-id <id>', 'the same on every host of this run')
    .option('--nats-creds <file>', 'NATS credentials, or an NKey seed')
    .option('--nats-ca <file>', "the authority of the server's certificate")
    .option('--nats-cert <file>', 'a client certificate')
    .option('--nats-key <file>', "the client certificate's key")
    .option('--host-timeout <time>', 'silence after which a host is dead (default: 10s)')
    .action(async (file: string, flags: RunFlags) => (await import('../run-action.js')).runAction(file, flags));
};
