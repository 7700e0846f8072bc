/* Carries one frame at a time to all nodes. Each node has room for one waiting frame, which a newer one replaces. */
#include "frame.h"

enum { BIT_RATE, REPLACED, TX_CLOCK, TX_DATA, RX_CLOCK, RX_DATA = RX_CLOCK + 2 };
enum { NODES = 2, BITS_IN_A_FRAME = 125 };

typedef struct {
  double reals[REPLACED + 1];
  Frame waiting[NODES], on_the_wire;
  bool is_waiting[NODES], is_busy, has_delivered, has_begun;
} Model;

#define START {.reals = {[BIT_RATE] = 125000}}

#include "instance.h"

static void update(Model *m) {
  if (m->has_delivered) m->is_busy = m->has_delivered = false;
  int winner = -1;
  for (int node = 0; !m->is_busy && node < NODES; node++) {
    if (m->is_waiting[node] && (winner < 0 || m->waiting[node].id < m->waiting[winner].id)) winner = node;
  }
  if (winner < 0) return;
  m->on_the_wire = m->waiting[winner];
  m->is_waiting[winner] = false;
  m->is_busy = m->has_begun = true;
}

fmi3Status fmi3GetFloat64(fmi3Instance instance, const fmi3ValueReference r[], size_t n, double values[], size_t size) {
  for (size_t i = 0; i < n; i++) values[i] = model_of(instance)->reals[r[i]];
  return fmi3OK;
}

fmi3Status fmi3SetFloat64(fmi3Instance instance, const fmi3ValueReference r[], size_t n, const double values[],
                          size_t size) {
  for (size_t i = 0; i < n; i++) model_of(instance)->reals[r[i]] = values[i];
  return fmi3OK;
}

fmi3Status fmi3SetClock(fmi3Instance instance, const fmi3ValueReference r[], size_t n, const bool values[]) {
  Model *m = model_of(instance);
  for (size_t i = 0; i < n; i++) {
    if (r[i] == TX_CLOCK) {
      m->has_delivered = true;
    } else {
      m->reals[REPLACED] += m->is_waiting[r[i] - RX_CLOCK];
      m->is_waiting[r[i] - RX_CLOCK] = true;
    }
  }
  return fmi3OK;
}

/* The countdown runs while a frame is on the wire. */
fmi3Status fmi3GetIntervalDecimal(fmi3Instance instance, const fmi3ValueReference r[], size_t n, double intervals[],
                                  fmi3IntervalQualifier qualifiers[]) {
  Model *m = model_of(instance);
  intervals[0] = BITS_IN_A_FRAME / m->reals[BIT_RATE];
  qualifiers[0] = m->has_begun ? fmi3IntervalChanged : m->is_busy ? fmi3IntervalUnchanged : fmi3IntervalNotYetKnown;
  m->has_begun = false;
  return fmi3OK;
}

fmi3Status fmi3GetBinary(fmi3Instance instance, const fmi3ValueReference r[], size_t n, size_t sizes[],
                         fmi3Binary values[], size_t size) {
  sizes[0] = sizeof(Frame);
  values[0] = (fmi3Binary)&model_of(instance)->on_the_wire;
  return fmi3OK;
}

fmi3Status fmi3SetBinary(fmi3Instance instance, const fmi3ValueReference r[], size_t n, const size_t sizes[],
                         const fmi3Binary values[], size_t size) {
  for (size_t i = 0; i < n; i++) {
    if (sizes[i] != sizeof(Frame)) return fmi3Error;
    memcpy(&model_of(instance)->waiting[r[i] - RX_DATA], values[i], sizeof(Frame));
  }
  return fmi3OK;
}
