/* One clock of each kind. A time-based one must tick when it is due, and only then. */
#include "strict.h"

static const double CONSTANT_INTERVAL = 0.25, CONSTANT_SHIFT = 0.125, FIXED_INTERVAL = 0.3, COUNTDOWN_DELAY = 0.07;

int start_clocks(Fmu* f) {
  static const int asked[] = {CHOSEN, TUNED, CHANGING, COUNTDOWN};
  for (size_t i = 0; offers(f, "clocks") && i < sizeof asked / sizeof *asked; i++) {
    f->state.must_be_read[asked[i]] = true;
    f->state.last_tick[asked[i]] = -INFINITY;
    f->state.interval_changed[asked[i]] = asked[i] != COUNTDOWN;
  }
  /* Counted from the start time. */
  if (offers(f, "clocks")) f->state.due[PERIODIC] = CONSTANT_SHIFT;
  return OK;
}

static double interval_of(const State* s, uint32_t clock) {
  if (clock == CHANGING) return 0.1 * (1 + (int)s->values[CHANGES] % 3);
  if (clock == TUNED) return s->values[INTERVAL];
  return clock == PERIODIC ? CONSTANT_INTERVAL : clock == CHOSEN ? FIXED_INTERVAL : COUNTDOWN_DELAY;
}

static int check_input_clock(Fmu* f, uint32_t clock) {
  const bool exists = offers(f, "clocks") && clock < VARIABLES && variables[clock].type == CLOCK;
  DEMAND(exists && variables[clock].causality == INPUT, "variable %u is no input clock", clock);
  return OK;
}

int activate_clock(Fmu* f, uint32_t clock, bool active) {
  State* s = &f->state;
  TRY(check_input_clock(f, clock));
  const char* name = variables[clock].name;
  DEMAND(active, "%s cannot be deactivated", name);
  DEMAND(clock == TRIGGER || !s->has_ticked[clock], "%s ticks twice in one event", name);
  const double due = s->start + s->due[clock];
  DEMAND(clock == TRIGGER || fabs(s->time - due) <= SLACK, "%s is due at %.12g", name, due);
  s->values[clock] = s->has_ticked[clock] = s->needs_update = true;
  return OK;
}

int get_interval(Fmu* f, uint32_t clock, double* interval, int* qualifier) {
  enum { NOT_YET_KNOWN, UNCHANGED, CHANGED };
  State* s = &f->state;
  TRY(check_input_clock(f, clock));
  const Kind kind = variables[clock].kind;
  const bool is_first = s->mode == INITIALIZING;
  const bool may_change = kind == IS_TUNABLE || kind == IS_COUNTDOWN || (kind == IS_CHANGING && s->has_ticked[clock]);
  DEMAND(kind != IS_TRIGGERED && (is_first || may_change), "%s has no interval to give now", variables[clock].name);
  *interval = interval_of(s, clock);
  *qualifier = s->interval_changed[clock] ? CHANGED : isinf(s->due[clock]) ? NOT_YET_KNOWN : UNCHANGED;
  const bool is_periodic = kind != IS_CHANGING && kind != IS_COUNTDOWN;
  const double now = s->time - s->start;
  if (*qualifier == CHANGED && !is_periodic) s->due[clock] = now + *interval;
  if (*qualifier == CHANGED && is_periodic) s->due[clock] = fmax(now, s->last_tick[clock] + *interval);
  s->interval_changed[clock] = s->must_be_read[clock] = false;
  return OK;
}

void update_clocks(Fmu* f) {
  State* s = &f->state;
  if (!offers(f, "clocks")) return;
  if (s->values[CHANGING]) {
    s->values[CHANGES]++;
    s->interval_changed[CHANGING] = true;
  }
  if (s->values[TRIGGER]) {
    s->values[SUM] += s->values[DATA];
    s->interval_changed[COUNTDOWN] = true;
  }
  for (int r = 0; r < VARIABLES; r++) {
    if (variables[r].type != CLOCK) continue;
    if (s->values[r]) s->last_tick[r] = s->due[r];
    if (s->values[r]) s->due[r] += variables[r].kind <= IS_TUNABLE ? interval_of(s, r) : INFINITY;
    s->must_be_read[r] |= s->interval_changed[r] || r == COUNTDOWN;
    s->values[r] = false;
  }
}

/* On leaving initialization or event mode. */
int check_clocks(Fmu* f) {
  const State* s = &f->state;
  for (int r = 0; r < VARIABLES; r++) DEMAND(!s->must_be_read[r], "the interval of %s was not read", variables[r].name);
  return OK;
}

double next_tick(const Fmu* f) {
  double next = INFINITY;
  for (int r = 0; r < VARIABLES; r++) next = fmin(next, f->state.start + f->state.due[r]);
  return next;
}
