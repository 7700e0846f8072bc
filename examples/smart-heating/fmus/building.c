#include "model.h"

/* Rooms 0 to 9 stand in a row along the corridor. */
enum { OFFICES = 10, CORRIDOR = 10, ROOMS = 11 };

/* In J/K. */
static const double OFFICE_CAPACITY = 112.5e3, CORRIDOR_CAPACITY = 600e3;
/* Conductances of the walls, in W/K. */
static const double END_OFFICE_TO_OUTSIDE = 2, OFFICE_TO_OUTSIDE = 1.25, CORRIDOR_TO_OUTSIDE = 7.5;
static const double OFFICE_TO_OFFICE = 3.75, OFFICE_TO_CORRIDOR = 2.25;

/* How far a room is from the temperature at which its thermostat switches next. */
static double margin(const Model *m, int room) {
  const double excess = m->T[room] - m->setpoint;
  return m->band / 2 + (m->wantsHeat[room] ? -excess : excess);
}

void initialize(Model *m) {
  for (int room = 0; room < ROOMS; room++) m->temperature[room] = m->T[room];
}

void compute(Model *m) {
  const double *T = m->T;
  double intoCorridor = m->power[CORRIDOR] + CORRIDOR_TO_OUTSIDE * (m->Tout - T[CORRIDOR]);
  for (int i = 0; i < OFFICES; i++) {
    const bool first = i == 0, last = i == OFFICES - 1;
    const double toCorridor = OFFICE_TO_CORRIDOR * (T[i] - T[CORRIDOR]);
    const double fromOutside = (first || last ? END_OFFICE_TO_OUTSIDE : OFFICE_TO_OUTSIDE) * (m->Tout - T[i]);
    const double fromNeighbours = OFFICE_TO_OFFICE * ((first ? 0 : T[i - 1] - T[i]) + (last ? 0 : T[i + 1] - T[i]));
    m->der_T[i] = (m->power[i] + fromOutside + fromNeighbours - toCorridor) / OFFICE_CAPACITY;
    intoCorridor += toCorridor;
  }
  m->der_T[CORRIDOR] = intoCorridor / CORRIDOR_CAPACITY;
  for (int room = 0; room < ROOMS; room++) m->indicators[room] = margin(m, room);
}

void update(Model *m) {
  for (int room = 0; room < ROOMS; room++) {
    if (margin(m, room) <= 0) m->wantsHeat[room] = !m->wantsHeat[room];
    m->power[room] = m->wantsHeat[room] && !m->blackout[room] ? m->voltage * m->voltage / m->resistance : 0;
    if (m->time_event) m->temperature[room] = m->T[room];
  }
  if (isinf(m->next_time)) m->next_time = (floor(m->time / m->period + 1e-9) + 1) * m->period;
}
