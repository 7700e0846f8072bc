/* FMI 2.0. Each ALLOW is a row of the standard's tables of calls and states. */
#include <stdlib.h>

#include "strict.h"

typedef struct {
  void (*log)(void* environment, const char* name, int status, const char* category, const char* format, ...);
  void *allocate, *release, *step_finished, *environment;
} Callbacks;

typedef struct {
  int again, terminate, nominals_changed, states_changed, has_next_time;
  double next_time;
} EventInfo;

static void log_error(void* fmu, const char* message) {
  const Callbacks* callbacks = ((Fmu*)fmu)->logger;
  callbacks->log(callbacks->environment, "strict", ERROR, "error", "%s", message);
}

Fmu* fmi2Instantiate(const char* name, int type, const char* guid, const char* resources, Callbacks* callbacks) {
  Fmu* f = create(2, type == 1, guid);
  f->log = log_error;
  f->logger = callbacks;
  return f;
}

void fmi2FreeInstance(Fmu* f) { free(f); }

int fmi2Reset(Fmu* f) {
  ALLOW(ANY_MODE);
  return reset(f);
}

int fmi2SetupExperiment(Fmu* f, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
  ALLOW(INSTANTIATED);
  f->state.has_experiment = true;
  f->state.time = f->state.start = start;
  f->state.stop = has_stop ? stop : INFINITY;
  return OK;
}

int fmi2EnterInitializationMode(Fmu* f) {
  ALLOW(INSTANTIATED);
  DEMAND(f->state.has_experiment, "no experiment was set up");
  f->state.mode = INITIALIZING;
  return OK;
}

int fmi2ExitInitializationMode(Fmu* f) {
  ALLOW(INITIALIZING);
  return exit_initialization(f);
}

int fmi2Terminate(Fmu* f) {
  ALLOW(RUNNING | STEP_FAILED | ENDING);
  f->state.mode = TERMINATED;
  return OK;
}

int fmi2GetReal(Fmu* f, const uint32_t references[], size_t count, double values[]) {
  ALLOW(READABLE);
  return get_values(f, REAL, references, count, values);
}

int fmi2GetInteger(Fmu* f, const uint32_t references[], size_t count, int values[]) {
  ALLOW(READABLE);
  return get_values(f, INTEGER, references, count, values);
}

int fmi2SetReal(Fmu* f, const uint32_t references[], size_t count, const double values[]) {
  ALLOW(INSTANTIATED | INITIALIZING | RUNNING);
  return set_values(f, REAL, references, count, values);
}

int fmi2SetInteger(Fmu* f, const uint32_t references[], size_t count, const int values[]) {
  ALLOW(INSTANTIATED | INITIALIZING | EVENT | STEPPING);
  return set_values(f, INTEGER, references, count, values);
}

int fmi2GetFMUstate(Fmu* f, void** saved) {
  ALLOW(ANY_MODE);
  return save_state(f, saved);
}

int fmi2SetFMUstate(Fmu* f, void* saved) {
  ALLOW(ANY_MODE);
  return restore_state(f, saved);
}

int fmi2FreeFMUstate(Fmu* f, void** saved) { return free_state(saved); }

int fmi2GetDirectionalDerivative(Fmu* f, const uint32_t unknowns[], size_t unknown_count, const uint32_t knowns[],
                                 size_t known_count, const double seed[], double result[]) {
  ALLOW(READABLE);
  return differentiate(f, unknowns, unknown_count, knowns, known_count, seed, result);
}

int fmi2DoStep(Fmu* f, double time, double size, int no_return) {
  ALLOW_IN_COSIMULATION(STEPPING);
  Outcome outcome = {0};
  const int status = do_step(f, time, size, no_return, &outcome);
  return outcome.terminate ? DISCARD : status;
}

int fmi2GetRealStatus(Fmu* f, int kind, double* time) {
  ALLOW_IN_COSIMULATION(STEPPING | STEP_FAILED | ENDING | TERMINATED);
  *time = f->state.time;
  return OK;
}

int fmi2GetBooleanStatus(Fmu* f, int kind, int* has_ended) {
  ALLOW_IN_COSIMULATION(STEPPING | STEP_FAILED | ENDING | TERMINATED);
  *has_ended = f->state.mode == ENDING;
  return OK;
}

int fmi2SetRealInputDerivatives(Fmu* f, const uint32_t references[], size_t count, const int orders[],
                                const double values[]) {
  ALLOW_IN_COSIMULATION(INSTANTIATED | INITIALIZING | STEPPING);
  DEMAND(offers(f, "slopes"), "not offered");
  for (size_t i = 0; i < count; i++) {
    DEMAND(references[i] == U && orders[i] >= 1, "variable %u has no derivative of order %d", references[i], orders[i]);
    DEMAND(isfinite(values[i]), "a derivative of %g", values[i]);
    if (orders[i] == 1) f->state.slope = values[i];
  }
  return OK;
}

int fmi2GetRealOutputDerivatives(Fmu* f, const uint32_t references[], size_t count, const int orders[],
                                 double values[]) {
  ALLOW_IN_COSIMULATION(READABLE & ~INITIALIZING);
  return output_derivatives(f, references, count, orders, values);
}

int fmi2EnterEventMode(Fmu* f) {
  ALLOW_IN_EXCHANGE(EVENT | CONTINUOUS);
  return enter_event_mode(f);
}

int fmi2NewDiscreteStates(Fmu* f, EventInfo* info) {
  ALLOW_IN_EXCHANGE(EVENT);
  Update update;
  TRY(update_states(f, &update));
  *info = (EventInfo){update.again, update.terminate, false, update.states_changed, true, f->state.next_event};
  return OK;
}

int fmi2EnterContinuousTimeMode(Fmu* f) {
  ALLOW_IN_EXCHANGE(EVENT);
  return leave_event_mode(f, CONTINUOUS);
}

int fmi2CompletedIntegratorStep(Fmu* f, int no_return, int* enter_event_mode, int* terminate) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  *enter_event_mode = *terminate = false;
  return complete_step(f, no_return);
}

int fmi2SetTime(Fmu* f, double time) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  return set_time(f, time);
}

int fmi2SetContinuousStates(Fmu* f, const double states[], size_t count) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  return set_values(f, REAL, &(uint32_t){X}, 1, states);
}

int fmi2GetContinuousStates(Fmu* f, double states[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, X, states, count);
}

int fmi2GetDerivatives(Fmu* f, double derivatives[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, DER_X, derivatives, count);
}

int fmi2GetEventIndicators(Fmu* f, double indicators[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, ROOM, indicators, count);
}

int fmi2GetNominalsOfContinuousStates(Fmu* f, double nominals[], size_t count) {
  ALLOW_IN_EXCHANGE(ANY_MODE);
  nominals[0] = 1;
  return OK;
}
