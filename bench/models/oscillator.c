#include "model.h"

void compute(Model *m) {
  if (m->effort > 0) {
    /* Each round waits for the last, so two threads do not slow each other where they share a core. */
    double idle = m->x0;
    for (int round = 0; round < m->effort; round++) idle = 0.5 * idle + m->mu;
    volatile double kept = idle;
    (void)kept;
  }
  m->der_x0 = m->x1;
  m->der_x1 = m->mu * (1 - m->x0 * m->x0) * m->x1 - m->x0 + 0.01 * m->u;
}
