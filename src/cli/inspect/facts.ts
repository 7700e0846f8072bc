import {
  candidateLibraries,
  needsWine,
  shapeOf,
  type Capabilities,
  type Clock,
  type DefaultExperiment,
  type FmuFile,
  type Scalar,
  type Variable,
} from '../../fmi/index.js';

type Plain = number | boolean | string;

export interface VariableFacts extends Pick<
  Variable,
  'name' | 'type' | 'causality' | 'variability' | 'initial' | 'unit' | 'description'
> {
  shape?: number[];
  start?: Plain | Plain[];
  min?: Plain;
  max?: Plain;
  items?: Record<string, number>;
  aliasOf?: string;
  negated?: boolean;
  derivativeOf?: string;
  clock?: Clock;
}

/** What `inspect` shows, in the form of its JSON. */
export interface Facts {
  modelName: string;
  description?: string;
  fmiVersion: number;
  generationTool?: string;
  platforms: readonly string[];
  hasBinaryForThisPlatform: boolean;
  needsWine: boolean;
  hasSources: boolean;
  coSimulation?: Capabilities;
  modelExchange?: Capabilities;
  scheduledExecution?: Capabilities;
  defaultExperiment: DefaultExperiment;
  stateCount: number;
  eventIndicatorCount: number;
  variables: VariableFacts[];
  warnings: readonly string[];
}

export function factsOf(file: FmuFile): Facts {
  const model = file.description;
  return {
    modelName: model.modelName,
    description: model.description,
    fmiVersion: model.fmiVersion,
    generationTool: model.generationTool,
    platforms: file.platforms,
    hasBinaryForThisPlatform: candidateLibraries(file).length > 0,
    needsWine: needsWine(file),
    hasSources: file.hasSources,
    coSimulation: model.coSimulation,
    modelExchange: model.modelExchange,
    scheduledExecution: model.scheduledExecution,
    defaultExperiment: model.defaultExperiment,
    stateCount: model.stateCount,
    eventIndicatorCount: model.eventIndicatorCount,
    variables: model.variables.map(variableFacts),
    warnings: model.warnings,
  };
}

function variableFacts(variable: Variable): VariableFacts {
  const { name, type, causality, variability, initial, unit, description, min, max, items, negated, clock } = variable;
  const isArray = variable.dimensions.length > 0;
  const start = variable.start?.map(plain);
  return {
    name,
    type,
    causality,
    variability,
    initial,
    shape: isArray ? shapeOf(variable) : undefined,
    start: isArray ? start : start?.[0],
    unit,
    min: min === undefined ? undefined : plain(min),
    max: max === undefined ? undefined : plain(max),
    description,
    items: items && Object.fromEntries(items),
    aliasOf: variable.aliasOf?.name,
    negated,
    derivativeOf: variable.derivativeOf?.name,
    clock,
  };
}

/** What JSON cannot hold becomes text. */
function plain(value: Scalar): Plain {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}
