/* The state machine that both interfaces share. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "strict.h"

int refuse(Fmu* f, const char* format, ...) {
  if (!f->violation[0]) {
    const int length = sprintf(f->violation, "forbidden: %s at %.12g: ", f->call, f->state.time);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(f->violation + length, sizeof f->violation - length, format, arguments);
    va_end(arguments);
  }
  f->log(f, f->violation);
  return ERROR;
}

int begin_call(Fmu* f, const char* call, int modes) {
  static const char* const names[] = {"instantiated", "configuration", "initialization", "event",     "continuous-time",
                                      "step",         "failed-step",   "ending",         "terminated"};
  f->call = call;
  DEMAND(!f->violation[0] && f->state.mode & modes, "in %s mode", names[__builtin_ctz(f->state.mode)]);
  return OK;
}

bool offers(const Fmu* f, const char* capability) { return strstr(f->offers, capability); }

Fmu* create(int version, bool cosimulation, const char* token) {
  Fmu* f = calloc(1, sizeof *f);
  if (!f) abort();
  f->version = version;
  f->cosimulation = cosimulation;
  f->event_mode = !cosimulation;
  snprintf(f->offers, sizeof f->offers, "%s", token);
  reset(f);
  return f;
}

int reset(Fmu* f) {
  f->state = (State){.mode = INSTANTIATED, .stop = INFINITY, .next_event = INFINITY};
  f->no_return_before = -INFINITY;
  for (int r = 0; r < VARIABLES; r++) {
    f->state.values[r] = isnan(variables[r].start) ? 0 : variables[r].start;
    f->state.due[r] = INFINITY;
  }
  return start_clocks(f);
}

int exit_initialization(Fmu* f) {
  State* s = &f->state;
  TRY(check_clocks(f));
  s->earliest = s->last_completed = s->start;
  s->next_event = s->start + s->values[PERIOD];
  s->needs_update = f->event_mode;
  s->mode = f->event_mode ? EVENT : STEPPING;
  return OK;
}

int enter_event_mode(Fmu* f) {
  State* s = &f->state;
  DEMAND(f->event_mode, "the importer said that it uses no event mode");
  s->mode = EVENT;
  s->earliest = s->time;
  s->needs_update = true;
  s->needs_event = s->set_since_step = false;
  memset(s->has_ticked, 0, sizeof s->has_ticked);
  return OK;
}

int update_states(Fmu* f, Update* update) {
  State* s = &f->state;
  update_clocks(f);
  update->states_changed = handle_events(s);
  update->again = s->needs_update = update->states_changed;
  update->terminate = s->time >= s->values[END];
  s->values[WRAPPED] = update->states_changed;
  if (update->terminate) s->mode = ENDING;
  return OK;
}

int leave_event_mode(Fmu* f, int mode) {
  DEMAND(!f->state.needs_update, "the discrete states need an update");
  TRY(check_clocks(f));
  f->state.mode = mode;
  return OK;
}

int save_state(Fmu* f, void** saved) {
  DEMAND(offers(f, "state"), "not offered");
  if (!*saved && !(*saved = malloc(sizeof(State)))) abort();
  memcpy(*saved, &f->state, sizeof(State));
  return OK;
}

int restore_state(Fmu* f, const void* saved) {
  const State* state = saved;
  DEMAND(offers(f, "state") && state, "no state was saved");
  DEMAND(state->time >= f->no_return_before - 1e-13, "back to %.12g, against a promise not to", state->time);
  f->state = *state;
  return OK;
}

int free_state(void** saved) {
  free(*saved);
  *saved = NULL;
  return OK;
}
