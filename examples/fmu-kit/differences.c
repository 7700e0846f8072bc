/* Directional derivatives, by differences on copies of the model. */
#include "kit.h"

typedef struct {
  const unsigned *knowns;
  const double *seed;
  size_t count;
} Direction;

/* Moves a copy of the model along the direction. Returns false if that takes an input out of its range. */
static bool move(const State *s, Direction direction, double distance, Model *moved) {
  *moved = s->model;
  for (size_t i = 0; i < direction.count; i++) {
    const unsigned r = direction.knowns[i];
    const double value = *real(moved, r) += distance * direction.seed[i];
    if (direction.seed[i] != 0 && (value < variables[r].min || value > variables[r].max)) return false;
  }
  if (s->mode == INITIALIZING) initialize(moved);
  compute(moved);
  return true;
}

static bool are_real(const unsigned references[], size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (references[i] >= VARIABLES || variables[references[i]].type != REAL) return false;
  }
  return true;
}

EXPORT Status fmi2GetDirectionalDerivative(Instance *c, const unsigned unknowns[], size_t unknown_count,
                                           const unsigned knowns[], size_t known_count, const double seed[],
                                           double sensitivity[]) {
  if (!CAN_DIFFERENTIATE(c)) return FAIL(c, "%s is not offered", __func__);
  REQUIRE_MODE(c, ~INSTANTIATED);
  REQUIRE_NO_PENDING_SET(c);
  if (!are_real(unknowns, unknown_count) || !are_real(knowns, known_count)) return FAIL(c, "no such real variable");
  refresh(c);
  State *s = &c->state;
  double reach = 0;
  for (size_t i = 0; i < known_count; i++) reach = fmax(reach, fabs(seed[i]) / (1 + fabs(*real(&s->model, knowns[i]))));
  const Direction direction = {knowns, seed, known_count};
  double forth = reach > 0 ? 1e-5 / reach : 1, back = -forth;
  Model ahead, behind;
  /* One-sided at the edge of a range. */
  if (!move(s, direction, forth, &ahead)) move(s, direction, forth = 0, &ahead);
  if (!move(s, direction, back, &behind)) move(s, direction, back = 0, &behind);
  if (forth == back) return FAIL(c, "the inputs' ranges leave no room in this direction");
  for (size_t i = 0; i < unknown_count; i++) {
    sensitivity[i] = (*real(&ahead, unknowns[i]) - *real(&behind, unknowns[i])) / (forth - back);
  }
  return OK;
}
