/* FMI 3.0. Each ALLOW names the states in which the standard lists the function. */
#include <stdlib.h>

#include "strict.h"

typedef void (*Logger)(void* environment, int status, const char* category, const char* message);

static void log_error(void* fmu, const char* message) {
  const Fmu* f = fmu;
  ((Logger)f->logger)(f->environment, ERROR, NULL, message);
}

Fmu* fmi3InstantiateModelExchange(const char* name, const char* token, const char* resources, bool visible,
                                  bool logging, void* environment, void* logger) {
  Fmu* f = create(3, false, token);
  f->log = log_error;
  f->environment = environment;
  f->logger = logger;
  return f;
}

Fmu* fmi3InstantiateCoSimulation(const char* name, const char* token, const char* resources, bool visible, bool logging,
                                 bool event_mode, bool early_return, const uint32_t* intermediate, size_t count,
                                 void* environment, void* logger) {
  Fmu* f = fmi3InstantiateModelExchange(name, token, resources, visible, logging, environment, logger);
  f->cosimulation = true;
  f->event_mode = event_mode;
  f->early_return = early_return && offers(f, "early");
  f->call = __func__;
  if (event_mode && !offers(f, "events")) refuse(f, "event mode is not offered");
  if (!event_mode && offers(f, "clocks")) refuse(f, "clocks need event mode");
  return f;
}

void fmi3FreeInstance(Fmu* f) { free(f); }

int fmi3Reset(Fmu* f) {
  ALLOW(ANY_MODE);
  return reset(f);
}

int fmi3EnterConfigurationMode(Fmu* f) {
  ALLOW(INSTANTIATED);
  f->state.mode = CONFIGURING;
  return OK;
}

int fmi3ExitConfigurationMode(Fmu* f) {
  ALLOW(CONFIGURING);
  f->state.mode = INSTANTIATED;
  return OK;
}

int fmi3EnterInitializationMode(Fmu* f, bool has_tolerance, double tolerance, double start, bool has_stop,
                                double stop) {
  ALLOW(INSTANTIATED);
  f->state.time = f->state.start = start;
  f->state.stop = has_stop ? stop : INFINITY;
  f->state.mode = INITIALIZING;
  return OK;
}

int fmi3ExitInitializationMode(Fmu* f) {
  ALLOW(INITIALIZING);
  return exit_initialization(f);
}

int fmi3Terminate(Fmu* f) {
  ALLOW(RUNNING | ENDING);
  f->state.mode = TERMINATED;
  return OK;
}

int fmi3GetFloat64(Fmu* f, const uint32_t references[], size_t count, double values[], size_t size) {
  ALLOW(INSTANTIATED | READABLE);
  DEMAND(size == count, "%zu values for %zu scalars", size, count);
  return get_values(f, REAL, references, count, values);
}

int fmi3GetInt32(Fmu* f, const uint32_t references[], size_t count, int32_t values[], size_t size) {
  ALLOW(INSTANTIATED | READABLE);
  DEMAND(size == count, "%zu values for %zu scalars", size, count);
  return get_values(f, INTEGER, references, count, values);
}

int fmi3SetFloat64(Fmu* f, const uint32_t references[], size_t count, const double values[], size_t size) {
  ALLOW(INSTANTIATED | CONFIGURING | INITIALIZING | RUNNING);
  DEMAND(size == count, "%zu values for %zu scalars", size, count);
  return set_values(f, REAL, references, count, values);
}

int fmi3SetInt32(Fmu* f, const uint32_t references[], size_t count, const int32_t values[], size_t size) {
  ALLOW(INSTANTIATED | CONFIGURING | INITIALIZING | EVENT | STEPPING);
  DEMAND(size == count, "%zu values for %zu scalars", size, count);
  return set_values(f, INTEGER, references, count, values);
}

int fmi3GetClock(Fmu* f, const uint32_t references[], size_t count, bool values[]) {
  ALLOW(EVENT);
  return get_values(f, CLOCK, references, count, values);
}

int fmi3SetClock(Fmu* f, const uint32_t references[], size_t count, const bool values[]) {
  ALLOW(EVENT);
  for (size_t i = 0; i < count; i++) TRY(activate_clock(f, references[i], values[i]));
  return OK;
}

int fmi3GetIntervalDecimal(Fmu* f, const uint32_t references[], size_t count, double intervals[], int qualifiers[]) {
  ALLOW(INITIALIZING | EVENT);
  for (size_t i = 0; i < count; i++) TRY(get_interval(f, references[i], &intervals[i], &qualifiers[i]));
  return OK;
}

