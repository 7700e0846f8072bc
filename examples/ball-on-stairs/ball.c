#include "model.h"

static const double GRAVITY = 9.80665;

/* The stairs go down by 1 m each metre. The step below the ball is at floor(descent). */
static double descent(const Model *m) { return 11 - m->x; }

void compute(Model *m) {
  const double push = m->contact ? m->stiffness * (m->stair - m->y) - m->damping * m->vy : 0;
  m->der_x = m->vx;
  m->der_y = m->vy;
  m->der_vx = -m->drag * m->vx;
  m->der_vy = push - GRAVITY - m->drag * m->vy;
  m->indicators[0] = m->stair - m->y;
  m->indicators[1] = m->stair - descent(m);
  m->indicators[2] = m->stair + 1 - descent(m);
}

void update(Model *m) {
  m->stair = floor(descent(m));
  m->contact = m->y < m->stair;
}
