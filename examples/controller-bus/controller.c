/* Sends its share of a load at each tick of its own clock, and moves toward each share that it hears of. */
#include "frame.h"

enum { ID, PERIOD, GAIN, SHARE, TX_CLOCK, TX_DATA, RX_CLOCK, RX_DATA };

typedef struct {
  double reals[SHARE + 1];
  Frame sent, received;
  bool has_received;
} Model;

#define START {.reals = {[ID] = 1, [PERIOD] = 0.01, [GAIN] = 0.25}}

#include "instance.h"

static void update(Model *m) {
  if (m->has_received && m->received.id != m->reals[ID]) {
    m->reals[SHARE] += m->reals[GAIN] * (m->received.value - m->reals[SHARE]);
  }
  m->has_received = false;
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
    if (r[i] == RX_CLOCK) m->has_received = true;
    else m->sent = (Frame){m->reals[ID], m->reals[SHARE]};
  }
  return fmi3OK;
}

fmi3Status fmi3GetIntervalDecimal(fmi3Instance instance, const fmi3ValueReference r[], size_t n, double intervals[],
                                  fmi3IntervalQualifier qualifiers[]) {
  intervals[0] = model_of(instance)->reals[PERIOD];
  qualifiers[0] = fmi3IntervalChanged;
  return fmi3OK;
}

fmi3Status fmi3GetShiftDecimal(fmi3Instance instance, const fmi3ValueReference r[], size_t n, double shifts[]) {
  shifts[0] = 0;
  return fmi3OK;
}

fmi3Status fmi3GetBinary(fmi3Instance instance, const fmi3ValueReference r[], size_t n, size_t sizes[],
                         fmi3Binary values[], size_t size) {
  sizes[0] = sizeof(Frame);
  values[0] = (fmi3Binary)&model_of(instance)->sent;
  return fmi3OK;
}

fmi3Status fmi3SetBinary(fmi3Instance instance, const fmi3ValueReference r[], size_t n, const size_t sizes[],
                         const fmi3Binary values[], size_t size) {
  if (sizes[0] != sizeof(Frame)) return fmi3Error;
  memcpy(&model_of(instance)->received, values[0], sizeof(Frame));
  return fmi3OK;
}
