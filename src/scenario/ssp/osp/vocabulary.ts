// The elements and attributes of OspSystemStructure.xml, version 0.1.
import type { Element } from '../element.js';
import { checkVocabulary, type Vocabulary } from '../vocabulary.js';

const VALUE_TYPES = ['Real', 'Integer', 'Boolean', 'String'];
const ECCO_SETTINGS = [
  ...['', 'Minimum', 'Maximum'].map((bound) => `${bound}StepSize`),
  ...['Minimum', 'Maximum'].map((bound) => `${bound}ChangeRate`),
  ...['Proportional', 'Integral'].map((kind) => `${kind}Gain`),
  ...['Relative', 'Absolute'].map((kind) => `${kind}Tolerance`),
  'SafetyFactor',
];

const OSP: Vocabulary = new Map(
  Object.entries({
    OspSystemStructure: {
      children: [
        ...['Description', 'StartTime', 'EndTime', 'BaseStepSize', 'Algorithm', 'EccoConfiguration'],
        ...['Simulators', 'Functions', 'Connections'],
      ],
    },
    EccoConfiguration: { children: ECCO_SETTINGS },
    Simulators: { children: ['Simulator'] },
    Simulator: { children: ['InitialValues'], attributes: ['name', 'source', 'stepSize'] },
    InitialValues: { children: ['InitialValue'] },
    InitialValue: { children: VALUE_TYPES },
    ...Object.fromEntries(VALUE_TYPES.map((tag) => [tag, { attributes: ['value'] }])),
    Functions: { children: ['LinearTransformation', 'Sum', 'VectorSum'] },
    LinearTransformation: { attributes: ['name', 'factor', 'offset'] },
    Sum: { attributes: ['name', 'inputCount'] },
    VectorSum: { attributes: ['name', 'inputCount', 'dimension'] },
    Connections: {
      children: ['Variable', 'VariableGroup', 'Signal', 'SignalGroup'].map((kind) => `${kind}Connection`),
    },
    VariableConnection: { children: ['Variable'], attributes: ['powerBond'] },
    VariableGroupConnection: { children: ['VariableGroup'], attributes: ['powerBond'] },
    SignalConnection: { children: ['Signal', 'Variable'], attributes: [] },
    SignalGroupConnection: { children: ['SignalGroup', 'VariableGroup'], attributes: [] },
  }),
);

export function checkOspDocument(root: Element): void {
  if (root.tag !== 'OspSystemStructure') {
    const hint = root.tag === 'SystemStructureDescription' ? 'Name the file NAME.ssd.' : undefined;
    root.fail(`expected <OspSystemStructure>, but the file holds <${root.tag}>`, hint);
  }
  const version = root.optional('version') ?? '0.1';
  if (!/^0\.1\b/.test(version)) root.fail(`OSP version ${version} is not supported`, 'simgate reads 0.1.');
  checkVocabulary(root, OSP);
}
