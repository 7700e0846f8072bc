#include "model.h"

void compute(Model *m) {
  m->power = m->rating * fmin(1, fmax(0, (m->setPoint - m->T) / 2));
  m->der_T = (m->cop * m->power + m->windows * m->sun - m->conductance * (m->T - m->outside)) / m->capacity;
}
