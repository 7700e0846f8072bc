/* FMI 2.0 co-simulation: classic Runge-Kutta, with events located inside the step by bisection. */
#include <string.h>

#include "kit.h"

enum { MOST_EVENT_ROUNDS = 100, MOST_EVENTS_IN_A_STEP = 100000, BISECTIONS = 50, RANGE_CHECKS = 16 };
enum { LAST_SUCCESSFUL_TIME = 2, HAS_TERMINATED = 3 };

__attribute__((weak)) bool accept_step(Model *m, double size) { return true; }

void settle(State *s) {
  for (int round = 0; round < MOST_EVENT_ROUNDS && update_once(s); round++) {}
}

static double input_at(const State *s, int i, double d) {
  const double *slope = s->slopes[i];
  return s->origins[i] + d * (slope[0] + d / 2 * (slope[1] + d / 3 * slope[2]));
}

static void compute_at(State *s, double time, double step_start) {
  s->model.time = time;
  for (int i = 0; s->has_slopes && i < CONTINUOUS_INPUTS; i++) {
    *real(&s->model, continuous_inputs[i]) = input_at(s, i, time - step_start);
  }
  compute(&s->model);
}

static void runge_kutta(State *s, double end, double step_start) {
  static const double weights[] = {1, 2, 2}, fractions[] = {0.5, 0.5, 1};
  Model *m = &s->model;
  const double start = m->time, h = end - start;
  double x[STATES + 1], sum[STATES + 1] = {0};
  for (int i = 0; i < STATES; i++) x[i] = *real(m, states[i]);
  for (int stage = 0; STATES > 0 && stage < 3; stage++) {
    for (int i = 0; i < STATES; i++) {
      const double slope = *real(m, derivatives[i]);
      sum[i] += weights[stage] * slope;
      *real(m, states[i]) = x[i] + fractions[stage] * h * slope;
    }
    compute_at(s, start + fractions[stage] * h, step_start);
  }
  for (int i = 0; i < STATES; i++) *real(m, states[i]) = x[i] + h / 6 * (sum[i] + *real(m, derivatives[i]));
  compute_at(s, end, step_start);
}

/* Integrates to `end`, or to the first zero crossing before it. Returns whether there was one. */
static bool integrate(State *s, double end, double step_start) {
  const Model before = s->model;
  runge_kutta(s, end, step_start);
  if (!indicator_crossed(s)) return false;
  double early = before.time;
  for (int i = 0; i < BISECTIONS; i++) {
    const double middle = (early + end) / 2;
    s->model = before;
    runge_kutta(s, middle, step_start);
    *(indicator_crossed(s) ? &end : &early) = middle;
  }
  s->model = before;
  runge_kutta(s, end, step_start);
  return true;
}

static void begin_step(State *s) {
  for (int i = 0; s->has_slopes && i < CONTINUOUS_INPUTS; i++) s->origins[i] = *real(&s->model, continuous_inputs[i]);
}

/* Looks at the inputs' polynomials at points all along the step. */
static Status check_input_curves(Instance *c, double size) {
  const State *s = &c->state;
  for (int i = 0; s->has_slopes && i < CONTINUOUS_INPUTS; i++) {
    for (int k = 1; k <= RANGE_CHECKS; k++) {
      if (check_range(c, continuous_inputs[i], input_at(s, i, size * k / RANGE_CHECKS), 1e-9)) return ERROR;
    }
  }
  return OK;
}

