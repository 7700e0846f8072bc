import { InputError } from '../../protocol/errors.js';
import { flag, Reader } from './reader.js';
import { readStructure } from './structure.js';
import type { Capabilities, DefaultExperiment, FmiVersion, ModelDescription } from './types.js';
import { VariableTable } from './variable-table.js';
import { childNamed, childrenNamed, parseXml, type XmlElement } from './xml.js';

type Interfaces = Pick<ModelDescription, 'coSimulation' | 'modelExchange' | 'scheduledExecution'>;

/** Reads modelDescription.xml. A fault that can be lived with is a warning. `label` names the file in messages. */
export function parseDescription(bytes: Uint8Array, label = 'modelDescription.xml'): ModelDescription {
  const root = parseXml(bytes, label);
  const reader = new Reader(label, versionOf(root, label));
  if (/alpha|beta/.test(root.attributes.fmiVersion!)) {
    reader.warn(
      root,
      'draft',
      `FMI ${root.attributes.fmiVersion} is a draft, whose functions may differ from the standard's`,
    );
  }
  const table = new VariableTable(root, reader);
  const { modelName = '', description, generationTool } = root.attributes;
  return {
    fmiVersion: reader.version,
    modelName,
    instantiationToken: reader.required(root, reader.version === 3 ? 'instantiationToken' : 'guid'),
    description: description || undefined,
    generationTool: generationTool || undefined,
    ...(reader.version === 1 ? fmi1Interfaces(root, reader) : laterInterfaces(root, reader)),
    defaultExperiment: readExperiment(childNamed(root, 'DefaultExperiment'), reader),
    variables: table.variables,
    variablesByName: table.byName,
    ...readStructure(root, table, reader),
    warnings: reader.warnings,
  };
}

function versionOf(root: XmlElement, label: string): FmiVersion {
  if (root.name !== 'fmiModelDescription') throw new InputError(`${label} is not an FMI model description`);
  const text = root.attributes.fmiVersion?.trim() ?? '';
  if (/^[123]\.\d/.test(text)) return Number(text[0]) as FmiVersion;
  throw new InputError(`${label}:${root.line}: FMI version "${text}" is not supported`, {
    hint: 'Export the model for FMI 1.0, 2.0 or 3.0.',
  });
}

function fmi1Interfaces(root: XmlElement, reader: Reader): Interfaces {
  const modelIdentifier = reader.required(root, 'modelIdentifier');
  const implementation = childNamed(root, 'Implementation');
  if (!implementation) return { modelExchange: readCapabilities(undefined, modelIdentifier, reader) };
  const kind = implementation.children[0];
  const capabilities = readCapabilities(childNamed(kind, 'Capabilities'), modelIdentifier, reader);
  return { coSimulation: { ...capabilities, needsExecutionTool: kind?.name === 'CoSimulation_Tool' } };
}

function laterInterfaces(root: XmlElement, reader: Reader): Interfaces {
  const read = (name: string): Capabilities | undefined => {
    const element = childNamed(root, name);
    return element && readCapabilities(element, reader.required(element, 'modelIdentifier'), reader);
  };
  return {
    coSimulation: read('CoSimulation'),
    modelExchange: read('ModelExchange'),
    scheduledExecution: read('ScheduledExecution'),
  };
}

function readCapabilities(element: XmlElement | undefined, modelIdentifier: string, reader: Reader): Capabilities {
  const has = (...spellings: string[]): boolean => spellings.some((attribute) => flag(element, attribute));
  const isExchange = element === undefined || element.name === 'ModelExchange';
  return {
    modelIdentifier,
    needsExecutionTool: has('needsExecutionTool'),
    canBeInstantiatedOnlyOncePerProcess: has('canBeInstantiatedOnlyOncePerProcess'),
    canGetAndSetState: has('canGetAndSetFMUstate', 'canGetAndSetFMUState'),
    providesDirectionalDerivatives: has('providesDirectionalDerivative', 'providesDirectionalDerivatives'),
    providesEvaluateDiscreteStates: has('providesEvaluateDiscreteStates'),
    needsCompletedIntegratorStep:
      isExchange &&
      (reader.version === 3 ? has('needsCompletedIntegratorStep') : !has('completedIntegratorStepNotNeeded')),
    canHandleVariableStepSize: has('canHandleVariableCommunicationStepSize'),
    canInterpolateInputs: reader.version < 3 && has('canInterpolateInputs'),
    maxOutputDerivativeOrder: reader.number(element, 'maxOutputDerivativeOrder') ?? 0,
    hasEventMode: has('hasEventMode'),
    mightReturnEarly: has('mightReturnEarlyFromDoStep'),
    fixedInternalStepSize: positive(reader.number(element, 'fixedInternalStepSize')),
    sourceFiles: childrenNamed(childNamed(element, 'SourceFiles'), 'File').flatMap(
      (file) => file.attributes.name ?? [],
    ),
  };
}

/** Exporters write 0 or an infinity for what they leave open. */
function readExperiment(element: XmlElement | undefined, reader: Reader): DefaultExperiment {
  const finite = (attribute: string): number | undefined => {
    const value = reader.number(element, attribute);
    return Number.isFinite(value) ? value : undefined;
  };
  return {
    startTime: finite('startTime'),
    stopTime: finite('stopTime'),
    tolerance: positive(finite('tolerance')),
    stepSize: positive(finite('stepSize')),
  };
}

function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 ? value : undefined;
}
