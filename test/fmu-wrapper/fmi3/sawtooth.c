/* An FMI 3 co-simulation FMU with early return, time events, arrays and each kind of clock. x rises to `top`. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { OK, DISCARD = 2, ERROR };
enum { TIME, X, SLOPE, TOP, LONGEST_STEP, SAMPLE, DELAY, THIRDS, PERIOD, VECTOR = 10, ECHO };
enum { PERIODIC = 20, TRIGGER, COUNTDOWN, DOUBLING, CHOSEN, WRAPPED, N, BIG = 31 };
enum { UNCHANGED = 1, CHANGED };

typedef struct {
  double reals[VECTOR], vector[8], doubling_interval;
  uint64_t n, big;
  bool ticks[N], in_event_mode, counts_down;
} Model;

int fmi3Reset(Model *m) {
  *m = (Model){.reals = {[SLOPE] = 1, [TOP] = 1e9, [LONGEST_STEP] = 1e9, [PERIOD] = 0.45}, .n = 2};
  m->doubling_interval = 0.05;
  return OK;
}

Model *fmi3InstantiateCoSimulation(void) {
  Model *m = malloc(sizeof *m);
  if (m) fmi3Reset(m);
  return m;
}

void fmi3FreeInstance(Model *m) { free(m); }
int fmi3Terminate(Model *m) { return OK; }
int fmi3EnterConfigurationMode(Model *m) { return OK; }
int fmi3ExitConfigurationMode(Model *m) { return OK; }

int fmi3EnterInitializationMode(Model *m, bool has_tolerance, double tolerance, double start) {
  m->reals[TIME] = start;
  return OK;
}

static int switch_mode(Model *m, bool to_event_mode) {
  if (m->in_event_mode == to_event_mode) return ERROR;
  m->in_event_mode = to_event_mode;
  return OK;
}

int fmi3ExitInitializationMode(Model *m) { return switch_mode(m, true); }
int fmi3EnterEventMode(Model *m) { return switch_mode(m, true); }
int fmi3EnterStepMode(Model *m) { return switch_mode(m, false); }

int fmi3GetFloat64(Model *m, const uint32_t references[], size_t count, double values[]) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] == SAMPLE && !m->ticks[PERIODIC]) return ERROR;
    if (references[i] < VECTOR) *values++ = m->reals[references[i] == SAMPLE ? X : references[i]];
    for (size_t k = 0; references[i] >= VECTOR && k < m->n; k++) *values++ = m->vector[k];
  }
  return OK;
}

int fmi3SetFloat64(Model *m, const uint32_t references[], size_t count, const double values[]) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] == DELAY && !m->ticks[TRIGGER]) return ERROR;
    if (references[i] < VECTOR) m->reals[references[i]] = *values++;
    for (size_t k = 0; references[i] >= VECTOR && k < m->n; k++) m->vector[k] = *values++;
  }
  return OK;
}

int fmi3GetUInt64(Model *m, const uint32_t references[], size_t count, uint64_t values[]) {
  values[0] = references[0] == BIG ? m->big : m->n;
  return OK;
}

int fmi3SetUInt64(Model *m, const uint32_t references[], size_t count, const uint64_t values[]) {
  *(references[0] == BIG ? &m->big : &m->n) = values[0];
  return OK;
}

int fmi3GetClock(Model *m, const uint32_t references[], size_t count, bool values[]) {
  values[0] = m->ticks[references[0]];
  return m->in_event_mode ? OK : ERROR;
}

int fmi3SetClock(Model *m, const uint32_t references[], size_t count, const bool values[]) {
  m->ticks[references[0]] = values[0];
  if (references[0] == DOUBLING) m->doubling_interval *= 2;
  if (references[0] == TRIGGER) m->counts_down = true;
  return m->in_event_mode ? OK : ERROR;
}

int fmi3GetIntervalDecimal(Model *m, const uint32_t references[], size_t count, double intervals[], int qualifiers[]) {
  intervals[0] = references[0] == DOUBLING ? m->doubling_interval : m->reals[references[0] == CHOSEN ? PERIOD : DELAY];
  qualifiers[0] = CHANGED;
  if (references[0] != COUNTDOWN) return OK;
  if (!m->counts_down) qualifiers[0] = UNCHANGED;
  m->counts_down = false;
  return OK;
}

int fmi3GetShiftDecimal(Model *m, const uint32_t references[], size_t count, double shifts[]) {
  shifts[0] = 0;
  return OK;
}

int fmi3UpdateDiscreteStates(Model *m, bool *again, bool *terminate, bool *nominals_changed, bool *states_changed,
                             bool *has_next_time, double *next_time) {
  if (m->ticks[WRAPPED]) m->reals[X] = 0;
  if (m->reals[TIME] >= (m->reals[THIRDS] + 1) / 3) m->reals[THIRDS]++;
  memset(m->ticks, 0, sizeof m->ticks);
  *again = *terminate = *nominals_changed = *states_changed = false;
  *has_next_time = true;
  *next_time = (m->reals[THIRDS] + 1) / 3;
  return m->in_event_mode ? OK : ERROR;
}

int fmi3DoStep(Model *m, double time, double size, bool no_rollback, bool *event, bool *terminate, bool *early,
               double *reached) {
  if (m->in_event_mode || fabs(time - m->reals[TIME]) > 1e-14) return ERROR;
  if (size > m->reals[LONGEST_STEP]) return DISCARD;
  const double to_top = (m->reals[TOP] - m->reals[X]) / m->reals[SLOPE];
  *event = *early = m->ticks[WRAPPED] = to_top < size;
  *terminate = false;
  m->reals[X] += m->reals[SLOPE] * fmin(size, to_top);
  *reached = m->reals[TIME] = time + fmin(size, to_top);
  return OK;
}

int fmi3GetFMUState(Model *m, Model **saved) {
  if (!*saved && !(*saved = malloc(sizeof *m))) return ERROR;
  **saved = *m;
  return OK;
}

int fmi3SetFMUState(Model *m, const Model *saved) {
  *m = *saved;
  return OK;
}

int fmi3FreeFMUState(Model *m, Model **saved) {
  free(*saved);
  *saved = NULL;
  return OK;
}
