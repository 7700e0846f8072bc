/* FMI 2.0 model exchange. */
#include "kit.h"

typedef struct {
  int needs_another_round, terminate, nominals_changed, states_changed, has_next_time;
  double next_time;
} EventInfo;

__attribute__((weak)) bool complete_step(Model *m) { return false; }
__attribute__((weak)) int check_point(Model *m) { return OK; }

EXPORT Status fmi2EnterEventMode(Instance *c) {
  REQUIRE_MODE(c, EVENT | CONTINUOUS);
  c->state.mode = EVENT;
  return OK;
}

EXPORT Status fmi2NewDiscreteStates(Instance *c, EventInfo *info) {
  REQUIRE_MODE(c, EVENT);
  Model *m = &c->state.model;
  Model before = *m;
  const bool again = update_once(&c->state);
  *info = (EventInfo){again, m->terminate, false, false, isfinite(m->next_time), m->next_time};
  for (int i = 0; i < STATES; i++) info->states_changed |= *real(m, states[i]) != *real(&before, states[i]);
  return OK;
}

EXPORT Status fmi2EnterContinuousTimeMode(Instance *c) {
  REQUIRE_MODE(c, EVENT);
  c->state.mode = CONTINUOUS;
  return OK;
}

EXPORT Status fmi2CompletedIntegratorStep(Instance *c, int no_rollback, int *enter_event_mode, int *terminate) {
  REQUIRE_MODE(c, CONTINUOUS);
  refresh(c);
  *enter_event_mode = complete_step(&c->state.model);
  *terminate = c->state.model.terminate;
  return OK;
}

EXPORT Status fmi2SetTime(Instance *c, double time) {
  REQUIRE_MODE(c, EVENT | CONTINUOUS);
  c->state.model.time = time;
  c->state.stale = true;
  return OK;
}

EXPORT Status fmi2SetContinuousStates(Instance *c, const double x[], size_t count) {
  REQUIRE_MODE(c, CONTINUOUS);
  for (int i = 0; i < STATES; i++) *real(&c->state.model, states[i]) = x[i];
  c->state.stale = true;
  return OK;
}

EXPORT Status fmi2GetContinuousStates(Instance *c, double x[], size_t count) {
  refresh(c);
  for (int i = 0; i < STATES; i++) x[i] = *real(&c->state.model, states[i]);
  return OK;
}

EXPORT Status fmi2GetDerivatives(Instance *c, double dx[], size_t count) {
  refresh(c);
  for (int i = 0; i < STATES; i++) dx[i] = *real(&c->state.model, derivatives[i]);
  return (Status)check_point(&c->state.model);
}

EXPORT Status fmi2GetEventIndicators(Instance *c, double z[], size_t count) {
  refresh(c);
  for (int i = 0; i < INDICATORS; i++) z[i] = c->state.model.indicators[i];
  return OK;
}

EXPORT Status fmi2GetNominalsOfContinuousStates(Instance *c, double x[], size_t count) {
  for (int i = 0; i < STATES; i++) x[i] = nominals[i];
  return OK;
}
