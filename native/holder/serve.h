#pragma once

#include "../log.h"

namespace simgate {

// Saved state that needs nothing from the FMU. The handles are as in Model.
class StateStore {
 public:
  virtual ~StateStore() = default;
  virtual void save(void** state, Log& log) = 0;
  virtual void restore(void* state) = 0;
  virtual void release(void** state) = 0;
};

// What the FMU's code runs on, such as an interpreter.
class Runtime {
 public:
  virtual ~Runtime() = default;
  // What has gone wrong in it since the last call, or nothing.
  virtual std::string takeFailure() = 0;
};

// Answers the addon until it frees the FMU, or else is gone and the result is false. Each pointer may be null.
bool serve(int input, int output, StateStore* store, Runtime* runtime);

// For a crash: writes the messages of the call in progress to standard error.
void tellLastMessages();

}  // namespace simgate
