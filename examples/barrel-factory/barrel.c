#include "model.h"

void compute(Model *m) { m->der_x = m->flow; }
