// Describes and packs the strict FMU. One library serves every variant, since its token tells it what it offers.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tag } from '../../ssp/write-ssp.js';
import { root } from '../../support/tools.js';
import { FMI3_PLATFORM, library, writeFmu } from '../fixtures.js';

/** Name, type, causality, variability or a clock's interval variability, start value, clock. */
const ROWS = [
  ['x', 'real', 'output', 'continuous', 0],
  ['der_x', 'real', 'local', 'continuous'],
  ['y', 'real', 'output', 'continuous'],
  ['room', 'real', 'local', 'continuous'],
  ['events', 'integer', 'output', 'discrete', 0],
  ['u', 'real', 'input', 'continuous', 0],
  ['level', 'real', 'input', 'discrete', 1],
  ['offset', 'integer', 'input', 'discrete', 0],
  ['gain', 'real', 'parameter', 'tunable', 0.5],
  ['rate', 'real', 'parameter', 'fixed', 2],
  ['feed', 'real', 'parameter', 'fixed', 0],
  ['top', 'real', 'parameter', 'fixed', 1e9],
  ['period', 'real', 'parameter', 'fixed', 1e9],
  ['longest', 'real', 'parameter', 'fixed', 1e9],
  ['end', 'real', 'parameter', 'fixed', 1e9],
  ['size', 'integer', 'structuralParameter', 'fixed', 1],
  ['periodic', 'clock', 'input', 'constant'],
  ['chosen', 'clock', 'input', 'fixed'],
  ['tuned', 'clock', 'input', 'tunable'],
  ['changing', 'clock', 'input', 'changing'],
  ['countdown', 'clock', 'input', 'countdown'],
  ['trigger', 'clock', 'input', 'triggered'],
  ['wrapped', 'clock', 'output', 'triggered'],
  ['interval', 'real', 'parameter', 'tunable', 0.4],
  ['changes', 'integer', 'output', 'discrete', 0],
  ['sum', 'real', 'output', 'discrete', 0],
  ['sampled', 'real', 'input', 'discrete', 0, 'periodic'],
  ['sample', 'real', 'output', 'discrete', undefined, 'periodic'],
  ['data', 'real', 'input', 'discrete', 0, 'trigger'],
  ['echo', 'real', 'output', 'discrete', undefined, 'countdown'],
];
const referenceOf = (wanted) => ROWS.findIndex(([name]) => name === wanted);
const VARIABLES = ROWS.map(([name, type, causality, kind, start, clock], reference) => ({
  ...{ name, type, causality, kind, start, reference },
  clock: referenceOf(clock),
}));

/** What a variant may offer. The last four are for FMI 3, where `clocks` in co-simulation needs `events`. */
export const OFFERS = [
  'variable',
  'state',
  'slopes',
  'jacobian',
  'dependencies',
  'events',
  'early',
  'evaluate',
  'clocks',
];

let binary;

function compile() {
  const folder = join(root, 'test/fmi/strict');
  const sources = readdirSync(folder).filter((name) => /\.[ch]$/.test(name));
  const rows = VARIABLES.map(({ name, type, causality, kind, start = 'NAN', clock }) => {
    const enumerators = [type, causality, `is_${kind}`].map((word) => word.toUpperCase());
    return `{"${name}", ${enumerators}, ${start}, ${clock}}`;
  });
  const table = `enum { ${VARIABLES.map(({ name }) => name.toUpperCase())}, VARIABLES };
    static const Variable variables[] = {${rows}};`;
  const files = Object.fromEntries(sources.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
  return library({ ...files, 'table.h': table }, ['-O1', '-Wl,-Bsymbolic', '-lm']);
}

function variableTag({ name, type, causality, kind, start, reference, clock }, version) {
  const common = { name, valueReference: reference, causality };
  if (type === 'clock') {
    const timing = kind === 'constant' ? { intervalDecimal: 0.25, shiftDecimal: 0.125 } : {};
    return tag('Clock', { ...common, intervalVariability: kind, ...timing });
  }
  const role = {
    ...common,
    variability: kind,
    initial: causality === 'output' && start !== undefined ? 'exact' : undefined,
  };
  const value = { start, derivative: name === 'der_x' ? Number(version === 2) : undefined };
  if (version === 2) return tag('ScalarVariable', role, tag(type === 'real' ? 'Real' : 'Integer', value));
  return tag(type === 'real' ? 'Float64' : 'Int32', { ...role, ...value, clocks: clock < 0 ? undefined : clock });
}

function describe(version, offers) {
  const has = (offer) => offers.includes(offer);
  const variables = VARIABLES.slice(
    0,
    version === 2 ? referenceOf('size') : has('clocks') ? undefined : referenceOf('periodic'),
  );
  const key = (name) => referenceOf(name) + Number(version === 2);
  const knowns = { x: [], events: [], y: ['x', 'u'], der_x: ['x', 'u', 'level', 'offset'] };
  const unknown = (fmi3Tag) => (name) =>
    tag(version === 2 ? 'Unknown' : fmi3Tag, {
      [version === 2 ? 'index' : 'valueReference']: key(name),
      dependencies: has('dependencies') ? knowns[name]?.map(key).join(' ') : undefined,
    });
  const list = (fmi2Tag, fmi3Tag, names) =>
    version === 2 ? tag(fmi2Tag, {}, names.map(unknown(fmi3Tag))) : names.map(unknown(fmi3Tag));
  const common = {
    modelIdentifier: 'strict',
    [version === 2 ? 'canGetAndSetFMUstate' : 'canGetAndSetFMUState']: has('state'),
    [version === 2 ? 'providesDirectionalDerivative' : 'providesDirectionalDerivatives']: has('jacobian'),
    ...(version === 3 && { providesEvaluateDiscreteStates: has('evaluate') }),
  };
  const token = offers.join(' ');
  return tag(
    'fmiModelDescription',
    {
      fmiVersion: `${version}.0`,
      modelName: 'strict',
      ...(version === 2 ? { guid: token, numberOfEventIndicators: 1 } : { instantiationToken: token }),
    },
    tag('ModelExchange', { ...common, ...(version === 3 && { needsCompletedIntegratorStep: true }) }),
    tag('CoSimulation', {
      ...common,
      canHandleVariableCommunicationStepSize: has('variable'),
      maxOutputDerivativeOrder: Number(has('slopes')),
      ...(version === 2
        ? { canInterpolateInputs: has('slopes') }
        : { hasEventMode: has('events'), mightReturnEarlyFromDoStep: has('early') }),
    }),
    tag(
      'ModelVariables',
      {},
      variables.map((variable) => variableTag(variable, version)),
    ),
    tag(
      'ModelStructure',
      {},
      list(
        'Outputs',
        'Output',
        variables.filter(({ causality }) => causality === 'output').map(({ name }) => name),
      ),
      list('Derivatives', 'ContinuousStateDerivative', ['der_x']),
      list('InitialUnknowns', 'InitialUnknown', ['der_x', 'y']),
      version === 3 ? unknown('EventIndicator')('room') : '',
    ),
  );
}

/** The path of a variant, which lasts as long as the test. Each of its refusals begins with "forbidden". */
export function strictFmu(version, offers) {
  return writeFmu(
    {
      'modelDescription.xml': describe(version, offers),
      [`binaries/${version === 2 ? 'linux64' : FMI3_PLATFORM}/strict.so`]: (binary ??= compile()),
    },
    'strict.fmu',
  );
}
