#include "model.h"

void compute(Model *m) {
  m->flow = m->valve && !m->empty ? m->gain * m->q + m->baseFlow : 0;
  m->der_q = -m->flow;
  m->indicators[0] = m->q;
}

void update(Model *m) {
  m->empty = m->q <= 0;
  if (m->empty) m->q = 0;
}
