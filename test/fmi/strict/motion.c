/* The model, x' = gain u + level + offset - rate x with y = x + feed u, and how time may move. At `top`, x drops by 1.
 */
#include "strict.h"

static double drive(const State* s) { return s->values[GAIN] * s->values[U] + s->values[LEVEL] + s->values[OFFSET]; }

void compute(State* s) {
  double* v = s->values;
  v[DER_X] = drive(s) - v[RATE] * v[X];
  v[Y] = v[X] + v[FEED] * v[U];
  v[ROOM] = v[TOP] - v[X];
  v[SAMPLE] = v[SAMPLED];
  v[ECHO] = v[SUM];
}

/* Returns whether the state jumped. */
bool handle_events(State* s) {
  for (; s->time >= s->next_event - SLACK; s->next_event += s->values[PERIOD]) s->values[EVENTS]++;
  if (s->values[X] < s->values[TOP]) return false;
  s->values[X]--;
  s->values[EVENTS]++;
  return true;
}

static State after(State s, double span) {
  const double rate = s.values[RATE], rise = s.values[GAIN] * s.slope / rate, steady = (drive(&s) - rise) / rate;
  s.values[X] += (s.values[X] - steady) * expm1(-rate * span) + rise * span;
  s.values[U] += s.slope * span;
  s.time += span;
  return s;
}

static double time_to_top(const State* s, double late) {
  double early = 0;
  for (int i = 0; i < 60; i++) {
    const double middle = (early + late) / 2;
    *(after(*s, middle).values[X] < s->values[TOP] ? &early : &late) = middle;
  }
  return late;
}

static int check_arrival(Fmu* f, double time) {
  const State* s = &f->state;
  DEMAND(time <= s->stop + 1e-13, "%.17g is past the stop time", time);
  if (!f->event_mode) return OK;
  DEMAND(time <= next_tick(f) + SLACK, "%.12g is past a clock's tick at %.12g", time, next_tick(f));
  DEMAND(time <= s->next_event + SLACK, "%.12g is past the time event at %.12g", time, s->next_event);
  return OK;
}

int do_step(Fmu* f, double time, double size, bool no_return, Outcome* outcome) {
  State* s = &f->state;
  DEMAND(size > 0, "a step of %g", size);
  DEMAND(fabs(time - s->time) <= 1e-12, "a step from %.17g", time);
  DEMAND(!s->needs_event, "the event that the last step asked for was not handled");
  if (!s->fixed_step) s->fixed_step = size;
  DEMAND(offers(f, "variable") || size == s->fixed_step, "a step of %.17g after one of %.17g", size, s->fixed_step);
  TRY(check_arrival(f, time + size));
  if (no_return) f->no_return_before = time;
  if (size > s->values[LONGEST]) {
    if (f->version == 2) s->mode = STEP_FAILED;
    return DISCARD;
  }
  s->set_since_step = false;
  s->time = time;
  const bool wraps = after(*s, size).values[X] >= s->values[TOP];
  const double span = wraps && f->early_return ? time_to_top(s, size) : size;
  *s = after(*s, span);
  s->slope = 0;
  s->needs_event = f->event_mode && wraps;
  if (!f->event_mode) handle_events(s);
  *outcome = (Outcome){.event = s->needs_event, .terminate = s->time >= s->values[END], .early = span < size};
  if (outcome->terminate) s->mode = ENDING;
  return OK;
}

int set_time(Fmu* f, double time) {
  DEMAND(time >= f->state.earliest, "back to %.17g, before %.17g", time, f->state.earliest);
  DEMAND(time <= f->state.stop + 1e-13, "%.17g is past the stop time", time);
  f->state.time = time;
  return OK;
}

int complete_step(Fmu* f, bool no_return) {
  State* s = &f->state;
  TRY(check_arrival(f, s->time));
  s->earliest = fmax(s->earliest, s->last_completed);
  s->last_completed = s->time;
  if (no_return) f->no_return_before = s->time;
  return OK;
}
