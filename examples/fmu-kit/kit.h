/* The inside of every FMU built with the kit. A model includes only its generated "model.h". */
#pragma once

#include <stddef.h>

#include "model.h"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

/* The types of the FMI 2.0 C interface. An fmi2Boolean is an int, and a value reference an unsigned. */
typedef enum { OK, WARNING, DISCARD, ERROR } Status;

typedef struct {
  void (*log)(void *environment, const char *instance, Status status, const char *category, const char *format, ...);
  void *(*allocate)(size_t count, size_t size);
  void (*release)(void *memory);
  void (*step_finished)(void *environment, Status status);
  void *environment;
} Callbacks;

typedef enum { REAL, INTEGER, BOOLEAN, STRING } Type;

/* The modes of the standard's state machine, as bits. */
enum { INSTANTIATED = 1, INITIALIZING = 2, EVENT = 4, CONTINUOUS = 8, STEPPING = 16, REFUSED = 32, TERMINATED = 64 };

typedef struct {
  const char *name;
  Type type;
  size_t offset;
  int settable_in;
  bool discrete;
  double min, max;
} Variable;

#include "tables.h"

/* Everything that a saved state holds. */
typedef struct {
  Model model;
  int mode;
  bool stale;
  bool discrete_input_changed;
  bool set_since_step;
  bool was_positive[INDICATORS + 1];
  double stop;
  /* Input i is origins[i] + slopes[i][0] d + slopes[i][1] d^2 / 2 + ..., at a time d into the next step. */
  bool has_slopes;
  double origins[CONTINUOUS_INPUTS + 1];
  double slopes[CONTINUOUS_INPUTS + 1][3];
} State;

typedef struct {
  State state;
  bool cosimulation;
  const Callbacks *callbacks;
  char *name;
} Instance;

static inline void *field(Model *m, unsigned reference) { return (char *)m + variables[reference].offset; }

static inline double *real(Model *m, unsigned reference) { return field(m, reference); }

#define FAIL(c, ...) \
  ((c)->callbacks->log((c)->callbacks->environment, (c)->name, ERROR, "logStatusError", __VA_ARGS__), ERROR)

#define REQUIRE_MODE(c, modes) \
  if (!((c)->state.mode & (modes))) return FAIL(c, "%s is not allowed in this mode", __func__)

#define REQUIRE_NO_PENDING_SET(c) \
  if (STRICT && (c)->state.set_since_step) return FAIL(c, "a get follows a set with no step between")

/* Fails if an input lies outside its range by more than `slack`, relative to its size. */
Status check_range(Instance *c, unsigned reference, double value, double slack);
/* Brings the computed variables up to date. */
void refresh(Instance *c);
/* One round of event iteration. Returns whether the model asks for another. */
bool update_once(State *s);
bool indicator_crossed(const State *s);
/* Co-simulation: event iteration to its end. */
void settle(State *s);
