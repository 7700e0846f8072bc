#include "model.h"

void compute(Model *m) { m->throttle = m->gain * (m->target - m->speed); }
