import { FMI3_PLATFORM, library, writeFmu } from '../fmi/fixtures.js';

/** What a model leaves out does nothing. Its state is static, which works since each instance has its own library. */
const DEFAULTS = `
#include "common.h"
#define WEAK __attribute__((weak))
double t;
bool ticks[16];
double v[16];
int event_count;
void *fmi3InstantiateCoSimulation() { return &t; }
void *fmi3InstantiateModelExchange() { return &t; }
void fmi3FreeInstance() {}
int fmi3EnterInitializationMode(void *c, bool has_tolerance, double tolerance, double start) { t = start; return 0; }
int fmi3EnterEventMode() { event_count++; return 0; }
#define NOTHING(name) WEAK int fmi3##name() { return 0; }
NOTHING(ExitInitializationMode) NOTHING(EnterStepMode) NOTHING(Terminate) NOTHING(Reset) NOTHING(EnterContinuousTimeMode)
NOTHING(EnterConfigurationMode) NOTHING(ExitConfigurationMode) NOTHING(SetIntervalDecimal) NOTHING(GetShiftDecimal)
int fmi3SetTime(void *c, double time) { t = time; return 0; }
int fmi3DoStep(void *c, double from, double size) { t = from + size; return 0; }
int fmi3SetClock(void *c, REFERENCES, const bool *on) { ticks[*r] = *on; return 0; }
WEAK int fmi3GetClock(void *c, REFERENCES, bool *on) { *on = ticks[*r]; return 0; }
WEAK int fmi3SetFloat64(void *c, REFERENCES, const double *x) { while (n--) v[r[n]] = x[n]; return 0; }
WEAK double value(int r) { return v[r]; }
WEAK int fmi3GetFloat64(void *c, REFERENCES, double *x) { while (n--) x[n] = value(r[n]); return 0; }
WEAK void update(Update *u) {}
int fmi3UpdateDiscreteStates(void *c, bool *again, bool *end, bool *a, bool *b, bool *timed, double *next) {
  Update u = {.next = INFINITY};
  update(&u);
  for (int i = 0; i < 16; i++) ticks[i] = false;
  *again = u.again, *end = u.end, *timed = isfinite(u.next), *next = u.next;
  return 0;
}`;

const COMMON = `
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#define REFERENCES const uint32_t *r, size_t n
#define INTERVAL int fmi3GetIntervalDecimal(void *c, REFERENCES, double *interval, int *qualifier)
enum { NOT_YET_KNOWN, UNCHANGED, CHANGED };
typedef struct { bool again, end; double next; } Update;
extern double t, v[];
extern bool ticks[];
extern int event_count;`;

/**
 * A small FMI 3 FMU. `variables` gives each one's tag and attributes by name, where `clocks="NAME"` names a clock. In
 * `code` a name in capitals is its index into `v` and `ticks`; it may define `value` and `update`, or any FMI function.
 */
export function fmi3Model(variables, code, offers = '') {
  const names = Object.keys(variables);
  const elements = Object.entries(variables).map(([name, text], reference) => {
    const [, type, attributes, children] = /^(\w+)([^<]*)(.*)/.exec(text);
    const resolved = attributes.replace(/(?<=clocks=")\w+/, (clock) => names.indexOf(clock));
    return `<${type} name="${name}" valueReference="${reference}" ${resolved}>${children}</${type}>`;
  });
  const source = `#include "common.h"\nenum { ${names.map((name) => name.toUpperCase())} };\n${code}`;
  const fixed = offers.includes('canHandleVariable') ? '' : 'canHandleVariableCommunicationStepSize="true"';
  return writeFmu({
    'modelDescription.xml': `<fmiModelDescription fmiVersion="3.0" modelName="m" instantiationToken="m">
      <ModelExchange modelIdentifier="m" ${offers}/><CoSimulation modelIdentifier="m" hasEventMode="true" ${fixed} ${offers}/>
      <ModelVariables>${elements.join('\n')}</ModelVariables><ModelStructure/></fmiModelDescription>`,
    [`binaries/${FMI3_PLATFORM}/m.so`]: library({ 'common.h': COMMON, 'defaults.c': DEFAULTS, 'model.c': source }, [
      '-fvisibility=protected',
    ]),
  });
}

export const clock = (kind, attributes = '') => `Clock causality="input" intervalVariability="${kind}" ${attributes}`;
export const periodic = (interval) => clock('constant', `intervalDecimal="${interval}"`);
export const OUTPUT_CLOCK = 'Clock causality="output" intervalVariability="triggered"';

const real = (causality, clockName) =>
  `Float64 causality="${causality}" variability="discrete" ${clockName ? `clocks="${clockName}"` : ''}`;
export const input = (clockName) => `${real('input', clockName)} start="0"`;
export const output = (clockName) => real('output', clockName);
