#include "model.h"

void compute(Model *m) { m->der_i = (m->voltage * m->sw - m->resistance * m->i) / m->inductance; }
