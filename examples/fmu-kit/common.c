/* The FMI 2.0 functions that co-simulation and model exchange share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kit.h"

__attribute__((weak)) void initialize(Model *m) { (void)m; }
__attribute__((weak)) void update(Model *m) { (void)m; }

bool indicator_crossed(const State *s) {
  for (int i = 0; i < INDICATORS; i++) {
    if ((s->model.indicators[i] > 0) != s->was_positive[i]) return true;
  }
  return false;
}

bool update_once(State *s) {
  Model *m = &s->model;
  compute(m);
  m->time_event = m->time >= m->next_time - 1e-12 * fmax(1, fabs(m->time));
  if (m->time_event) m->next_time = INFINITY;
  m->again = false;
  update(m);
  compute(m);
  for (int i = 0; i < INDICATORS; i++) s->was_positive[i] = m->indicators[i] > 0;
  s->stale = s->discrete_input_changed = false;
  return m->again;
}

void refresh(Instance *c) {
  State *s = &c->state;
  if (!s->stale) return;
  s->stale = false;
  if (s->mode & (INSTANTIATED | INITIALIZING)) initialize(&s->model);
  compute(&s->model);
  if (s->mode == STEPPING && (s->discrete_input_changed || indicator_crossed(s))) settle(s);
}

Status check_range(Instance *c, unsigned reference, double value, double slack) {
  const Variable *v = &variables[reference];
  const double margin = slack * (1 + fabs(value));
  if (value + margin < v->min || value - margin > v->max) {
    return FAIL(c, "%s = %.17g is outside its range of %g to %g", v->name, value, v->min, v->max);
  }
  return OK;
}

EXPORT const char *fmi2GetTypesPlatform(void) { return "default"; }

EXPORT const char *fmi2GetVersion(void) { return "2.0"; }

EXPORT Status fmi2SetDebugLogging(Instance *c, int on, size_t count, const char *const categories[]) { return OK; }

EXPORT Status fmi2Reset(Instance *c) {
  c->state = (State){.model = start_values, .mode = INSTANTIATED, .stale = true, .stop = INFINITY};
  return OK;
}

EXPORT Instance *fmi2Instantiate(const char *name, int type, const char *guid, const char *resources,
                                 const Callbacks *callbacks, int visible, int logging) {
  Instance *c = strcmp(guid, GUID) == 0 ? calloc(1, sizeof *c) : NULL;
  if (!c) return NULL;
  c->cosimulation = type == 1;
  c->callbacks = callbacks;
  c->name = strdup(name);
  fmi2Reset(c);
  return c;
}

EXPORT void fmi2FreeInstance(Instance *c) {
  if (c) free(c->name);
  free(c);
}

EXPORT Status fmi2SetupExperiment(Instance *c, int has_tolerance, double tolerance, double start, int has_stop,
                                  double stop) {
  REQUIRE_MODE(c, INSTANTIATED);
  c->state.model.time = start;
  c->state.stop = has_stop ? stop : INFINITY;
  c->state.stale = true;
  return OK;
}

EXPORT Status fmi2EnterInitializationMode(Instance *c) {
  REQUIRE_MODE(c, INSTANTIATED);
  c->state.mode = INITIALIZING;
  return OK;
}

EXPORT Status fmi2ExitInitializationMode(Instance *c) {
  REQUIRE_MODE(c, INITIALIZING);
  refresh(c);
  c->state.mode = c->cosimulation ? STEPPING : EVENT;
  if (c->cosimulation) settle(&c->state);
  return OK;
}

EXPORT Status fmi2Terminate(Instance *c) {
  REQUIRE_MODE(c, EVENT | CONTINUOUS | STEPPING | REFUSED);
  c->state.mode = TERMINATED;
  return OK;
}

static const size_t sizes[] = {[REAL] = sizeof(double), [INTEGER] = sizeof(int), [BOOLEAN] = sizeof(int)};

static inline Status get(Instance *c, Type type, const unsigned references[], size_t count, void *values) {
  REQUIRE_NO_PENDING_SET(c);
  refresh(c);
  for (size_t i = 0; i < count; i++) {
    const unsigned r = references[i];
    if (r >= VARIABLES || variables[r].type != type) return FAIL(c, "no variable %u of this type", r);
    if (type == STRING) ((const char **)values)[i] = field(&c->state.model, r);
    else memcpy((char *)values + i * sizes[type], field(&c->state.model, r), sizes[type]);
  }
  return OK;
}

static inline Status set(Instance *c, Type type, const unsigned references[], size_t count, const void *values) {
  State *s = &c->state;
  for (size_t i = 0; i < count; i++) {
    const unsigned r = references[i];
    if (r >= VARIABLES || variables[r].type != type) return FAIL(c, "no variable %u of this type", r);
    if (!(variables[r].settable_in & s->mode)) return FAIL(c, "%s cannot be set in this mode", variables[r].name);
    if (type == REAL && check_range(c, r, ((const double *)values)[i], 0)) return ERROR;
    if (type == INTEGER && check_range(c, r, ((const int *)values)[i], 0)) return ERROR;
    if (type == STRING) snprintf(field(&s->model, r), sizeof(Text), "%s", ((const char *const *)values)[i]);
    else memcpy(field(&s->model, r), (const char *)values + i * sizes[type], sizes[type]);
    s->discrete_input_changed |= variables[r].discrete;
    s->set_since_step = s->mode == STEPPING;
    s->stale = true;
  }
  return OK;
}

EXPORT Status fmi2GetReal(Instance *c, const unsigned r[], size_t n, double v[]) { return get(c, REAL, r, n, v); }
EXPORT Status fmi2GetInteger(Instance *c, const unsigned r[], size_t n, int v[]) { return get(c, INTEGER, r, n, v); }
EXPORT Status fmi2GetBoolean(Instance *c, const unsigned r[], size_t n, int v[]) { return get(c, BOOLEAN, r, n, v); }
EXPORT Status fmi2GetString(Instance *c, const unsigned r[], size_t n, const char *v[]) {
  return get(c, STRING, r, n, v);
}

EXPORT Status fmi2SetReal(Instance *c, const unsigned r[], size_t n, const double v[]) { return set(c, REAL, r, n, v); }
EXPORT Status fmi2SetInteger(Instance *c, const unsigned r[], size_t n, const int v[]) {
  return set(c, INTEGER, r, n, v);
}
EXPORT Status fmi2SetBoolean(Instance *c, const unsigned r[], size_t n, const int v[]) {
  return set(c, BOOLEAN, r, n, v);
}
EXPORT Status fmi2SetString(Instance *c, const unsigned r[], size_t n, const char *const v[]) {
  return set(c, STRING, r, n, v);
}

EXPORT Status fmi2GetFMUstate(Instance *c, State **saved) {
  if (!CAN_SAVE_STATE) return FAIL(c, "this FMU cannot save its state");
  if (!*saved && !(*saved = malloc(sizeof(State)))) return FAIL(c, "out of memory");
  **saved = c->state;
  return OK;
}

EXPORT Status fmi2SetFMUstate(Instance *c, const State *saved) {
  c->state = *saved;
  return OK;
}

EXPORT Status fmi2FreeFMUstate(Instance *c, State **saved) {
  free(*saved);
  *saved = NULL;
  return OK;
}

/* The standard wants these exported even though the description does not offer them. */
#define NOT_OFFERED(c) FAIL(c, "%s is not offered", __func__)
EXPORT Status fmi2SerializedFMUstateSize(Instance *c, State *saved, size_t *size) { return NOT_OFFERED(c); }
EXPORT Status fmi2SerializeFMUstate(Instance *c, State *saved, char bytes[], size_t size) { return NOT_OFFERED(c); }
EXPORT Status fmi2DeSerializeFMUstate(Instance *c, const char bytes[], size_t size, State **saved) {
  return NOT_OFFERED(c);
}
