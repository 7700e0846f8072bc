#pragma once

#include <cmath>
#include <string>

#include "log.h"

namespace simgate {

// On whose behalf a thread runs an FMU's code. Messages and crashes are attributed to it.
class Caller {
 public:
  // Marks this thread as running the FMU for as long as it lives.
  class Scope {
   public:
    explicit Scope(Caller& caller) { current_ = &caller; }
    ~Scope() { current_ = nullptr; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };

  static Caller* current() { return current_; }

  Log log;
  // The words before and after the cause in the line that reports a crash.
  std::string subject, advice;
  // Of the latest step or evaluation.
  double time = NAN;

 private:
  // This model makes the variable quick to reach, and safe to read in a signal handler.
  [[gnu::tls_model("initial-exec")]] static inline thread_local Caller* current_ = nullptr;
};

}  // namespace simgate
