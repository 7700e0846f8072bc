#pragma once

#include <cmath>
#include <cstdio>
#include <string_view>

#include "caller.h"

namespace simgate {

// The FMU's last messages and the line that names it. It allocates nothing, since the heap may be broken.
inline void reportCrash(const Caller& caller, const char* cause, void (*say)(std::string_view)) {
  for (const Message& message : caller.log.peek()) {
    say(message.text);
    say("\n");
  }
  char when[48] = "";
  if (!std::isnan(caller.time)) std::snprintf(when, sizeof when, " at t = %.12g", caller.time);
  const std::string_view line[] = {caller.subject, " ", cause, when, caller.advice, "\n"};
  for (const std::string_view part : line) say(part);
}

}  // namespace simgate
