/* Which variable may be read or set in which mode. */
#include "strict.h"

static int check_reference(Fmu* f, Type type, uint32_t r) {
  DEMAND(r < VARIABLES && variables[r].type == type, "there is no variable %u of this type", r);
  const int clock = variables[r].clock;
  const bool is_active = clock < 0 || f->state.values[clock] || f->state.mode & (INSTANTIATED | INITIALIZING);
  DEMAND(is_active, "the clock of %s is not active", variables[r].name);
  return OK;
}

static int check_readable(Fmu* f) {
  DEMAND(!f->state.set_since_step, "a get follows a set with no step between");
  compute(&f->state);
  return OK;
}

int get_values(Fmu* f, Type type, const uint32_t references[], size_t count, void* values) {
  TRY(check_readable(f));
  for (size_t i = 0; i < count; i++) {
    const uint32_t r = references[i];
    TRY(check_reference(f, type, r));
    const Variable* v = &variables[r];
    const bool is_initial_unknown = v->causality == OUTPUT || r == DER_X;
    DEMAND(f->version == 3 || f->state.mode != INITIALIZING || is_initial_unknown, "%s is not known yet", v->name);
    DEMAND(type != CLOCK || v->causality == OUTPUT, "%s is no output clock", v->name);
    if (type == REAL) ((double*)values)[i] = f->state.values[r];
    if (type == INTEGER) ((int32_t*)values)[i] = f->state.values[r];
    if (type == CLOCK) ((bool*)values)[i] = f->state.values[r];
  }
  return OK;
}

static bool is_settable(const Fmu* f, uint32_t r) {
  const Variable* v = &variables[r];
  const bool is_input = v->causality == INPUT, is_structural = v->causality == STRUCTURALPARAMETER;
  switch (f->state.mode) {
    case INSTANTIATED:
      return !isnan(v->start) && !is_structural && (f->version == 3 || !is_input);
    case CONFIGURING:
      return is_structural;
    case INITIALIZING:
      return !isnan(v->start) && !is_structural;
    case CONTINUOUS:
      return (is_input && v->kind == IS_CONTINUOUS) || r == X;
    default:
      return is_input || (v->causality == PARAMETER && v->kind == IS_TUNABLE);
  }
}

int set_values(Fmu* f, Type type, const uint32_t references[], size_t count, const void* values) {
  State* s = &f->state;
  for (size_t i = 0; i < count; i++) {
    const uint32_t r = references[i];
    TRY(check_reference(f, type, r));
    DEMAND(is_settable(f, r), "%s cannot be set in this mode", variables[r].name);
    const double value = type == REAL ? ((const double*)values)[i] : ((const int32_t*)values)[i];
    DEMAND(isfinite(value), "%s = %g", variables[r].name, value);
    s->interval_changed[TUNED] |= r == INTERVAL && value != s->values[r];
    s->values[r] = value;
    s->set_since_step = s->mode == STEPPING;
    s->needs_update |= s->mode == EVENT && variables[r].kind != IS_CONTINUOUS;
  }
  return OK;
}

int differentiate(Fmu* f, const uint32_t unknowns[], size_t unknown_count, const uint32_t knowns[], size_t known_count,
                  const double seed[], double result[]) {
  DEMAND(offers(f, "jacobian"), "not offered");
  compute(&f->state);
  State moved = f->state;
  for (size_t i = 0; i < known_count; i++) {
    TRY(check_reference(f, REAL, knowns[i]));
    DEMAND(variables[knowns[i]].causality == INPUT || knowns[i] == X, "%s is no known", variables[knowns[i]].name);
    moved.values[knowns[i]] += seed[i];
  }
  compute(&moved);
  for (size_t i = 0; i < unknown_count; i++) {
    const uint32_t r = unknowns[i];
    TRY(check_reference(f, REAL, r));
    DEMAND(variables[r].causality == OUTPUT || r == DER_X, "%s is no unknown", variables[r].name);
    result[i] = moved.values[r] - f->state.values[r];
  }
  return OK;
}

int output_derivatives(Fmu* f, const uint32_t references[], size_t count, const int orders[], double values[]) {
  const State* s = &f->state;
  TRY(check_readable(f));
  for (size_t i = 0; i < count; i++) {
    DEMAND(offers(f, "slopes") && orders[i] == 1, "the order %d is not offered", orders[i]);
    DEMAND(references[i] == X || references[i] == Y, "variable %u is no continuous output", references[i]);
    values[i] = s->values[DER_X] + (references[i] == Y ? s->values[FEED] * s->slope : 0);
  }
  return OK;
}

/* The states, their derivatives and the event indicators, of which there is one each. */
int get_vector(Fmu* f, uint32_t reference, double values[], size_t count) {
  DEMAND(count == 1, "a vector of %zu", count);
  compute(&f->state);
  values[0] = f->state.values[reference];
  return OK;
}
