#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What travels on the bus. Of frames that wait, the one with the lowest id goes first. */
typedef struct {
  uint64_t id;
  double value;
} Frame;
