/* Steps an FMI 2 co-simulation FMU with nothing around it: the limit for any host.
   Arguments: steps, library, GUID, the value references of two outputs, and whether to read them at every step. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void ignore_message(void) {}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

int main(int count, char **words) {
  void *library = count == 7 ? dlopen(words[2], RTLD_NOW) : NULL;
  if (!library) return 1;
  void *(*instantiate)(const char *, int, const char *, const char *, const void *, int, int) =
      dlsym(library, "fmi2Instantiate");
  int (*set_up)(void *, int, double, double, int, double) = dlsym(library, "fmi2SetupExperiment");
  int (*enter)(void *) = dlsym(library, "fmi2EnterInitializationMode");
  int (*leave)(void *) = dlsym(library, "fmi2ExitInitializationMode");
  int (*do_step)(void *, double, double, int) = dlsym(library, "fmi2DoStep");
  int (*get_real)(void *, const unsigned *, size_t, double *) = dlsym(library, "fmi2GetReal");

  const long steps = atol(words[1]);
  const unsigned outputs[] = {atoi(words[4]), atoi(words[5])};
  const int reads = atoi(words[6]);
  const void *callbacks[] = {ignore_message, calloc, free, NULL, NULL};
  void *fmu = instantiate("bench", 1, words[3], "file:///", callbacks, 0, 0);
  if (!fmu || set_up(fmu, 0, 0, 0, 0, 0) || enter(fmu) || leave(fmu)) return 1;

  double values[2];
  const double began = now();
  for (long step = 0; step < steps; step++) {
    const double time = step * 0.01;
    if (do_step(fmu, time, (step + 1) * 0.01 - time, 1)) return 1;
    if (reads) get_real(fmu, outputs, 2, values);
  }
  const double seconds = now() - began;
  get_real(fmu, outputs, 2, values);
  printf("{\"seconds\": %.9f, \"units\": %ld, \"result\": [%.17g, %.17g]}\n", seconds, steps, values[0], values[1]);
  return 0;
}
