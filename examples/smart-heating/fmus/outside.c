#include "model.h"

static const double DAY = 86400, FULL_TURN = 6.283185307179586;

void compute(Model *m) { m->temperature = m->mean - m->amplitude * cos(FULL_TURN * m->time / DAY); }
