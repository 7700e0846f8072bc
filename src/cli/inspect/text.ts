import type { Capabilities, Causality, ReplayResult } from '../../fmi/index.js';
import type { Facts, VariableFacts } from './facts.js';

const GROUPS: Record<Causality, string> = {
  input: 'Inputs',
  output: 'Outputs',
  structuralParameter: 'Structural parameters',
  parameter: 'Parameters',
  calculatedParameter: 'Calculated parameters',
  independent: 'Independent variable',
  local: 'Local variables',
};
const ABILITIES: Partial<Record<keyof Capabilities, string>> = {
  canGetAndSetState: 'saved state',
  canHandleVariableStepSize: 'variable step size',
  canInterpolateInputs: 'input derivatives',
  maxOutputDerivativeOrder: 'output derivatives',
  providesDirectionalDerivatives: 'directional derivatives',
  hasEventMode: 'event mode',
  mightReturnEarly: 'early return',
  canBeInstantiatedOnlyOncePerProcess: 'global state',
  needsExecutionTool: 'needs its tool installed',
};
/** One long name must not push every other row to the right. */
const WIDEST_COLUMN = 48;
const LONGEST_START = 40;

export function toText(facts: Facts, stateTest?: ReplayResult): string {
  const sections = [
    aligned(overview(facts)),
    ...Object.entries(GROUPS).map(([causality, title]) => {
      const rows = facts.variables.filter((variable) => variable.causality === causality).map(variableRow);
      return rows.length === 0 ? '' : `${title} (${rows.length})\n${aligned(rows, '  ')}`;
    }),
    aligned(facts.warnings.map((warning) => [`warning: ${warning}`])),
    stateTest ? `Saved state: ${verdictOf(stateTest)}` : '',
  ];
  return sections.filter(Boolean).join('\n\n');
}

function overview(facts: Facts): string[][] {
  const { startTime, stopTime, stepSize, tolerance } = facts.defaultExperiment;
  const experiment = Object.entries({ start: startTime, stop: stopTime, step: stepSize, tolerance })
    .filter(([, value]) => value !== undefined)
    .map((entry) => entry.join(' '));
  const platforms = [...facts.platforms, ...(facts.hasSources ? ['C sources'] : [])].join(', ') || 'none';
  const rows: [string, string | undefined][] = [
    ['Model', facts.modelName],
    ['Description', facts.description],
    ['FMI version', `${facts.fmiVersion}.0`],
    ['Exported by', facts.generationTool],
    [
      'Platforms',
      facts.hasBinaryForThisPlatform
        ? platforms
        : `${platforms} (${facts.needsWine ? 'this machine needs Wine for it' : 'no binary for this machine'})`,
    ],
    ['Co-simulation', abilitiesOf(facts.coSimulation)],
    ['Model exchange', abilitiesOf(facts.modelExchange)],
    ['Scheduled Execution', facts.scheduledExecution && 'yes, but simgate does not run it'],
    ['Continuous states', String(facts.stateCount)],
    ['Event indicators', String(facts.eventIndicatorCount)],
    ['Default experiment', experiment.join(', ') || 'none'],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== undefined);
}

function abilitiesOf(capabilities: Capabilities | undefined): string {
  if (!capabilities) return 'no';
  const words = Object.entries(ABILITIES).flatMap(([flag, word]) =>
    capabilities[flag as keyof Capabilities] ? word : [],
  );
  if (capabilities.fixedInternalStepSize) words.push(`internal step ${capabilities.fixedInternalStepSize}`);
  return words.length === 0 ? 'yes' : `yes: ${words.join(', ')}`;
}

function variableRow(variable: VariableFacts): string[] {
  const { name, type, shape, variability, unit = '', description, items, aliasOf, negated, clock } = variable;
  const notes = [
    description,
    aliasOf && `(${negated ? 'negated alias' : 'alias'} of ${aliasOf})`,
    items &&
      `(${Object.entries(items)
        .map(([item, value]) => `${value} ${item}`)
        .join(', ')})`,
    clock?.interval && `(every ${clock.interval} s)`,
  ];
  const kind = clock?.intervalVariability ?? variability;
  return [
    name,
    shape ? `${type}[${shape.join(',')}]` : type,
    kind,
    startOf(variable),
    unit,
    notes.filter(Boolean).join(' '),
  ];
}

function startOf({ start, type }: VariableFacts): string {
  if (start === undefined) return '';
  const text = [start]
    .flat()
    .map((value) => (type === 'String' ? JSON.stringify(value) : value))
    .join(' ');
  return `= ${text.length > LONGEST_START ? `${text.slice(0, LONGEST_START)}…` : text}`;
}

function verdictOf(result: ReplayResult): string {
  if ('reason' in result) return `${result.verdict === 'failed' ? 'broken' : 'not tested'}: ${result.reason}`;
  if (result.verdict === 'exact')
    return `complete. ${result.steps} steps, each replayed after a detour, repeat exactly.`;
  const percent = Number((100 * result.deviation).toPrecision(2));
  const effect = `Replays change "${result.variable}" the most, on average by ${percent}% of its magnitude.`;
  return result.verdict === 'close'
    ? `usable, but not exact, as when an FMU restarts its solver. ${effect}`
    : `incomplete. ${effect} Results that rely on rollback may be wrong, unless the model has "rollback: snapshot".`;
}

/** Columns, without those that are empty. The FMU's text cannot move the cursor or break a line. */
function aligned(rows: readonly string[][], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, Math.min(cell.length, WIDEST_COLUMN))));
  const line = (row: readonly string[]): string =>
    row.flatMap((cell, i) => (widths[i] > 0 ? cell.padEnd(widths[i]) : [])).join('  ');
  return rows
    .map(
      (row) =>
        indent +
        line(row)
          .replace(/\p{Cc}/gu, ' ')
          .trimEnd(),
    )
    .join('\n');
}
