/* An FMU for FMI 2 and 3, in both interfaces, that refuses each call that the standard forbids. fmi2.c and fmi3.c only
   translate; the rules are in modes.c, variables.c, clocks.c and motion.c. The instantiation token lists its offers. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { OK, DISCARD = 2, ERROR };

enum {
  INSTANTIATED = 1,
  CONFIGURING = 2,
  INITIALIZING = 4,
  EVENT = 8,
  CONTINUOUS = 16,
  STEPPING = 32,
  STEP_FAILED = 64,
  /* It has asked to end the simulation. */
  ENDING = 128,
  TERMINATED = 256,
  RUNNING = EVENT | CONTINUOUS | STEPPING,
  READABLE = INITIALIZING | RUNNING | STEP_FAILED | ENDING | TERMINATED,
  ANY_MODE = 511,
};

typedef enum { REAL, INTEGER, CLOCK } Type;
typedef enum { PARAMETER, STRUCTURALPARAMETER, INPUT, OUTPUT, LOCAL } Causality;
typedef enum {
  IS_CONSTANT,
  IS_FIXED,
  IS_TUNABLE,
  IS_DISCRETE,
  IS_CONTINUOUS,
  IS_CHANGING,
  IS_COUNTDOWN,
  IS_TRIGGERED
} Kind;

typedef struct {
  const char* name;
  Type type;
  Causality causality;
  /* The variability, or a clock's interval variability. */
  Kind kind;
  /* NAN where the FMU calculates it. */
  double start;
  /* The reference of its clock, or -1. */
  int clock;
} Variable;

/* Written by fmu.ts: an enumerator for each variable, VARIABLES, and the table `variables`. */
#include "table.h"

/* An importer may round a time to a tick of 1 ns. */
#define SLACK 2e-9

typedef struct {
  int mode;
  double values[VARIABLES], time, slope;
  bool has_experiment, set_since_step, needs_update, needs_event;
  double start, stop, next_event, fixed_step;
  /* Model exchange may not go back beyond the last event, nor beyond the last completed step but one. */
  double earliest, last_completed;
  /* By clock. Times count from the start. */
  double due[VARIABLES], last_tick[VARIABLES];
  bool interval_changed[VARIABLES], must_be_read[VARIABLES], has_ticked[VARIABLES];
} State;

typedef struct {
  State state;
  int version;
  bool cosimulation, event_mode, early_return;
  char offers[256];
  /* No state from before this time will be restored, by the importer's promise. */
  double no_return_before;
  /* The first one sticks, so that no rollback can hide it. */
  char violation[256];
  const char* call;
  void (*log)(void* environment, const char* message);
  void *environment, *logger;
} Fmu;

int refuse(Fmu* f, const char* format, ...);
int begin_call(Fmu* f, const char* call, int modes);
bool offers(const Fmu* f, const char* capability);

#define DEMAND(condition, ...) \
  if (!(condition)) return refuse(f, __VA_ARGS__)
#define TRY(call) \
  if (call) return ERROR
#define ALLOW(modes) TRY(begin_call(f, __func__, modes))
#define ALLOW_IN_COSIMULATION(modes) ALLOW(f->cosimulation ? (modes) : 0)
#define ALLOW_IN_EXCHANGE(modes) ALLOW(f->cosimulation ? 0 : (modes))

typedef struct {
  bool again, terminate, states_changed;
} Update;

typedef struct {
  bool event, terminate, early;
} Outcome;

Fmu* create(int version, bool cosimulation, const char* token);
int reset(Fmu* f);
int exit_initialization(Fmu* f);
int enter_event_mode(Fmu* f);
int update_states(Fmu* f, Update* update);
int leave_event_mode(Fmu* f, int mode);
int save_state(Fmu* f, void** saved);
int restore_state(Fmu* f, const void* saved);
int free_state(void** saved);

int get_values(Fmu* f, Type type, const uint32_t references[], size_t count, void* values);
int set_values(Fmu* f, Type type, const uint32_t references[], size_t count, const void* values);
int get_vector(Fmu* f, uint32_t reference, double values[], size_t count);
int differentiate(Fmu* f, const uint32_t unknowns[], size_t unknown_count, const uint32_t knowns[], size_t known_count,
                  const double seed[], double result[]);
int output_derivatives(Fmu* f, const uint32_t references[], size_t count, const int orders[], double values[]);

int start_clocks(Fmu* f);
int activate_clock(Fmu* f, uint32_t clock, bool active);
int get_interval(Fmu* f, uint32_t clock, double* interval, int* qualifier);
void update_clocks(Fmu* f);
int check_clocks(Fmu* f);
double next_tick(const Fmu* f);

void compute(State* s);
bool handle_events(State* s);
int do_step(Fmu* f, double time, double size, bool no_return, Outcome* outcome);
int set_time(Fmu* f, double time);
int complete_step(Fmu* f, bool no_return);