EXPORT Status fmi2DoStep(Instance *c, double start, double size, int no_rollback) {
  State *s = &c->state;
  Model *m = &s->model;
  const double end = start + size, round_off = 1e-12 * (1 + fabs(end));
  REQUIRE_MODE(c, STEPPING);
  if (!(size > 0)) return FAIL(c, "a step of %g s", size);
  if (fabs(start - m->time) > round_off) return FAIL(c, "a step from %.17g, but the time is %.17g", start, m->time);
  if (end > s->stop + round_off) return FAIL(c, "a step to %.17g, past the stop time", end);
  if (FIXED_STEP > 0 && fabs(size - FIXED_STEP) > 1e-15 * size) return FAIL(c, "a step of %.17g s is not fixed", size);
  s->set_since_step = false;
  refresh(c);
  if (!accept_step(m, size)) {
    s->mode = REFUSED;
    return DISCARD;
  }
  begin_step(s);
  if (check_input_curves(c, size)) return ERROR;
  for (int events = 0; m->time < end && !m->terminate;) {
    const double limit = m->next_time < end ? m->next_time : end;
    const bool crossed = integrate(s, limit - m->time > 1.001 * SOLVER_STEP ? m->time + SOLVER_STEP : limit, start);
    if (!crossed && m->time < m->next_time - round_off) continue;
    if (++events > MOST_EVENTS_IN_A_STEP) return FAIL(c, "endless events at %g s", m->time);
    settle(s);
  }
  if (s->has_slopes) memset(s->slopes, 0, sizeof s->slopes);
  s->has_slopes = false;
  if (!m->terminate) return OK;
  s->mode = REFUSED;
  return DISCARD;
}

/* The derivatives hold for the next step only. */
EXPORT Status fmi2SetRealInputDerivatives(Instance *c, const unsigned references[], size_t count, const int orders[],
                                          const double values[]) {
  if (!CAN_INTERPOLATE_INPUTS) return FAIL(c, "this FMU cannot interpolate inputs");
  for (size_t k = 0; k < count; k++) {
    int i = 0;
    while (i < CONTINUOUS_INPUTS && continuous_inputs[i] != references[k]) i++;
    if (i == CONTINUOUS_INPUTS || orders[k] < 1 || orders[k] > 3) return FAIL(c, "no such input derivative");
    c->state.slopes[i][orders[k] - 1] = values[k];
    c->state.has_slopes = true;
  }
  return OK;
}

/* Central differences along the solution, with the discrete state frozen. */
EXPORT Status fmi2GetRealOutputDerivatives(Instance *c, const unsigned references[], size_t count, const int orders[],
                                           double values[]) {
  REQUIRE_MODE(c, STEPPING | REFUSED);
  REQUIRE_NO_PENDING_SET(c);
  refresh(c);
  const double now = c->state.model.time, h = SOLVER_STEP / 10;
  State before = c->state;
  begin_step(&before);
  State after = before;
  runge_kutta(&before, now - h, now);
  runge_kutta(&after, now + h, now);
  for (size_t k = 0; k < count; k++) {
    const unsigned r = references[k];
    if (r >= VARIABLES || variables[r].type != REAL || orders[k] < 1 || orders[k] > OUTPUT_DERIVATIVE_ORDER) {
      return FAIL(c, "no such output derivative");
    }
    const double y = *real(&c->state.model, r);
    const double fall = *real(&before.model, r) - y, rise = *real(&after.model, r) - y;
    values[k] = orders[k] == 1 ? (rise - fall) / (2 * h) : (rise + fall) / (h * h);
  }
  return OK;
}

EXPORT Status fmi2GetRealStatus(Instance *c, int kind, double *value) {
  *value = c->state.model.time;
  return kind == LAST_SUCCESSFUL_TIME ? OK : DISCARD;
}

EXPORT Status fmi2GetBooleanStatus(Instance *c, int kind, int *value) {
  *value = c->state.model.terminate;
  return kind == HAS_TERMINATED ? OK : DISCARD;
}

EXPORT Status fmi2GetStatus(Instance *c, int kind, Status *value) { return DISCARD; }
EXPORT Status fmi2GetIntegerStatus(Instance *c, int kind, int *value) { return DISCARD; }
EXPORT Status fmi2GetStringStatus(Instance *c, int kind, const char **value) { return DISCARD; }
EXPORT Status fmi2CancelStep(Instance *c) { return FAIL(c, "steps are never asynchronous"); }
