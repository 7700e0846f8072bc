/* The FMI 3 functions that the two FMUs share. They need to know no more than `Model` and `START`.
   Functions that the descriptions give no cause to call are left out. */
#pragma once

#include <string.h>

#include "fmi3Functions.h"

static Model *model_of(fmi3Instance instance) { return instance; }

fmi3Status fmi3Reset(fmi3Instance instance) {
  *model_of(instance) = (Model)START;
  return fmi3OK;
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, bool visible,
                                         bool logging, bool event_mode, bool early_return,
                                         const fmi3ValueReference intermediate[], size_t count, void *environment,
                                         fmi3LogMessageCallback log, fmi3IntermediateUpdateCallback update) {
  Model *instance = event_mode ? malloc(sizeof *instance) : NULL;
  if (instance) fmi3Reset(instance);
  return instance;
}

void fmi3FreeInstance(fmi3Instance instance) { free(instance); }

fmi3Status fmi3EnterInitializationMode(fmi3Instance instance, bool has_tolerance, double tolerance, double start,
                                       bool has_stop, double stop) {
  return fmi3OK;
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance instance) { return fmi3OK; }
fmi3Status fmi3EnterEventMode(fmi3Instance instance) { return fmi3OK; }
fmi3Status fmi3EnterStepMode(fmi3Instance instance) { return fmi3OK; }
fmi3Status fmi3Terminate(fmi3Instance instance) { return fmi3OK; }

/* Nothing happens between ticks. */
fmi3Status fmi3DoStep(fmi3Instance instance, double time, double size, bool no_rollback, bool *event, bool *terminate,
                      bool *early, double *reached) {
  *event = *terminate = *early = false;
  *reached = time + size;
  return fmi3OK;
}

/* Acts on the clocks that have ticked, and ends their ticks. */
static void update(Model *m);

fmi3Status fmi3UpdateDiscreteStates(fmi3Instance instance, bool *again, bool *terminate, bool *nominals_changed,
                                    bool *states_changed, bool *has_next_time, double *next_time) {
  update(model_of(instance));
  *again = *terminate = *nominals_changed = *states_changed = *has_next_time = false;
  return fmi3OK;
}
