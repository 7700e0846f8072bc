// Reads NAME.fmu.yaml into the form that the C and XML writers share. README.md describes the file.
import { parse } from 'yaml';
import { z } from 'zod';

const scalar = z.union([z.number(), z.boolean(), z.string()]);
const attributes = z.record(z.string(), scalar);
const capabilities = z.union([z.literal(false), attributes]).default({});

const schema = z.strictObject({
  description: z.string().optional(),
  experiment: attributes.optional(),
  units: z.record(z.string(), attributes).default({}),
  variables: z.record(
    z.string().regex(/^[A-Za-z]\w*$/),
    z.strictObject({
      type: z.enum(['real', 'integer', 'boolean', 'string']).default('real'),
      causality: z.enum(['parameter', 'input', 'output', 'local']).default('local'),
      variability: z.enum(['fixed', 'tunable', 'discrete', 'continuous']).optional(),
      start: z.union([scalar, z.array(scalar)]).optional(),
      state: z.boolean().default(false),
      size: z.int().positive().optional(),
      unit: z.string().optional(),
      min: z.number().optional(),
      max: z.number().optional(),
      nominal: z.number().optional(),
      description: z.string().optional(),
    }),
  ),
  indicators: z.int().default(0),
  dependencies: z.record(z.string(), z.array(z.string())).default({}),
  solverStep: z.number().positive().default(0.01),
  strict: z.boolean().default(false),
  providesDirectionalDerivative: z.literal(true).optional(),
  coSimulation: capabilities,
  modelExchange: capabilities,
});

function withDerivative([name, variable]) {
  const { causality, type, state, size } = variable;
  const usual = causality === 'parameter' ? 'fixed' : type === 'real' ? 'continuous' : 'discrete';
  const own = { ...variable, field: name, variability: variable.variability ?? usual };
  if (!state) return [own];
  return [own, { field: `der_${name}`, of: name, type, size, causality: 'local', variability: 'continuous' }];
}

function elements(variable) {
  return Array.from({ length: variable.size ?? 1 }, (_, i) => {
    const name = (variable.of ?? variable.field) + (variable.size ? `[${i + 1}]` : '');
    return {
      ...variable,
      name: variable.of ? `der(${name})` : name,
      derivativeOf: variable.of && name,
      member: variable.field + (variable.size ? `[${i}]` : ''),
      start: Array.isArray(variable.start) ? variable.start[i] : variable.start,
    };
  });
}

export function readModel(name, text, guid) {
  const result = schema.safeParse(parse(text));
  if (!result.success) throw new Error(`${name}.fmu.yaml:\n${z.prettifyError(result.error)}`);
  const { data } = result;
  const fields = Object.entries(data.variables).flatMap(withDerivative);
  const variables = fields.flatMap(elements).map((variable, reference) => ({ ...variable, reference }));
  const common = { canGetAndSetFMUstate: true, providesDirectionalDerivative: data.providesDirectionalDerivative };
  const offered = {
    canHandleVariableCommunicationStepSize: true,
    canInterpolateInputs: true,
    maxOutputDerivativeOrder: 2,
    ...common,
  };
  return {
    ...data,
    name,
    guid,
    fields,
    variables,
    coSimulation: data.coSimulation && { ...offered, ...data.coSimulation },
    modelExchange: data.modelExchange && { ...common, ...data.modelExchange },
  };
}