int fmi3SetIntervalDecimal(Fmu* f, const uint32_t references[], size_t count, const double intervals[]) {
  ALLOW(INITIALIZING | EVENT);
  return refuse(f, "no clock leaves its interval to the importer");
}

int fmi3GetShiftDecimal(Fmu* f, const uint32_t references[], size_t count, double shifts[]) {
  ALLOW(INITIALIZING);
  for (size_t i = 0; i < count; i++) {
    DEMAND(references[i] == CHOSEN || references[i] == TUNED, "the shift of variable %u is not asked for",
           references[i]);
    shifts[i] = 0;
  }
  return OK;
}

int fmi3GetFMUState(Fmu* f, void** saved) {
  ALLOW(ANY_MODE);
  return save_state(f, saved);
}

int fmi3SetFMUState(Fmu* f, void* saved) {
  ALLOW(ANY_MODE);
  return restore_state(f, saved);
}

int fmi3FreeFMUState(Fmu* f, void** saved) { return free_state(saved); }

int fmi3GetDirectionalDerivative(Fmu* f, const uint32_t unknowns[], size_t unknown_count, const uint32_t knowns[],
                                 size_t known_count, const double seed[], size_t seed_count, double result[]) {
  ALLOW(READABLE);
  return differentiate(f, unknowns, unknown_count, knowns, known_count, seed, result);
}

int fmi3EnterEventMode(Fmu* f) {
  ALLOW(CONTINUOUS | STEPPING);
  return enter_event_mode(f);
}

int fmi3EvaluateDiscreteStates(Fmu* f) {
  ALLOW(EVENT);
  DEMAND(offers(f, "evaluate"), "not offered");
  return OK;
}

int fmi3UpdateDiscreteStates(Fmu* f, bool* again, bool* terminate, bool* nominals_changed, bool* states_changed,
                             bool* has_next_time, double* next_time) {
  ALLOW(EVENT);
  Update update;
  TRY(update_states(f, &update));
  *again = update.again;
  *terminate = update.terminate;
  *nominals_changed = false;
  *states_changed = update.states_changed;
  *has_next_time = true;
  *next_time = f->state.next_event;
  return OK;
}

int fmi3EnterStepMode(Fmu* f) {
  ALLOW_IN_COSIMULATION(EVENT);
  return leave_event_mode(f, STEPPING);
}

int fmi3DoStep(Fmu* f, double time, double size, bool no_return, bool* event, bool* terminate, bool* early,
               double* reached) {
  ALLOW_IN_COSIMULATION(STEPPING);
  Outcome outcome = {0};
  const int status = do_step(f, time, size, no_return, &outcome);
  *event = outcome.event;
  *terminate = outcome.terminate;
  *early = outcome.early;
  *reached = f->state.time;
  return status;
}

int fmi3GetOutputDerivatives(Fmu* f, const uint32_t references[], size_t count, const int orders[], double values[]) {
  ALLOW_IN_COSIMULATION(STEPPING | ENDING | TERMINATED);
  return output_derivatives(f, references, count, orders, values);
}

int fmi3EnterContinuousTimeMode(Fmu* f) {
  ALLOW_IN_EXCHANGE(EVENT);
  return leave_event_mode(f, CONTINUOUS);
}

int fmi3CompletedIntegratorStep(Fmu* f, bool no_return, bool* enter_event_mode, bool* terminate) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  *enter_event_mode = *terminate = false;
  return complete_step(f, no_return);
}

int fmi3SetTime(Fmu* f, double time) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  return set_time(f, time);
}

int fmi3SetContinuousStates(Fmu* f, const double states[], size_t count) {
  ALLOW_IN_EXCHANGE(CONTINUOUS);
  return set_values(f, REAL, &(uint32_t){X}, 1, states);
}

int fmi3GetContinuousStates(Fmu* f, double states[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, X, states, count);
}

int fmi3GetContinuousStateDerivatives(Fmu* f, double derivatives[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, DER_X, derivatives, count);
}

int fmi3GetEventIndicators(Fmu* f, double indicators[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  return get_vector(f, ROOM, indicators, count);
}

int fmi3GetNominalsOfContinuousStates(Fmu* f, double nominals[], size_t count) {
  ALLOW_IN_EXCHANGE(READABLE);
  nominals[0] = 1;
  return OK;
}
