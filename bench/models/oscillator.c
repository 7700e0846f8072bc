#include "model.h"

void compute(Model *m) {
  for (volatile int round = 0; round < m->effort; round++) {}
  m->der_x0 = m->x1;
  m->der_x1 = m->mu * (1 - m->x0 * m->x0) * m->x1 - m->x0 + 0.01 * m->u;
}
