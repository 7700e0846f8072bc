// The two headers that are generated for each model.
const C_TYPES = { real: 'double', integer: 'int', boolean: 'int', string: 'Text' };

/** What the model's own C file includes. */
export function modelHeader({ fields, indicators }) {
  const members = fields.map(({ type, field, size }) => `  ${C_TYPES[type]} ${field}${size ? `[${size}]` : ''};`);
  return `#pragma once
#include <math.h>
#include <stdbool.h>

typedef char Text[256];

typedef struct {
  double time, next_time, indicators[${Math.max(indicators, 1)}];
  bool time_event, again, terminate;
${members.join('\n')}
} Model;

void compute(Model *m);
void initialize(Model *m);
void update(Model *m);
bool accept_step(Model *m, double size);
bool complete_step(Model *m);
int check_point(Model *m);
`;
}

function settableIn({ causality, variability, start }) {
  if (causality === 'input' || variability === 'tunable') {
    return `INSTANTIATED | INITIALIZING | EVENT | STEPPING${variability === 'continuous' ? ' | CONTINUOUS' : ''}`;
  }
  return start === undefined ? '0' : 'INSTANTIATED | INITIALIZING';
}

/** What the kit's C files need to know about the model. */
export function tablesHeader(model) {
  const { variables, indicators, solverStep, experiment, guid, strict, coSimulation, modelExchange } = model;
  const states = variables.filter((v) => v.state);
  const inputs = variables.filter((v) => v.causality === 'input' && v.variability === 'continuous');
  // The last element keeps an array from being empty, which C forbids.
  const array = (type, name, items) => `static const ${type} ${name}[] = {${[...items, 0].join(', ')}};`;
  const references = (name, list) =>
    array(
      'unsigned',
      name,
      list.map((v) => v.reference),
    );
  const range = (v) =>
    v.causality === 'input' ? `${v.min ?? '-INFINITY'}, ${v.max ?? 'INFINITY'}` : '-INFINITY, INFINITY';
  const differentiates = (capabilities) => capabilities.providesDirectionalDerivative ?? false;
  const row = (v) =>
    `{"${v.name}", ${v.type.toUpperCase()}, offsetof(Model, ${v.member}), ${settableIn(v)}, ${v.variability !== 'continuous'}, ${range(v)}}`;
  const starts = variables.filter((v) => v.start !== undefined).map((v) => `.${v.member} = ${JSON.stringify(v.start)}`);
  const derivatives = variables.filter((v) => v.derivativeOf);
  const nominals = states.map((v) => v.nominal ?? 1);
  return `#define GUID "${guid}"
#define SOLVER_STEP ${solverStep.toExponential()}
#define FIXED_STEP ${coSimulation.canHandleVariableCommunicationStepSize === false ? experiment.stepSize : 0}
#define CAN_SAVE_STATE ${(coSimulation || modelExchange).canGetAndSetFMUstate}
#define STRICT ${strict}
#define CAN_DIFFERENTIATE(c) ((c)->cosimulation ? ${differentiates(coSimulation)} : ${differentiates(modelExchange)})
#define CAN_INTERPOLATE_INPUTS ${coSimulation.canInterpolateInputs ?? false}
#define OUTPUT_DERIVATIVE_ORDER ${coSimulation.maxOutputDerivativeOrder ?? 0}
enum { VARIABLES = ${variables.length}, STATES = ${states.length}, INDICATORS = ${indicators}, CONTINUOUS_INPUTS = ${inputs.length} };
static const Variable variables[] = {${variables.map(row).join(',\n')}};
static const Model start_values = {${['.next_time = INFINITY', ...starts].join(', ')}};
${references('states', states)}
${references('derivatives', derivatives)}
${references('continuous_inputs', inputs)}
${array('double', 'nominals', nominals)}
`;
}
