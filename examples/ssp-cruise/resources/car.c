#include "model.h"

void compute(Model *m) { m->der_speed = (m->force - m->drag * m->speed) / m->mass; }
