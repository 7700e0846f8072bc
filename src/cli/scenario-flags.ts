import { Option, type Command } from 'commander';

export interface ScenarioFlags {
  start?: string;
  stop?: string;
  timeZone?: string;
  seed?: string;
  resolution?: string;
  coupling?: string;
  continuous?: boolean;
  eventMode?: boolean;
  sampleInputs?: boolean;
  set?: string[];
  record?: string[];
  isolate?: boolean;
  step?: string;
  interface?: string;
  solver?: string;
  tolerance?: string;
  quantum?: string;
  input?: string;
  compile?: boolean;
  python?: string;
  rollback?: string;
  quiet?: boolean;
}

export const collect = (item: string, items: string[] = []): string[] => [...items, item];

/** The argument and the flags that `run` and `check` share. */
export function addScenarioFlags(command: Command): Command {
  return command
    .argument('<file>', 'a scenario (.yaml, .json), a system (.ssp, .ssd, OspSystemStructure.xml) or an FMU')
    .option('--start <time>', 'start time, in seconds, as 10ms or 1d, or a date such as 2025-06-21T00:00')
    .option('--stop <time>', 'stop time or date')
    .option('--time-zone <zone>', 'for dates that state no offset, such as Europe/Paris')
    .option('--seed <number>', "the scenario's seed")
    .option('--resolution <time>', 'the length of a tick, such as 1ps (default: 1ns)')
    .option('--coupling <method>', 'between FMUs: auto, hold, or a tolerance such as 1e-4')
    .option('--set <model.parameter=value>', 'set a parameter; repeatable', collect)
    .option('--record <name>', "record this, in place of the scenario's list; repeatable", collect)
    .option('--isolate', 'run every model in a process of its own')
    .option('--quiet', "print no progress, summary or models' logs")
    .optionsGroup('For an FMU alone (--set and --record then take plain variable names), or each FMU of a system:')
    .option('--step <time>', 'time between communication points')
    .addOption(new Option('--interface <kind>', 'co-simulation or model exchange').choices(['cs', 'me']))
    .option('--solver <name>', 'for model exchange, such as rk45, cvode or qss2')
    .option('--tolerance <number>', "the solver's relative tolerance")
    .option('--quantum <number>', "a QSS solver's absolute quantum")
    .option('--input <file.csv>', 'a table of input values')
    .option('--continuous', 'take real inputs and outputs as continuous, even if they are declared discrete')
    .option('--no-event-mode', 'let an FMI 3 co-simulation FMU handle its events inside its steps')
    .option('--no-sample-inputs', "couple a system's components continuously, also those with a step of their own")
    .option('--compile', 'compile an FMU that has only sources')
    .option('--python <interpreter>', 'for an FMU from PythonFMU')
    .addOption(
      new Option('--rollback <kind>', "save a co-simulation FMU's state by snapshots of its process").choices([
        'snapshot',
      ]),
    )
    .optionsGroup('Options:');
}
